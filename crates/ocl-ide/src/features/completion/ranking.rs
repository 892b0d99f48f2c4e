//! Orders the features after a `.` or `->` by how likely each is to be meant.

use ocl_model::Format;
use ocl_semantics::{Target, Type};
use ocl_syntax::SyntaxKind::ARROW;
use ocl_syntax::ast;
use ocl_workspace::{Db, File, files_below, text, workspace_root};
use rustc_hash::FxHashMap;

use super::{Completer, Completion};

/// How far before and after the cursor uses count, in bytes.
const REACH: usize = 20_000;
/// A use this far from the cursor counts half.
const HALF_DISTANCE: f32 = 1500.0;
/// How much more a use counts if the same name stands before its operator.
const SAME_SOURCE: f32 = 4.0;
/// How many files on each side in the folder's listing are looked at, and what a use in one counts.
const NEIGHBOURS: usize = 5;
const NEIGHBOUR_USE: f32 = 0.5;
/// How much likelier a feature is if it has the expected type.
const EXPECTED_TYPE: f32 = 4.0;

/// What an item is worth before any use is counted.
const MODEL_FEATURE: f32 = 1.0;
const OPERATION_OF_TYPE: f32 = 0.1;
const OPERATION_OF_ANY_VALUE: f32 = 0.02;
/// On a number or a string, the operations that every value has are seldom wanted.
const ANY_VALUE_ON_PRIMITIVE: f32 = 0.25;
const COMMON_OPERATIONS: [(&str, f32); 27] = [
    ("allInstances", 5.0),
    ("forAll", 1.5),
    ("size", 1.4),
    ("select", 1.2),
    ("includes", 0.8),
    ("exists", 0.8),
    ("isEmpty", 0.7),
    ("notEmpty", 0.7),
    ("isUnique", 0.5),
    ("collect", 0.5),
    ("excludes", 0.4),
    ("includesAll", 0.3),
    ("including", 0.3),
    ("sum", 0.3),
    ("asSet", 0.3),
    ("first", 0.5),
    ("union", 0.3),
    ("concat", 0.3),
    ("substring", 0.2),
    ("max", 0.2),
    ("min", 0.2),
    ("abs", 0.2),
    ("oclIsKindOf", 0.3),
    ("oclIsTypeOf", 0.3),
    ("oclAsType", 0.3),
    ("isDefined", 0.3),
    ("oclIsUndefined", 0.25),
];
/// The library's common ways from a collection or a string to a number.
const MEASURES: [&str; 3] = ["size", "sum", "count"];

impl Completer<'_> {
    /// `cursor` is where the word starts in the file.
    pub(super) fn rank(&mut self, cursor: usize) {
        let operator = match self.previous_kind() {
            Some(ARROW) => "->",
            _ => ".",
        };
        let db = self.db;
        let file = self.scope.file;
        let mut uses = count_uses(text(db, file), cursor, operator);
        for neighbour in neighbours(db, file) {
            for name in count_uses(text(db, neighbour), 0, operator).into_keys() {
                *uses.entry(name).or_default() += NEIGHBOUR_USE;
            }
        }

        let is_on_primitive = self.is_on_primitive();
        let expected = self.expected_type();

        let mut scored = Vec::new();
        for item in std::mem::take(&mut self.items) {
            let mut score =
                prior(&item, is_on_primitive) + uses.get(item.label.as_str()).unwrap_or(&0.0);
            if expected.as_ref().is_some_and(|it| self.gives(&item, it)) {
                score *= EXPECTED_TYPE;
            }
            scored.push((score, item));
        }

        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.items = scored.into_iter().map(|(_, item)| item).collect();
    }

    fn is_on_primitive(&self) -> bool {
        let call = self.spot.view_at(0, ast::Call::cast);
        let receiver = call.and_then(|it| self.probe.receiver(&it));
        matches!(receiver, Some(Type::Integer | Type::Real | Type::String))
    }

    /// The type of what the navigation is compared with, added to or assigned to. A Boolean says
    /// nothing, since after `and` any value may yet be compared.
    fn expected_type(&self) -> Option<Type> {
        let around = *self.spot.ancestors.get(1)?;
        let other = match ast::Statement::cast(around) {
            Some(ast::Statement::Assign { target, .. }) => target?,
            _ => ast::Operation::cast(around)?.left?,
        };

        let ty = &self.probe.typed[self.probe.expression(other)?].ty;
        (*ty != Type::Boolean && !ty.has_error()).then(|| ty.clone())
    }

    fn gives(&self, item: &Completion, expected: &Type) -> bool {
        let scope = self.scope;
        let is_number = |ty: &Type| scope.conforms(ty, &Type::Real);
        let ty = match item.target {
            Some(Target::Property(id)) => Some(&scope[id].ty),
            Some(Target::Operation(id)) => scope[id].result.as_ref(),
            _ => return is_number(expected) && MEASURES.contains(&item.label.as_str()),
        };
        ty.is_some_and(|ty| scope.conforms(ty, expected) || is_number(ty) && is_number(expected))
    }
}

fn prior(item: &Completion, is_on_primitive: bool) -> f32 {
    let Some(Target::LibraryOperation(operation)) = item.target else {
        return MODEL_FEATURE;
    };
    let common = COMMON_OPERATIONS.iter().find(|it| it.0 == item.label);
    let common = common.map(|it| it.1);
    if !operation.owners.starts_with("OclAny") && !operation.name.starts_with("ocl") {
        return common.unwrap_or(OPERATION_OF_TYPE);
    }

    let weight = common.unwrap_or(OPERATION_OF_ANY_VALUE);
    if is_on_primitive {
        weight * ANY_VALUE_ON_PRIMITIVE
    } else {
        weight
    }
}

/// The constraint files that stand next to this one in its folder. They show a short file's habits.
fn neighbours(db: &dyn Db, file: File) -> Vec<File> {
    let path = file.path(db);
    let mut siblings = files_below(db, workspace_root(db, file)).to_vec();
    siblings.retain(|&it| {
        it != file
            && it.path(db).parent() == path.parent()
            && matches!(it.format(db), Format::Ocl | Format::Use)
    });
    siblings.sort_by_key(|it| it.path(db));

    let middle = siblings.partition_point(|it| it.path(db) < path);
    siblings.truncate(middle + NEIGHBOURS);
    siblings.split_off(middle.saturating_sub(NEIGHBOURS))
}

/// Weighs each name that follows the operator near the cursor. It reads plain text, so that it
/// works in XML and in broken constraints alike.
fn count_uses<'t>(text: &'t str, cursor: usize, operator: &str) -> FxHashMap<&'t str, f32> {
    let start = text.floor_char_boundary(cursor.saturating_sub(REACH));
    let end = text.floor_char_boundary(cursor + REACH);
    let before = text.get(start..cursor).unwrap_or_default().trim_end();
    let own_source = last_name(before.strip_suffix(operator).unwrap_or_default());

    let mut uses = FxHashMap::default();
    for (index, _) in text[start..end].match_indices(operator) {
        let name_start = start + index + operator.len();
        if (name_start..=name_start + 1).contains(&cursor) {
            continue;
        }

        let mut weight = HALF_DISTANCE / (HALF_DISTANCE + name_start.abs_diff(cursor) as f32);
        if last_name(&text[start..start + index]) == own_source {
            weight *= SAME_SOURCE;
        }
        let mut names = text[name_start..end]
            .trim_start_matches(' ')
            .split(|it| !is_name_part(it));
        *uses.entry(names.next().unwrap_or_default()).or_default() += weight;
    }
    uses
}

/// Also that of a call without arguments. Empty after any other bracket.
fn last_name(text: &str) -> &str {
    let text = text.trim_end().trim_end_matches("()");
    let mut names = text.rsplit(|it| !is_name_part(it));
    names.next().unwrap_or_default()
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
