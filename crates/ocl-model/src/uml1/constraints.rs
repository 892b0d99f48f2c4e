//! Finds the OCL in a UML 1.x file, and gives each piece its context.

use std::sync::Arc;

use super::Reader;
use super::elements::{metaclass, owned, tagged, value};
use super::index::owner;
use crate::Context;
use crate::embedded::{Rule, is_labelled, is_ocl_language};
use crate::enterprise_architect::{Constraint, plain_notes};
use crate::xml::tree::Element;

impl<'a> Reader<'a> {
    pub(super) fn constraints(&mut self) {
        for element in std::mem::take(&mut self.index.constraints) {
            let Some(constraint) = self.constraint(element) else {
                continue;
            };

            let context = self.context_of(self.index.subject(element));
            let rule = Rule::without_role(context, element.tag_range());
            if let Some(expression) = constraint.expression(rule, self.dialect) {
                expression.add_to(&mut self.unit, self.dialect);
            }
        }
    }

    /// `None` for a note that holds no labelled OCL, and for a constraint in another language.
    fn constraint(&self, element: Element<'a>) -> Option<Constraint<'a>> {
        let name = value(element, "name");
        let mut types = self.index.stereotypes(element);
        types.extend(tagged(element, "type").map(|it| it.value.into_owned()));

        let expression = owned(element, "body").next();
        let language = expression.and_then(|it| value(it, "language"));
        if let Some(language) = language.filter(|it| !it.is_blank()) {
            if !is_ocl_language(&language.value) {
                return None;
            }
            types.push(language.value.into_owned());
        }

        let body = value(expression.unwrap_or(element), "body").filter(|it| !it.is_blank());
        let notes = body.or_else(|| {
            let notes = tagged(element, "description").or_else(|| tagged(element, "documentation"));
            notes.map(plain_notes)
        });
        if metaclass(element) == "Comment" && !is_labelled(&notes.as_ref()?.value) {
            return None;
        }
        Some(Constraint { name, notes, types })
    }

    /// The context of the nearest operation, classifier or package around an element.
    fn context_of(&self, element: Option<Element<'a>>) -> Arc<Context> {
        let mut around = std::iter::successors(element, |&it| owner(it));
        match around.find_map(|it| self.contexts.get(&it.key())) {
            Some(context) => context.clone(),
            None => Arc::new(Context::of_unknown_type(Vec::new())),
        }
    }
}
