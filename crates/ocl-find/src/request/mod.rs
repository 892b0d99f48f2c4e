//! A question as a user puts it, by files and names, and its answer in words.

mod compare;
mod conflict;
mod names;
mod prepare;
mod wording;

use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File};

pub use self::compare::{Comparison, Relationship, compare};
use self::prepare::Prepared;
pub(crate) use self::wording::listed;
use crate::bounds::Span;
use crate::example::Solution;
use crate::instance_file::write_instance_file;
use crate::questions::{Answer, Control};

#[derive(Debug, Clone, Default)]
pub struct Request {
    /// Their invariants count, and those of the files that they see.
    pub files: Vec<File>,
    /// By class name. `*` stands for the concrete classes that are not named.
    pub bounds: Vec<(String, Span)>,
    pub configuration: Option<Configuration>,
    /// Some object of this class, or of a subclass, is wanted.
    pub focus: Option<String>,
    pub breaks: Option<Invariants>,
    pub conditions: Vec<String>,
    /// A snapshot to complete.
    pub objects: Option<File>,
    /// `Class::operation`
    pub call: Option<String>,
    pub ignores_invariants: bool,
    pub notation: Notation,
}

/// How the objects are written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Script,
    InstanceFile,
}

/// A `.properties` file of USE's Model Validator.
#[derive(Debug, Clone)]
pub struct Configuration {
    pub name: String,
    pub text: String,
    pub section: Option<String>,
}

#[derive(Debug, Clone)]
pub enum Invariants {
    /// `Class::Name`, or the name alone.
    Named(String),
    At(File, TextSize),
    /// Only for a call.
    Any,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Found,
    None,
    Unknown,
}

#[derive(Debug, Clone)]
pub struct Reply {
    pub outcome: Outcome,
    pub scripts: Vec<String>,
    pub conflict: Vec<ConflictPart>,
    /// The bounds within which there is none, why it is unknown, or what was assumed.
    pub reason: Option<String>,
}

#[derive(Debug, Clone)]
pub struct ConflictPart {
    /// `Class::Name` for an invariant or a multiplicity, and `Class=1..3` for a bound.
    pub name: String,
    /// What it demands, as a clause.
    pub demand: String,
    pub place: Option<(File, TextRange)>,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Found => "found",
            Outcome::None => "none",
            Outcome::Unknown => "unknown",
        }
    }
}

impl Reply {
    pub fn unknown(reason: &str) -> Reply {
        Reply {
            outcome: Outcome::Unknown,
            scripts: Vec::new(),
            conflict: Vec::new(),
            reason: Some(reason.to_owned()),
        }
    }
}

/// It fails, with the reason, if the request cannot be understood.
pub fn find(db: &dyn Db, request: &Request, control: &Control<'_>) -> Result<Reply, String> {
    let prepared = Prepared::new(db, request, None)?;
    let answer = prepared.question.answer(control);

    let mut reply = prepared.reply(&prepared.question, &answer);
    if let (Answer::Found(solutions), Outcome::Found, Notation::InstanceFile) =
        (&answer, reply.outcome, request.notation)
    {
        let write = |solution: &Solution| {
            write_instance_file(&prepared.question.program, &solution.objects)
        };
        reply.scripts = solutions.iter().map(write).collect::<Result<_, _>>()?;
    }
    if let Answer::Found(solutions) = &answer
        && solutions.len() < control.count
    {
        let shortfall = format!(
            "only {} of the {} examples were found, since each must differ in shape",
            solutions.len(),
            control.count
        );
        reply.reason = Some(Vec::from_iter(reply.reason.into_iter().chain([shortfall])).join("; "));
    }
    Ok(reply)
}
