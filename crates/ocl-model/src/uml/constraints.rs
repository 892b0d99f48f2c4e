//! Finds the OCL in a UML file, and gives each piece its context.

use std::mem;
use std::sync::Arc;

use ocl_syntax::{Name, TextRange};
use roxmltree::NodeId;
use rustc_hash::FxHashSet;

use super::{Reader, extension, is_package};
use crate::embedded::{
    Formality, Rule, formality, has_ocl_words, is_labelled, is_ocl_language, of_class,
    skip_informal, without_preamble,
};
use crate::enterprise_architect::{Constraint, Expression, plain_notes};
use crate::xml::links::href;
use crate::xml::text::Text;
use crate::xml::tree::Element;
use crate::{BodyKind, Context, Member, Property};

/// The text of a value specification.
enum Specification<'a> {
    Ocl(Text<'a>),
    /// No language is given, so only the text can tell.
    Unstated(Text<'a>),
}

impl<'a> Reader<'a> {
    pub(super) fn constraints(&mut self) {
        let constraints = mem::take(&mut self.index.constraints);
        let specifications = constraints
            .iter()
            .filter_map(|it| it.child("specification"));
        self.read_expressions
            .extend(specifications.map(Element::key));
        if self.index.extension.is_some() {
            return self.enterprise_architect_constraints(constraints);
        }

        self.annotated_constraints();
        for constraint in constraints {
            let written = constraint.child("specification");
            let specification = match written {
                Some(written) => self.specification(written),
                // Older versions of StarUML write the text as an attribute.
                None if self.encodes_names => constraint
                    .text("specification")
                    .map(|text| Specification::Unstated(text.percent_decoded())),
                None => None,
            };
            if let Some(specification) = specification {
                let rule = self.rule(constraint);
                self.add_rule(rule, specification);
            }
        }
    }

    /// Some tools keep OCL in the annotations of a UML model, as they do in Ecore.
    fn annotated_constraints(&mut self) {
        for annotation in mem::take(&mut self.index.annotations) {
            let source = annotation.get("source").unwrap_or_default();
            let is_ocl = source.contains("/Ecore/OCL") || source.to_lowercase().ends_with("/ocl");
            let Some(owner) = annotation.parent().filter(|_| is_ocl) else {
                continue;
            };

            for detail in annotation.children("details") {
                let Some(text) = detail.text_or_child("value").filter(|it| !it.is_blank()) else {
                    continue;
                };
                match self.annotated_rule(owner, detail) {
                    Some(rule) => rule.add_to(&mut self.unit, &text, self.dialect),
                    None => self.unit.skip(
                        text.trimmed_range(),
                        "the annotation's key has no meaning where it stands",
                        "write it as a rule of its class or operation",
                    ),
                }
            }
        }
    }

    fn annotated_rule(&self, owner: Element<'a>, detail: Element<'a>) -> Option<Rule> {
        let context = self
            .contexts
            .get(&owner.key())
            .filter(|_| !is_package(owner))?;
        let key = detail.text("key")?;
        let mut rule = Rule {
            kind: BodyKind::Invariant,
            name: None,
            label: key.trimmed_range(),
            context: context.clone(),
        };
        if context.member == Member::None {
            rule.name = Some(Name::from(&*key.value));
            return (!key.value.ends_with("$message")).then_some(rule);
        }

        match &*key.value {
            "pre" | "precondition" => rule.kind = BodyKind::Precondition,
            "post" | "postcondition" => rule.kind = BodyKind::Postcondition,
            "body" => rule.kind = BodyKind::BodyCondition,
            "invariant" => {
                rule.name = Some(owner.name().into());
                rule.context = of_class(context);
            }
            _ => return None,
        }
        Some(rule)
    }

    /// Records the OCL that is neither a constraint nor an attribute's default value.
    pub(super) fn skip_unread_expressions(&mut self) {
        for element in mem::take(&mut self.index.expressions) {
            if self.read_expressions.insert(element.key())
                && let Some(Specification::Ocl(text)) = self.specification(element)
                && !matches!(text.value.trim(), "" | "else" | "true")
            {
                self.unit.skip(
                    text.trimmed_range(),
                    "OCL is read only in rules, guards of transitions and defaults of attributes",
                    "write it as a rule of its class or operation",
                );
            }
        }
    }

    fn add_rule(&mut self, mut rule: Rule, specification: Specification) {
        let mut text = match specification {
            Specification::Ocl(text) => {
                if rule.kind != BodyKind::Guard || text.value.trim() != "else" {
                    rule.add_to(&mut self.unit, &text, self.dialect);
                }
                return;
            }
            Specification::Unstated(text) => text,
        };
        if !may_be_ocl(&rule, &text) {
            return;
        }

        rule.take_name(without_preamble(&mut text));
        match formality(&text.value, false, self.dialect) {
            Formality::Ocl => rule.add_to(&mut self.unit, &text, self.dialect),
            Formality::Informal => skip_informal(&mut self.unit, &text),
            Formality::Prose => {}
        }
    }

    /// The tool writes a constraint into the model, into its extension, or into both. A copy counts once.
    fn enterprise_architect_constraints(&mut self, in_model: Vec<Element<'a>>) {
        let mut added = FxHashSet::default();
        for element in in_model {
            let rule = self.rule(element);
            let constraint = self.enterprise_architect_constraint(element);
            if let Some(expression) = constraint.expression(rule.clone(), self.dialect)
                && may_be_ocl(&rule, &expression.text)
            {
                added.insert(identity(Some(self.subject(element)), &expression));
                expression.add_to(&mut self.unit, self.dialect);
            }
        }

        let extension = self.index.extension.as_mut();
        for (entry, id) in extension
            .map(|it| mem::take(&mut it.constraints))
            .unwrap_or_default()
        {
            let subject = id.and_then(|id| self.index.get(id));
            let rule = self.rule_about(subject, entry.tag_range());
            if let Some(expression) = extension::constraint(entry).expression(rule, self.dialect)
                && !added.remove(&identity(subject, &expression))
            {
                expression.add_to(&mut self.unit, self.dialect);
            }
        }

        for note in mem::take(&mut self.index.notes) {
            let text = note.text_or_child("body").map(plain_notes);
            if let Some(text) = text.filter(|text| is_labelled(&text.value)) {
                let subject = self
                    .index
                    .target(note, "annotatedElement")
                    .or(note.parent());
                let rule = self.rule_about(subject, note.tag_range());
                rule.add_to(&mut self.unit, &text, self.dialect);
            }
        }
    }

    fn enterprise_architect_constraint(&self, element: Element<'a>) -> Constraint<'a> {
        let specification = element.child("specification");
        let extension = self.index.extension.as_ref();
        let stereotype = extension.and_then(|it| it.property(element, "stereotype"));
        let languages = specification
            .into_iter()
            .flat_map(|it| values(it, "language"));

        let mut types: Vec<String> = languages.map(|it| it.value.into_owned()).collect();
        types.extend(stereotype.map(str::to_owned));
        let body = specification.and_then(|it| it.text_or_child("body"));
        Constraint {
            name: element.text("name"),
            notes: body.map(unescaped_if_needed),
            types,
        }
    }

    /// An opaque expression pairs its languages with its bodies by position.
    fn specification<'e>(&self, element: Element<'e>) -> Option<Specification<'e>> {
        let decoded = |text: Text<'e>| {
            if self.encodes_names {
                text.percent_decoded()
            } else {
                text
            }
        };

        if values(element, "language").all(|language| language.is_blank()) {
            let text = values(element, "body")
                .chain(values(element, "value"))
                .next()?;
            return Some(Specification::Unstated(unescaped_if_needed(decoded(text))));
        }
        let mut bodies = values(element, "language").zip(values(element, "body"));
        let (_, body) =
            bodies.find(|(language, _)| is_ocl_language(&self.decoded(&language.value)))?;
        Some(Specification::Ocl(decoded(body)))
    }

    /// A derived property's default value is how UML writes its derivation.
    pub(super) fn default_expression(
        &mut self,
        element: Element,
        property: &Property,
        class: &Context,
    ) {
        let value = element.child("defaultValue");
        let Some(value) = value.filter(|it| !it.metaclass().starts_with("Literal")) else {
            return;
        };
        self.read_expressions.insert(value.key());
        let Some(specification) = self.specification(value) else {
            return;
        };

        let kind = if property.is_derived {
            BodyKind::Derivation
        } else {
            BodyKind::Initial
        };
        let context = Context {
            member: Member::Property(property.name.clone(), None),
            is_static: property.is_static,
            ..class.clone()
        };
        let rule = Rule {
            kind,
            name: None,
            label: value.tag_range(),
            context: Arc::new(context),
        };
        self.add_rule(rule, specification);
    }

    fn rule(&mut self, constraint: Element<'a>) -> Rule {
        let (kind, mut context) = self.meaning(constraint);
        // A package's rule may constrain a class of another file, such as a metaclass.
        if constraint.parent().is_some_and(is_package)
            && let Some(outside) =
                href(constraint, "constrainedElement").filter(|it| !it.uri.is_empty())
        {
            Arc::make_mut(&mut context).owner = Some(self.type_ref(&outside));
        }

        let name = constraint
            .text_or_child("name")
            .filter(|name| !name.is_blank());
        let label = name
            .as_ref()
            .map_or(constraint.tag_range(), Text::trimmed_range);
        // Enterprise Architect's names may be the expressions themselves.
        let name = name.filter(|_| self.index.extension.is_none());
        Rule {
            kind,
            name: name.map(|name| self.decoded(name.value.trim())),
            label,
            context,
        }
    }

    fn rule_about(&self, subject: Option<Element<'a>>, label: TextRange) -> Rule {
        let context = subject.map_or_else(|| of_unknown_type(Vec::new()), |it| self.context_of(it));
        Rule::without_role(context, label)
    }

    fn meaning(&self, constraint: Element<'a>) -> (BodyKind, Arc<Context>) {
        let Some((role, holder)) = self.index.role(constraint) else {
            let rule = self.rule_about(Some(self.subject(constraint)), constraint.tag_range());
            return (rule.kind, rule.context);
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
    Arc::new(Context::of_unknown_type(package))
}

/// Guards and default values are mostly written in no language at all, as `x > 0` or `red`.
fn may_be_ocl(rule: &Rule, text: &Text) -> bool {
    let is_casual = matches!(rule.kind, BodyKind::Guard | BodyKind::Initial);
    !is_casual || is_labelled(&text.value) || has_ocl_words(&text.value)
}

/// Equal for two copies of one constraint.
fn identity(subject: Option<Element>, expression: &Expression) -> (Option<NodeId>, String) {
    let words = expression.text.value.split_whitespace();
    (subject.map(Element::key), words.collect())
}

/// A body that came from Enterprise Architect's notes is escaped twice.
fn unescaped_if_needed(body: Text<'_>) -> Text<'_> {
    if body.has_entities() {
        plain_notes(body)
    } else {
        body
    }
}

fn values<'a>(element: Element<'a>, feature: &'static str) -> impl Iterator<Item = Text<'a>> {
    let children = element.children(feature).map(Element::content);
    element.text(feature).into_iter().chain(children)
}
