//! Compares two conditions by looking for an object on which each is true and the other is not.

use ocl_workspace::Db;

use super::conflict::extent;
use super::prepare::Prepared;
use super::{Outcome, Request};
use crate::questions::{Answer, Control, Difference, Question};

/// How the first condition stands to the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relationship {
    Same,
    /// It allows only some of what the second allows.
    Stronger,
    Weaker,
    Different,
    Unknown,
}

#[derive(Debug, Clone)]
pub struct Comparison {
    pub relationship: Relationship,
    /// Objects that only the first allows, then objects that only the second allows, as far as there are any.
    pub scripts: Vec<String>,
    pub reason: Option<String>,
}

impl Relationship {
    pub fn name(self) -> &'static str {
        match self {
            Relationship::Same => "same",
            Relationship::Stronger => "stronger",
            Relationship::Weaker => "weaker",
            Relationship::Different => "different",
            Relationship::Unknown => "unknown",
        }
    }
}

impl Comparison {
    pub fn unknown(reason: &str) -> Comparison {
        Comparison {
            relationship: Relationship::Unknown,
            scripts: Vec::new(),
            reason: Some(reason.to_owned()),
        }
    }
}

pub fn compare(
    db: &dyn Db,
    request: &Request,
    context: &str,
    conditions: [&str; 2],
    control: &Control<'_>,
) -> Result<Comparison, String> {
    let mut prepared = Prepared::new(db, request, Some((context, conditions)))?;
    let Some((context, [first, second])) = prepared.compared else {
        return Err("there is nothing to compare".to_owned());
    };
    leave_out_compared(&mut prepared, conditions);

    let mut scripts = Vec::new();
    let mut reasons = prepared.notes.split_off(0);
    let mut outcomes = Vec::new();
    for (holds, fails) in [(first, second), (second, first)] {
        let mut question = prepared.question.clone();
        question.difference = Some(Difference {
            context,
            holds,
            fails,
        });
        question.limit_objects();

        let answer = question.answer(control);
        let reply = prepared.reply(&question, &answer);
        let reason = match &answer {
            Answer::None(conflict) => Some(format!("this holds {}", extent(&question, conflict))),
            _ => reply.reason,
        };
        reasons.extend(reason.filter(|reason| !reasons.contains(reason)));
        outcomes.push(reply.outcome);
        scripts.extend(reply.scripts);
    }

    let mut relationship = match outcomes[..] {
        [Outcome::None, Outcome::None] => Relationship::Same,
        [Outcome::None, Outcome::Found] => Relationship::Stronger,
        [Outcome::Found, Outcome::None] => Relationship::Weaker,
        [Outcome::Found, Outcome::Found] => Relationship::Different,
        _ => Relationship::Unknown,
    };

    // With no object at all, any two conditions would be the same.
    let mut any_object = Question {
        focus: Some(context),
        ..prepared.question.clone()
    };
    any_object.limit_objects();
    if relationship == Relationship::Same
        && let Answer::None(conflict) = any_object.answer(control)
    {
        relationship = Relationship::Unknown;
        let class = &any_object.program.scope[context].name;
        reasons = vec![format!(
            "the model allows no object of `{class}` to compare them on, {}",
            extent(&any_object, &conflict)
        )];
    }

    Ok(Comparison {
        relationship,
        scripts,
        reason: Some(reasons.join("; ")).filter(|reason| !reason.is_empty()),
    })
}

/// An invariant that is one of the two conditions would hide every object on which that one fails.
fn leave_out_compared(prepared: &mut Prepared<'_>, conditions: [&str; 2]) {
    let compact = conditions.map(|text| text.split_whitespace().collect::<String>());
    for invariant in &prepared.invariants {
        let expression = invariant
            .expression
            .split_once(':')
            .map_or("", |(_, expression)| expression);
        let is_compared = compact
            .iter()
            .any(|text| *text == invariant.expression || text == expression);
        if is_compared && prepared.question.holding.contains(&invariant.id) {
            prepared.question.holding.retain(|&id| id != invariant.id);
            prepared.notes.push(format!(
                "`{}` is one of the two, so it is not assumed",
                invariant.full_name()
            ));
        }
    }
}
