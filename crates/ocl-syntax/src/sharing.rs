//! Lets equal tokens, and equal nodes of one token, share an allocation.

use std::hash::{Hash, Hasher};

use rowan::{GreenNode, GreenToken};
use rustc_hash::FxHasher;

use crate::SyntaxKind;

/// Each token has one slot, and evicts whatever was there. Names recur close together, so most are found,
/// and unlike a map this stays in the processor's cache.
pub(crate) struct Sharing {
    /// Keywords and punctuation by their kind, then everything else by its hash.
    slots: Vec<Option<Slot>>,
    hashed_slots: usize,
}

#[derive(Clone)]
struct Slot {
    token: GreenToken,
    /// The last node that held just this token.
    node: Option<GreenNode>,
}

/// The slot after those of the keywords and punctuation, for a single space.
const SPACE: usize = SyntaxKind::WHITESPACE as usize;

impl Sharing {
    pub(crate) fn for_text(length: usize) -> Sharing {
        let hashed_slots = (length / 8).clamp(16, 1024).next_power_of_two();
        Sharing {
            slots: vec![None; SPACE + 1 + hashed_slots],
            hashed_slots,
        }
    }

    fn slot(&mut self, kind: SyntaxKind, text: &str) -> &mut Slot {
        let index = match kind as usize {
            SPACE if text == " " => SPACE,
            // A pasted or foreign spelling has the kind of the token that it stands for.
            fixed if fixed < SPACE && kind.spelling() == Some(text) => fixed,
            _ => {
                let mut hasher = FxHasher::default();
                text.hash(&mut hasher);
                SPACE + 1 + (hasher.finish() as usize & (self.hashed_slots - 1))
            }
        };
        let slot = &mut self.slots[index];
        slot.take_if(|slot| {
            index > SPACE && (slot.token.text() != text || slot.token.kind() != kind.into())
        });
        slot.get_or_insert_with(|| Slot {
            token: GreenToken::new(kind.into(), text),
            node: None,
        })
    }

    pub(crate) fn token(&mut self, kind: SyntaxKind, text: &str) -> GreenToken {
        self.slot(kind, text).token.clone()
    }

    /// For a token that, if it is a keyword or a sign, is known to have its usual spelling.
    #[inline]
    pub(crate) fn plain_token(&mut self, kind: SyntaxKind, text: &str) -> GreenToken {
        let is_fixed = (kind as usize) < SPACE && kind.spelling().is_some();
        if (is_fixed || kind as usize == SPACE && text == " ")
            && let Some(slot) = &self.slots[kind as usize]
        {
            return slot.token.clone();
        }
        self.token(kind, text)
    }

    pub(crate) fn leaf(&mut self, kind: SyntaxKind, token: GreenToken) -> GreenNode {
        let node = &mut self.slot(token.kind().into(), token.text()).node;
        node.take_if(|node| node.kind() != kind.into());
        node.get_or_insert_with(|| GreenNode::new(kind.into(), [token.into()]))
            .clone()
    }
}
