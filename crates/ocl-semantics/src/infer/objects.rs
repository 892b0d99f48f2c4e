//! The statements that create, link and destroy objects.

use ocl_syntax::ast;
use ocl_syntax::{Node, TextRange, Token};
use ocl_workspace::{Code, nearest_name};

use super::Inference;
use crate::{
    AssociationId, AssociationInfo, ExprId, ExprKind, LinkEnd, StatementKind, Target, Type,
};

impl Inference<'_> {
    /// The class in a `create` or `new`, and the objects that an association class's instance links.
    pub(super) fn created(&mut self, creation: ast::Creation<'_>) -> (Type, Box<[LinkEnd]>) {
        let scope = self.scope;
        let ty = self.written_class(creation.class());
        let association = ty.as_class().and_then(|class| {
            scope[class]
                .ancestors
                .iter()
                .filter_map(|&id| scope[id].association)
                .find(|&id| !scope[id].ends.is_empty())
        });
        let problem = match (ty.as_class(), creation.ends()) {
            _ if ty == Type::Error => None,
            (class, _) if class.is_none_or(|class| !scope.has_identity(class)) => {
                Some("is not a class, so it has no objects")
            }
            (Some(class), _) if scope[class].is_abstract => {
                Some("is abstract; create an object of a subclass")
            }
            (_, None) if association.is_some() => {
                Some("is an association class; name its ends with `between (a, b)`")
            }
            (_, Some(_)) if association.is_none() => {
                Some("is no association class, so it takes no `between`")
            }
            _ => None,
        };
        if let Some((problem, written)) = problem.zip(creation.class()) {
            self.error(
                Code::TypeMismatch,
                written.range(),
                format!("`{}` {problem}", scope.show(&ty)),
            );
        }
        (ty, self.link_ends(creation.ends(), association))
    }

    pub(super) fn creation(
        &mut self,
        creation: ast::Creation<'_>,
        rest: TextRange,
    ) -> StatementKind {
        let (ty, ends) = self.created(creation);
        let names = creation.variables();
        let variables = names
            .map(|name| self.name_object(name.name(), name.range(), &ty, rest))
            .collect();
        StatementKind::Create { variables, ends }
    }

    /// In a script, USE names the object by its argument, or else by its class and a number.
    pub(super) fn new_object(&mut self, creation: ast::Creation<'_>) -> ExprId {
        let node = creation.node;
        let name = creation
            .object_name()
            .map(|name| self.expression(Some(name)));
        if let Some(name) = name {
            self.expect(name, &Type::String, "an object's name");
        }

        let (ty, ends) = self.created(creation);
        let keyword = node.keyword_range();
        let rest = TextRange::new(node.range().end(), self.body.syntax.text_len());
        let variable = self
            .name_of_new(name, &ty, keyword)
            .filter(|_| self.body.conventions.is_script)
            .map(|(name, range)| self.name_object(name, range, &ty, rest));
        self.push(
            ExprKind::New {
                name,
                ends,
                variable,
            },
            ty,
            node.range(),
            keyword,
        )
    }

    pub(super) fn destroyed(&mut self, node: Node<'_>) -> ExprId {
        let id = self.expression(Some(node));
        if !self.scope.conforms(self.ty(id).flattened(), &Type::Element) {
            self.mismatch(id, None, "`destroy` needs objects");
        }
        self.note_destruction(id);
        id
    }

    pub(super) fn association(&mut self, token: Token<'_>) -> Option<AssociationId> {
        let scope = self.scope;
        let found = scope.model.association_named(&token.name());
        match found {
            Some(id) => self.typed.mentions.push((
                token.range(),
                scope[id]
                    .class
                    .map_or(Target::Association(id), Target::Class),
            )),
            None if scope.is_incomplete => {}
            None => {
                let nearest = nearest_name(
                    token.text,
                    scope.model.associations.iter().map(|it| it.name.as_str()),
                );
                self.unknown(
                    Code::UnknownName,
                    token,
                    format!("there is no association `{}`", token.text),
                    nearest,
                );
            }
        }
        found
    }

    pub(super) fn check_link(
        &mut self,
        association: &AssociationInfo,
        ends: &[LinkEnd],
        range: TextRange,
    ) {
        let scope = self.scope;
        let name = &association.name;
        if ends.len() != association.ends.len() {
            return self.error(
                Code::ArgumentCount,
                range,
                format!(
                    "`{name}` links {} objects, not {}",
                    association.ends.len(),
                    ends.len()
                ),
            );
        }
        for (index, (given, end)) in ends.iter().zip(&association.ends).enumerate() {
            if let Some(class) = end
                .class
                .filter(|&class| !self.fits(given.object, &Type::class(class)))
            {
                self.expect(
                    given.object,
                    &Type::class(class),
                    &format!("the end `{}` of `{name}`", end.name),
                );
            }
            let opposite = association
                .ends
                .get(usize::from(index == 0))
                .and_then(|end| end.roles.first());
            let wanted = opposite
                .filter(|_| ends.len() == 2)
                .map_or(&[][..], |&role| &scope[role].qualifiers);
            if wanted.len() != given.qualifiers.len() {
                let message = format!(
                    "this end of `{name}` is followed by {} qualifier values in braces, not {}",
                    wanted.len(),
                    given.qualifiers.len()
                );
                self.error(Code::ArgumentCount, self.typed[given.object].range, message);
            }
            for (&value, qualifier) in given.qualifiers.iter().zip(wanted) {
                self.expect(
                    value,
                    &qualifier.ty,
                    &format!("the qualifier `{}`", qualifier.name),
                );
            }
        }
    }

    pub(super) fn link_ends(
        &mut self,
        list: Option<ast::LinkEnds<'_>>,
        association: Option<AssociationId>,
    ) -> Box<[LinkEnd]> {
        let Some(list) = list else {
            return Box::default();
        };

        let mut ends = Vec::new();
        for end in list.ends() {
            let object = self.action(end.object);
            let values = end.qualifiers.into_iter();
            let qualifiers = values.map(|it| self.expression(Some(it))).collect();
            ends.push(LinkEnd { object, qualifiers });
        }

        if let Some(association) = association {
            self.check_link(&self.scope[association], &ends, list.node.range());
        }
        ends.into()
    }
}
