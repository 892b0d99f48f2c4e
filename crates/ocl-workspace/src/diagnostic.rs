//! A finding, as plain data.

use std::path::PathBuf;

use ocl_syntax::{Fix, Problem, ProblemKind, TextRange};

use crate::{Code, Severity};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub range: TextRange,
    /// One line that says what is wrong and, where it can, what to write instead.
    pub message: String,
    pub related: Vec<Related>,
    /// Edits to the same file, best first.
    pub fixes: Vec<Fix>,
    /// For `constraint-violated`.
    pub violation: Option<Box<Violation>>,
}

/// Which objects break which constraint.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    /// `Class::Name`
    pub constraint: String,
    pub objects: Vec<Culprit>,
}

/// An object, with the place in its snapshot that makes it or calls it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Culprit {
    pub name: String,
    pub path: PathBuf,
    pub range: TextRange,
}

/// Another place that explains a diagnostic.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Related {
    /// `None` for the diagnostic's own file.
    pub path: Option<PathBuf>,
    pub range: TextRange,
    pub message: String,
}

impl Diagnostic {
    pub fn new(code: Code, range: TextRange, message: impl Into<String>) -> Diagnostic {
        let severity = code.default_severity();
        let mut message: String = message.into();
        // A quoted string or name may span lines.
        if message.contains(['\n', '\r']) {
            message = message.replace('\n', "\\n").replace('\r', "\\r");
        }
        Diagnostic {
            code,
            severity,
            range,
            message,
            related: Vec::new(),
            fixes: Vec::new(),
            violation: None,
        }
    }

    pub fn with_severity(self, severity: Severity) -> Diagnostic {
        Diagnostic { severity, ..self }
    }

    pub fn with_fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Diagnostic {
        self.fixes.extend(fixes);
        self
    }

    pub fn with_related(mut self, range: TextRange, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related {
            path: None,
            range,
            message: message.into(),
        });
        self
    }

    /// Moves every range that lies in the diagnostic's own file.
    pub fn map_ranges(mut self, map: impl Fn(TextRange) -> TextRange) -> Diagnostic {
        self.range = map(self.range);
        for related in &mut self.related {
            if related.path.is_none() {
                related.range = map(related.range);
            }
        }
        for fix in &mut self.fixes {
            for edit in &mut fix.edits {
                edit.range = map(edit.range);
            }
        }
        self
    }
}

impl From<&Problem> for Diagnostic {
    fn from(problem: &Problem) -> Diagnostic {
        let code = match problem.kind {
            ProblemKind::Syntax => Code::SyntaxError,
            ProblemKind::MissingElse => Code::MissingElse,
            ProblemKind::OddSpace => Code::OddSpace,
            ProblemKind::WrongDialect => Code::WrongDialect,
            ProblemKind::Misplaced => Code::MisplacedConstraint,
            ProblemKind::InvalidModel => Code::InvalidModel,
            ProblemKind::UnsupportedFormat => Code::UnsupportedFormat,
            ProblemKind::LimitExceeded => Code::LimitExceeded,
        };
        Diagnostic::new(code, problem.range, &problem.message).with_fixes(problem.fix.clone())
    }
}
