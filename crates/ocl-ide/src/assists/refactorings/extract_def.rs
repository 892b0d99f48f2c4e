//! Makes the selected expression a feature of its class: a `def`, or an operation where the file has none.

use ocl_model::{Format, Member};
use ocl_semantics::{ClassId, ExprId, ExprKind, Scope, Type, Typed, VariableId, VariableKind};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::{Fix, Item, Node, TextEdit, TextSize, spell_name};
use ocl_workspace::{Db, File, document, locate};

use super::certainty::{Certainties, Certainty, library_name};
use super::shape::declared;
use super::subject::Subject;
use crate::support::enclosing::enclosing_nodes;
use crate::support::source_text::{end_of_item, end_of_line, indentation, line_end};
use crate::support::spelling::{fresh_name, spell_class, spell_type};

struct Feature {
    class: ClassId,
    name: String,
    /// With the parentheses.
    parameters: String,
    ty: String,
    value: String,
}

pub(super) fn offer(db: &dyn Db, subject: &Subject<'_>) -> Option<Fix> {
    let (scope, typed, body) = (subject.scope, subject.typed, subject.body.body());
    let selected = subject
        .selected()
        .filter(|_| !subject.is_marked_recursive(db) && !body.context.is_static)?;
    if matches!(&body.context.member, Member::Operation(it) if !it.type_parameters.is_empty()) {
        return None;
    }
    let &[this] = typed.selves.as_slice() else {
        return None;
    };
    let Type::Class(class, None) = typed[this].ty else {
        return None;
    };
    let parts = subject.subtree(selected);
    let is_hidden = typed
        .variables_at(typed[selected].range.start())
        .any(|id| id != this && typed[id].name == typed[this].name);
    if is_hidden
        || needs_role(subject, selected)
        || parts.iter().any(|&id| needs_operation(typed, id))
    {
        return None;
    }
    let outer = outer_variables(subject, &parts, this)?;
    let spell = |ty| spell_type(scope, &subject.place(), ty);
    let names: Vec<_> = outer
        .iter()
        .map(|&id| spell_name(&typed[id].name))
        .collect();
    let parameters = outer
        .iter()
        .zip(&names)
        .map(|(&id, name)| Some(format!("{name} : {}", spell(&typed[id].ty)?)));
    let is_attribute = outer.is_empty() && scope.format == Format::Ocl;
    let list = |items: &[String]| {
        if is_attribute {
            String::new()
        } else {
            format!("({})", items.join(", "))
        }
    };
    let own_uses = parts
        .iter()
        .filter(|&&id| typed[id].kind == ExprKind::Variable(this) && !typed[id].range.is_empty());
    let as_self: Vec<_> = own_uses
        .map(|&id| TextEdit::replace(typed[id].name, "self"))
        .collect();
    let value = subject.bare_node(selected)?.range();
    let feature = Feature {
        class,
        name: fresh_name("extracted", |name| {
            subject.uses_name(name) || is_feature_name(scope, name)
        }),
        parameters: list(&parameters.collect::<Option<Vec<_>>>()?),
        ty: spell(&typed[selected].ty)?,
        value: subject.edited(value, &as_self),
    };
    let replaced = if subject.has_comment(typed[selected].range) {
        value
    } else {
        typed[selected].range
    };
    let call = format!(
        "{}.{}{}",
        spell_name(&typed[this].name),
        feature.name,
        list(&names)
    );
    let (title, declaration) = match scope.format {
        Format::Ocl => ("Extract to `def`", definition(db, subject, &feature)?),
        Format::Use => (
            "Extract to an operation",
            use_operation(db, subject, &feature)?,
        ),
        Format::OclInEcore => (
            "Extract to an operation",
            ecore_operation(db, subject, &feature)?,
        ),
        _ => return None,
    };
    let mut fix = subject.fix(title, vec![TextEdit::replace(replaced, call)]);
    // The call may end just where the declaration goes.
    match fix
        .edits
        .first_mut()
        .filter(|call| call.range.end() == declaration.range.start())
    {
        Some(call) => call.text += &declaration.text,
        None => fix.edits.push(declaration),
    }
    Some(fix)
}

/// Whether the expression means something only in a postcondition.
fn needs_operation(typed: &Typed, id: ExprId) -> bool {
    match &typed[id].kind {
        ExprKind::Sent(_) => true,
        ExprKind::Iteration(it) => it.reach.at_pre,
        ExprKind::Property { reach, .. }
        | ExprKind::TuplePart { reach, .. }
        | ExprKind::Call { reach, .. }
        | ExprKind::Library { reach, .. } => {
            reach.at_pre || library_name(typed, id) == Some("oclIsNew")
        }
        _ => false,
    }
}

/// The variables that become parameters, unless one cannot.
fn outer_variables(
    subject: &Subject<'_>,
    parts: &[ExprId],
    this: VariableId,
) -> Option<Vec<VariableId>> {
    let typed = subject.typed;
    let inner: Vec<_> = parts.iter().flat_map(|&id| declared(typed, id)).collect();
    let used = parts.iter().filter_map(|&id| match typed[id].kind {
        ExprKind::Variable(variable)
        | ExprKind::LocalCall {
            function: variable, ..
        } => Some(variable),
        _ => None,
    });
    let mut outer: Vec<_> = used
        .filter(|id| *id != this && !inner.contains(id))
        .collect();
    outer.sort_unstable();
    outer.dedup();
    // An invalid argument makes a whole call invalid, while the expression might have absorbed it.
    let certainties = Certainties::new(subject.scope, typed);
    let can_be_passed = |&id: &VariableId| {
        !typed[id].name.is_empty()
            && !matches!(
                typed[id].kind,
                VariableKind::Function { .. } | VariableKind::Result
            )
            && (!subject.scope.rules.has_invalid
                || certainties.of_variable(id) > Certainty::MayBeInvalid)
    };
    outer.iter().all(can_be_passed).then_some(outer)
}

/// USE takes only a role as a set, not an operation's result.
fn needs_role(subject: &Subject<'_>, id: ExprId) -> bool {
    !subject.scope.rules.wraps_any_value
        && subject
            .parent(id)
            .is_some_and(|parent| matches!(subject.typed[parent].kind, ExprKind::AsSet(_)))
}

/// In any class, since a subclass's feature would override the new one.
fn is_feature_name(scope: &Scope, name: &str) -> bool {
    scope.property_ids().any(|id| scope[id].name == name)
        || scope.operation_ids().any(|id| scope[id].name == name)
}

fn item_at(db: &dyn Db, file: File, offset: TextSize) -> Option<&Item> {
    document(db, file).parse()?.item_at(offset)
}

/// Before the constraint where its context can hold a `def`, or else in a context of its own.
fn definition(db: &dyn Db, subject: &Subject<'_>, feature: &Feature) -> Option<TextEdit> {
    let Feature {
        name,
        parameters,
        ty,
        value,
        ..
    } = feature;
    let (text, newline) = (subject.file_text, line_end(subject.file_text));
    let item = item_at(db, subject.scope.file, subject.body.range().start())?;
    let (node, definition) = (
        item.node(),
        format!("def: {name}{parameters} : {ty} = {value}"),
    );
    let first = node.child(CONSTRAINT).filter(|_| {
        node.kind() == CONTEXT && node.name().is_none() && node.child(VARIABLE).is_none()
    });
    if let Some((indent, true)) = first.map(|first| indentation(text, first.range().start())) {
        return Some(TextEdit::insert(
            end_of_line(text, node.child(TYPE)?.range().end()),
            format!("{newline}{indent}{definition}"),
        ));
    }
    let class = spell_class(subject.scope, &subject.place(), feature.class)?;
    let (indent, _) = indentation(text, node.trimmed_range().start());
    Some(TextEdit::insert(
        end_of_item(item),
        format!("{newline}{newline}{indent}context {class}{newline}{indent}  {definition}"),
    ))
}

/// The declaration of the class, if it stands in this file.
fn class_node<'db>(db: &'db dyn Db, subject: &Subject<'_>, class: ClassId) -> Option<Node<'db>> {
    let origin =
        Some(subject.scope[class].origin).filter(|origin| origin.file == subject.scope.file)?;
    let name = locate(db, origin)?.range;
    enclosing_nodes(item_at(db, origin.file, name.start())?.node(), name)
        .first()
        .copied()
}

fn use_operation(db: &dyn Db, subject: &Subject<'_>, feature: &Feature) -> Option<TextEdit> {
    let Feature {
        name,
        parameters,
        ty,
        value,
        ..
    } = feature;
    let (text, class) = (subject.file_text, class_node(db, subject, feature.class)?);
    let (newline, (indent, _)) = (
        line_end(text),
        indentation(text, class.trimmed_range().start()),
    );
    let member = class
        .children()
        .find(|it| matches!(it.kind(), ATTRIBUTE | OPERATION))
        .map(|it| indentation(text, it.range().start()));
    let inner = member
        .filter(|it| it.1)
        .map_or_else(|| format!("{indent}  "), |it| it.0.to_owned());
    let operation = format!("{newline}{inner}{name}{parameters} : {ty} = {value}");
    if let Some(section) = class.token(OPERATIONS_KW) {
        let end = section.range().end();
        let goes_on = !text[end.into()..]
            .split(['\n', '\r'])
            .next()?
            .trim()
            .is_empty();
        return Some(TextEdit::insert(
            end_of_line(text, end),
            if goes_on { operation + ";" } else { operation },
        ));
    }
    let next = class
        .tokens()
        .find(|it| matches!(it.kind, CONSTRAINTS_KW | STATEMACHINES_KW | END_KW))?;
    let (section_indent, _) = indentation(text, class.token(ATTRIBUTES_KW).unwrap_or(next).offset);
    let (own_indent, starts_line) = indentation(text, next.offset);
    let start = next.offset - TextSize::of(if starts_line { own_indent } else { "" });
    Some(TextEdit::insert(
        start,
        format!("{section_indent}operations{operation}{newline}"),
    ))
}

fn ecore_operation(db: &dyn Db, subject: &Subject<'_>, feature: &Feature) -> Option<TextEdit> {
    let Feature {
        name,
        parameters,
        ty,
        value,
        ..
    } = feature;
    let (text, class) = (
        subject.file_text,
        class_node(db, subject, feature.class).filter(|it| it.has(CLASS_KW))?,
    );
    let member = class
        .children()
        .find(|it| it.range().contains_range(subject.body.range()))?
        .range();
    let (newline, (indent, _)) = (line_end(text), indentation(text, member.start()));
    let operation =
        format!("{newline}{indent}operation {name}{parameters} : {ty} {{ body: {value}; }}");
    Some(TextEdit::insert(end_of_line(text, member.end()), operation))
}
