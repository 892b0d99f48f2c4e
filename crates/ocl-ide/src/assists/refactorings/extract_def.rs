//! Makes the selected expression a feature of its class: a `def`, or an operation where the file has none.

use ocl_model::{Format, Member};
use ocl_semantics::analysis::FreeVariables;
use ocl_semantics::{
    ClassId, ExprId, ExprKind, ObjectOp, Op, Scope, Type, Typed, VariableId, VariableKind,
};
use ocl_syntax::{Fix, Item, Node, TextEdit, TextSize, ast, spell_name};
use ocl_workspace::{Db, File, document, locate};

use super::certainty::{Certainties, Certainty};
use super::subject::Subject;
use crate::support::enclosing::enclosing_nodes;
use crate::support::source_text::{
    end_of_item, end_of_line, indentation, line_end, rest_of_line, starts_line,
};
use crate::support::spelling::{fresh_name, spell_class, spell_type};

struct Feature {
    class: ClassId,
    /// `name(parameters) : Type`
    signature: String,
    value: String,
}

pub(super) fn offer(db: &dyn Db, subject: &Subject<'_>) -> Option<Fix> {
    let Subject { scope, typed, .. } = *subject;
    let selected = subject.selected()?;
    let &[this] = typed.selves.as_slice() else {
        return None;
    };
    let Type::Class(class, None) = typed[this].ty else {
        return None;
    };
    if subject.is_marked_recursive(db) || !can_move(subject, selected, this) {
        return None;
    }

    let mut arguments = Vec::new();
    let mut parameters = Vec::new();
    for id in outer_variables(subject, selected, this)? {
        let name = spell_name(&typed[id].name);
        let ty = spell_type(scope, &subject.place(), &typed[id].ty)?;
        parameters.push(format!("{name} : {ty}"));
        arguments.push(name);
    }

    let name = fresh_name("extracted", |it| {
        subject.uses_name(it) || is_feature_name(scope, it)
    });
    let with_list = |items: &[String]| {
        let is_attribute = items.is_empty() && scope.format == Format::Ocl;
        if is_attribute {
            name.clone()
        } else {
            format!("{name}({})", items.join(", "))
        }
    };
    let ty = spell_type(scope, &subject.place(), &typed[selected].ty)?;
    let value = subject.bare_node(selected)?.range();
    let feature = Feature {
        class,
        signature: format!("{} : {ty}", with_list(&parameters)),
        value: subject.edited(value, &as_self(subject, selected, this)),
    };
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

    let whole = typed[selected].range;
    let replaced = if subject.has_comment(whole) {
        value
    } else {
        whole
    };
    let call = format!(
        "{}.{}",
        spell_name(&typed[this].name),
        with_list(&arguments)
    );
    let mut fix = subject.fix(title, vec![TextEdit::replace(replaced, call)]);

    // The call may end just where the declaration goes.
    let call = fix.edits.first_mut()?;
    if call.range.end() == declaration.range.start() {
        call.text += &declaration.text;
    } else {
        fix.edits.push(declaration);
    }
    Some(fix)
}

/// Whether the expression would mean the same in a feature of `this`.
fn can_move(subject: &Subject<'_>, selected: ExprId, this: VariableId) -> bool {
    let typed = subject.typed;
    let context = &subject.body.body().context;
    let is_generic =
        matches!(&context.member, Member::Operation(it) if !it.type_parameters.is_empty());

    let mut visible = typed.variables_at(typed[selected].range.start());
    let hides_self = visible.any(|id| id != this && typed[id].name == typed[this].name);

    // USE takes only a role as a set, not an operation's result.
    let parent = subject.parent(selected);
    let is_taken_as_set = parent.is_some_and(|id| matches!(typed[id].kind, ExprKind::AsSet(_)));
    let needs_role = is_taken_as_set && !subject.scope.rules.wraps_any_value;

    let parts = subject.subtree(selected);
    let is_post_only = parts.iter().any(|&id| needs_postcondition(typed, id));
    !(context.is_static || is_generic || hides_self || needs_role || is_post_only)
}

fn needs_postcondition(typed: &Typed, id: ExprId) -> bool {
    typed.reach(id).at_pre
        || typed.op(id) == Some(Op::Object(ObjectOp::IsNew))
        || matches!(typed[id].kind, ExprKind::Sent(_))
}

/// The edits that call the context's object `self`, whatever its name was.
fn as_self(subject: &Subject<'_>, selected: ExprId, this: VariableId) -> Vec<TextEdit> {
    let mut edits = Vec::new();
    for id in subject.subtree(selected) {
        let part = &subject.typed[id];
        if part.kind == ExprKind::Variable(this) && !part.range.is_empty() {
            edits.push(TextEdit::replace(part.name, "self"));
        }
    }
    edits
}

/// The variables that become parameters, unless one cannot.
fn outer_variables(
    subject: &Subject<'_>,
    selected: ExprId,
    this: VariableId,
) -> Option<Vec<VariableId>> {
    let typed = subject.typed;
    let mut outer = FreeVariables::new(typed).of(selected).to_vec();
    outer.retain(|&id| id != this);

    let certainties = Certainties::new(subject.scope, typed);
    for &id in &outer {
        let is_special = matches!(
            typed[id].kind,
            VariableKind::Function { .. } | VariableKind::Result
        );
        // An invalid argument makes a whole call invalid, while the expression might have absorbed it.
        let may_be_invalid = subject.scope.rules.has_invalid
            && certainties.of_variable(id) == Certainty::MayBeInvalid;
        if typed[id].name.is_empty() || is_special || may_be_invalid {
            return None;
        }
    }
    Some(outer)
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
    let text = subject.file_text;
    let newline = line_end(text);
    let item = item_at(db, subject.scope.file, subject.body.range().start())?;
    let definition = format!("def: {} = {}", feature.signature, feature.value);

    if let Some(context) = ast::ContextDecl::cast(item.node())
        && context.member().is_none()
        && context.self_names().next().is_none()
        && let Some(first) = context.constraints().next()
        && starts_line(text, first.node.range().start())
    {
        let indent = indentation(text, first.node.range().start());
        let header_end = end_of_line(text, context.owner()?.range().end());
        return Some(TextEdit::insert(
            header_end,
            format!("{newline}{indent}{definition}"),
        ));
    }

    let class = spell_class(subject.scope, &subject.place(), feature.class)?;
    let indent = indentation(text, item.node().trimmed_range().start());
    let context =
        format!("{newline}{newline}{indent}context {class}{newline}{indent}  {definition}");
    Some(TextEdit::insert(end_of_item(item), context))
}

/// The declaration of the class, if it stands in this file.
fn class_node<'db>(db: &'db dyn Db, subject: &Subject<'_>, class: ClassId) -> Option<Node<'db>> {
    let origin = subject.scope[class].origin;
    if origin.file != subject.scope.file {
        return None;
    }

    let name = locate(db, origin)?.range;
    let item = item_at(db, origin.file, name.start())?;
    enclosing_nodes(item.node(), name).first().copied()
}

fn use_operation(db: &dyn Db, subject: &Subject<'_>, feature: &Feature) -> Option<TextEdit> {
    let text = subject.file_text;
    let newline = line_end(text);
    let class = ast::ClassDecl::cast(class_node(db, subject, feature.class)?)?;

    let first_feature = class.features().next().map(|it| it.range().start());
    let indent = match first_feature.filter(|&start| starts_line(text, start)) {
        Some(start) => indentation(text, start).to_owned(),
        None => format!(
            "{}  ",
            indentation(text, class.node.trimmed_range().start())
        ),
    };
    let mut operation = format!("{newline}{indent}{} = {}", feature.signature, feature.value);

    if let Some(section) = class.operations_keyword() {
        let end = section.range().end();
        if !rest_of_line(text, end).trim().is_empty() {
            operation.push(';');
        }
        return Some(TextEdit::insert(end_of_line(text, end), operation));
    }

    let next = class.keyword_after_operations()?;
    let section_indent = indentation(text, class.attributes_keyword().unwrap_or(next).offset);
    let mut start = next.offset;
    if starts_line(text, start) {
        start -= TextSize::of(indentation(text, start));
    }
    Some(TextEdit::insert(
        start,
        format!("{section_indent}operations{operation}{newline}"),
    ))
}

fn ecore_operation(db: &dyn Db, subject: &Subject<'_>, feature: &Feature) -> Option<TextEdit> {
    let text = subject.file_text;
    let class = ast::EcoreClass::cast(class_node(db, subject, feature.class)?)?;
    if !class.is_class() {
        return None;
    }

    let mut members = class.node.children().map(Node::range);
    let member = members.find(|it| it.contains_range(subject.body.range()))?;
    let newline = line_end(text);
    let indent = indentation(text, member.start());
    let Feature {
        signature, value, ..
    } = feature;
    let operation = format!("{newline}{indent}operation {signature} {{ body: {value}; }}");
    Some(TextEdit::insert(end_of_line(text, member.end()), operation))
}
