//! Finds the OCL in a UML file, and gives each piece its context.

use std::ops::Range;
use std::sync::Arc;

use ocl_syntax::SyntaxKind::{BODY_KW, POST_KW, PRE_KW};
use ocl_syntax::{Name, TextRange};

use super::clauses::{Clause, Heading, clauses};
use super::{Reader, is_package};
use crate::xml::text::Text;
use crate::xml::tree::Element;
use crate::{BodyKind, Context, Member, Property, Reference, TypeRef};

impl<'a> Reader<'a> {
    pub(super) fn constraints(&mut self) {
        for constraint in std::mem::take(&mut self.index.constraints) {
            let Some(text) = constraint.child("specification").and_then(ocl_body) else {
                continue;
            };
            let (kind, context) = self.meaning(constraint);
            if kind == BodyKind::Guard && text.value.trim() == "else" {
                continue;
            }
            for (index, clause) in clauses(&text.value).into_iter().enumerate() {
                let (kind, context) =
                    self.with_heading(constraint, (kind, &context), &clause, &text);
                let own_name =
                    Some(constraint.name()).filter(|name| index == 0 && !name.is_empty());
                let name = own_name
                    .or(clause.name.clone().map(|name| &text.value[name]))
                    .map(Name::from);
                let written = clause.name.filter(|_| own_name.is_none());
                let label = written.map_or_else(|| label(constraint), |name| text.range_of(name));
                self.unit.embed(
                    kind,
                    name,
                    label,
                    context,
                    &clause.text,
                    text.map.clone(),
                    self.dialect,
                );
            }
        }
    }

    /// A written `context` adds what the constraint's place in the model leaves open.
    fn with_heading(
        &mut self,
        constraint: Element<'a>,
        (kind, context): (BodyKind, &Arc<Context>),
        clause: &Clause,
        text: &Text<'_>,
    ) -> (BodyKind, Arc<Context>) {
        let Heading {
            variable,
            class,
            operation,
        } = &clause.heading;
        let operation = operation
            .clone()
            .filter(|_| context.member == Member::None)
            .and_then(|name| {
                let mut operations = self.subject(constraint).children("ownedOperation");
                Some(self.context_of(operations.find(|it| it.name() == &text.value[name.clone()])?))
            });
        let mut context = operation.unwrap_or_else(|| context.clone());
        let mut mention = |name: &Range<usize>| {
            self.unit.mention(
                Name::from(&text.value[name.clone()]),
                text.range_of(name.clone()),
            )
        };
        if context.owner.is_none() && !class.is_empty() {
            let path = Reference::Path(class.iter().map(&mut mention).collect());
            Arc::make_mut(&mut context).owner = Some(TypeRef::named(path));
        }
        if let Some(variable) = variable {
            Arc::make_mut(&mut context).self_names = vec![mention(variable)];
        }
        let kind = match (clause.keyword, &context.member) {
            (Some(PRE_KW), Member::Operation(_)) => BodyKind::Precondition,
            (Some(POST_KW), Member::Operation(_)) => BodyKind::Postcondition,
            (Some(BODY_KW), Member::Operation(_)) => BodyKind::BodyCondition,
            _ => kind,
        };
        (kind, context)
    }

    /// A derived property's default value is how UML writes its derivation.
    pub(super) fn default_expression(
        &mut self,
        element: Element,
        property: &Property,
        class: &Context,
    ) {
        let Some(value) = element.child("defaultValue") else {
            return;
        };
        let text = ocl_body(value).map(Text::without_header);
        let Some(text) = text.filter(|text| !text.value.trim().is_empty()) else {
            return;
        };
        let kind = if property.is_derived {
            BodyKind::Derivation
        } else {
            BodyKind::Initial
        };
        let member = Member::Property(property.name.clone(), None);
        let context = Arc::new(Context {
            member,
            is_static: property.is_static,
            ..class.clone()
        });
        self.unit.embed(
            kind,
            None,
            value.tag_range(),
            context,
            &text.value,
            text.map,
            self.dialect,
        );
    }

    fn meaning(&self, constraint: Element<'a>) -> (BodyKind, Arc<Context>) {
        let Some((role, holder)) = self.index.role(constraint) else {
            let context = self.context_of(self.subject(constraint));
            // An operation's rule with no role may speak of anything that a postcondition may.
            let is_on_operation = matches!(context.member, Member::Operation(_));
            return (
                if is_on_operation {
                    BodyKind::Postcondition
                } else {
                    BodyKind::Invariant
                },
                context,
            );
        };
        let context = self.context_of(holder);
        let with = |member| {
            Arc::new(Context {
                member,
                ..Context::clone(&context)
            })
        };
        match role {
            "precondition" => (BodyKind::Precondition, context),
            "postcondition" => (BodyKind::Postcondition, context),
            "bodyCondition" => (BodyKind::BodyCondition, context),
            "stateInvariant" => (
                BodyKind::StateInvariant,
                with(Member::State(holder.name().into())),
            ),
            _ => (
                BodyKind::Guard,
                with(self.trigger(holder).unwrap_or_default()),
            ),
        }
    }

    /// A rule is about its owner. One in a package is about the first element that it constrains.
    fn subject(&self, constraint: Element<'a>) -> Element<'a> {
        let owner = constraint.parent().unwrap_or(constraint);
        let constrained = || self.index.target(constraint, "constrainedElement");
        is_package(owner)
            .then(constrained)
            .flatten()
            .unwrap_or(owner)
    }

    /// The operation whose call fires a transition: the guard sees its parameters.
    fn trigger(&self, transition: Element<'a>) -> Option<Member> {
        let event = self.index.target(transition.child("trigger")?, "event")?;
        let operation = self.index.target(event, "operation")?;
        Some(self.contexts.get(&operation.key())?.member.clone())
    }

    /// The context of the nearest operation, classifier or package around an element.
    fn context_of(&self, element: Element<'a>) -> Arc<Context> {
        let mut has_unread_variables = false;
        for ancestor in std::iter::successors(Some(element), |it| it.parent()) {
            has_unread_variables |= matches!(
                ancestor.metaclass(),
                "Activity" | "Interaction" | "OpaqueBehavior"
            ) && (ancestor.key() != element.key()
                || !self.contexts.contains_key(&ancestor.key()));
            match self.contexts.get(&ancestor.key()) {
                Some(context) if has_unread_variables => {
                    return of_unknown_type(context.package.clone());
                }
                Some(context) => return context.clone(),
                None => {}
            }
        }
        of_unknown_type(Vec::new())
    }
}

fn of_unknown_type(package: Vec<Name>) -> Arc<Context> {
    Arc::new(Context {
        package,
        owner: Some(TypeRef::Unknown),
        ..Context::default()
    })
}

fn label(constraint: Element) -> TextRange {
    let name = constraint
        .text("name")
        .filter(|name| !name.value.is_empty());
    name.map_or_else(|| constraint.tag_range(), |name| name.range())
}

/// An opaque expression pairs its languages with its bodies by position.
fn ocl_body(expression: Element<'_>) -> Option<Text<'_>> {
    let values = |name| {
        expression
            .text(name)
            .into_iter()
            .chain(expression.children(name).map(Element::content))
    };
    if values("language").next().is_none() {
        // Enterprise Architect names no language and escapes twice. Other such bodies are prose.
        let is_labelled = |body: &Text| {
            clauses(&body.value)
                .first()
                .is_some_and(|it| it.keyword.is_some())
        };
        return values("body")
            .next()
            .map(Text::unescaped_again)
            .filter(is_labelled);
    }
    values("language")
        .zip(values("body"))
        .find(|(language, _)| is_ocl(&language.value))
        .map(|(_, body)| body)
}

/// `OCL`, with or without a version.
fn is_ocl(language: &str) -> bool {
    let name = language
        .trim()
        .trim_end_matches(|c: char| c.is_ascii_digit() || " ._-vx".contains(c));
    name.eq_ignore_ascii_case("OCL")
}
