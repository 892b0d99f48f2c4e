//! Sets of values that a condition proves defined.

use super::paths::Path;

/// The values that are defined if a condition has some outcome. `None` if it never has that outcome.
#[derive(Clone)]
pub(super) struct Proof(Option<Vec<Path>>);

impl Proof {
    pub(super) const NOTHING: Proof = Proof(Some(Vec::new()));
    pub(super) const IMPOSSIBLE: Proof = Proof(None);

    pub(super) fn of(paths: Vec<Path>) -> Proof {
        Proof(Some(sorted(paths)))
    }

    pub(super) fn paths(&self) -> &[Path] {
        self.0.as_deref().unwrap_or_default()
    }

    pub(super) fn and(&self, other: &Proof) -> Proof {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => Proof::of([&a[..], b].concat()),
            _ => Proof::IMPOSSIBLE,
        }
    }

    pub(super) fn or(&self, other: &Proof) -> Proof {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => {
                let shared = a.iter().filter(|path| b.binary_search(path).is_ok());
                Proof(Some(shared.copied().collect()))
            }
            (Some(_), None) => self.clone(),
            (None, _) => other.clone(),
        }
    }
}

pub(super) fn sorted(mut paths: Vec<Path>) -> Vec<Path> {
    paths.sort_unstable();
    paths.dedup();
    paths
}

/// For the outcomes false and true.
pub(super) type Proofs = [Proof; 2];

pub(super) const NO_PROOFS: Proofs = [Proof::NOTHING, Proof::NOTHING];

pub(super) fn proving(outcome: bool, proof: Proof) -> Proofs {
    if outcome {
        [Proof::NOTHING, proof]
    } else {
        [proof, Proof::NOTHING]
    }
}
