//! What the lines of a script show: the values of queries, the texts that are written, and each `check`.

use ocl_core::{Linkage, holds_script};
use ocl_objects::wording::counted;
use ocl_workspace::{Code, Db, Diagnostic, File, dependencies};

use super::findings::findings;
use super::pairing::chosen_snapshots;
use super::snapshots::snapshot;
use crate::script::{Checked, Output};

/// Empty for a file that is no script.
pub fn outputs(db: &dyn Db, script: File) -> Vec<Output> {
    if !holds_script(db, script) || dependencies(db, script).lacks_model {
        return Vec::new();
    }

    let transcript = &snapshot(db, Linkage::around(db, &[script]), script).transcript;
    let checks = &transcript.checks;
    let mut outputs = transcript.outputs.clone();
    if checks.is_empty() || !chosen_snapshots(db).contains(&script) {
        return outputs;
    }

    let mut violations = findings(db, script).diagnostics;
    violations.retain(|it| {
        matches!(
            it.code,
            Code::ConstraintViolated | Code::MultiplicityViolated
        )
    });
    let is_at_check = |it: &&Diagnostic| checks.iter().any(|check| check.line == it.range);

    for check in checks {
        let all = violations.iter();
        let count = match check.objects {
            Checked::Last => all.filter(|it| !is_at_check(it)).count(),
            Checked::Earlier(_) => all.filter(|it| it.range == check.line).count(),
            Checked::Lost => continue,
        };
        let text = match count {
            0 => "no violation found".to_owned(),
            _ => counted(count, "violation"),
        };
        outputs.push(Output {
            line: check.line,
            text,
        });
    }
    outputs
}
