//! Where a body's tool lets a wrong collection kind or a missing cast pass, the typed tree spells the conversion out.

use ocl_model::CollectionKind;
use ocl_syntax::TextRange;
use ocl_workspace::Code;

use super::Inference;
use crate::{AnyOp, CollectionOp, ExprId, ExprKind, Reach, Type};

impl Inference<'_> {
    /// Like [`Inference::expect`]. It gives the expression to use in place of `id`.
    pub(super) fn coerce(&mut self, id: ExprId, wanted: &Type, role: &str) -> ExprId {
        let found = self.ty(id).clone();
        let is_possible = self.body.conventions.converts_implicitly
            && !wanted.has_error()
            && self.is_convertible(&found, wanted);
        let misfit = if is_possible {
            self.misfit(id, wanted)
        } else {
            None
        };
        let Some(misfit) = misfit.filter(|_| self.all_branches_convert(id, wanted)) else {
            self.expect(id, wanted, role);
            return id;
        };

        self.settle(id);
        let requirement = format!("{role} should be `{}`", self.scope.show(wanted));
        self.report(self.mismatch_as(Code::ImplicitConversion, misfit, Some(wanted), &requirement));

        let (Type::Collection(_, element), Type::Collection(kind, wanted)) = (&found, wanted)
        else {
            return self.cast(id, wanted);
        };
        let id = if self.scope.conforms(element, wanted) {
            id
        } else {
            self.cast_elements(id, element, wanted)
        };
        self.with_kind(id, *kind)
    }

    /// An iterator that is declared as a subclass of its elements, cast to that. Any other expression stays as it is.
    pub(super) fn as_declared(&mut self, id: ExprId) -> ExprId {
        match self.narrowed_type(id).cloned() {
            Some(declared) => self.cast(id, &declared),
            None => id,
        }
    }

    pub(super) fn narrowed_type(&self, id: ExprId) -> Option<&Type> {
        self.narrowed.get(&self.typed.variable_used(id)?)
    }

    pub(super) fn is_downcast(&self, found: &Type, wanted: &Type) -> bool {
        let is_single =
            wanted.element().is_none() && (wanted.as_class().is_some() || *found == Type::Any);
        is_single && self.scope.conforms(wanted, found)
    }

    fn is_convertible(&self, found: &Type, wanted: &Type) -> bool {
        let fits =
            |found, wanted| self.scope.conforms(found, wanted) || self.is_downcast(found, wanted);
        match (found, wanted) {
            (Type::Collection(_, found), Type::Collection(_, wanted)) => fits(found, wanted),
            _ => fits(found, wanted),
        }
    }

    /// The type of an `if` may be wide enough to cast from, though one of its branches can never fit.
    fn all_branches_convert(&self, id: ExprId, wanted: &Type) -> bool {
        match self.typed[id].kind {
            ExprKind::If {
                then, otherwise, ..
            } => {
                self.all_branches_convert(then, wanted)
                    && otherwise.is_none_or(|it| self.all_branches_convert(it, wanted))
            }
            ExprKind::Let { body, .. } => self.all_branches_convert(body, wanted),
            _ => self.is_convertible(self.ty(id), wanted),
        }
    }

    fn cast(&mut self, id: ExprId, wanted: &Type) -> ExprId {
        let nowhere = TextRange::empty(self.typed[id].range.end());
        let ty = self.push(ExprKind::Type, Type::meta(wanted.clone()), nowhere, nowhere);
        self.implicit_call(id, AnyOp::AsType.name(), &[ty])
    }

    fn cast_elements(&mut self, source: ExprId, element: &Type, wanted: &Type) -> ExprId {
        let range = self.typed[source].range;
        let nowhere = TextRange::empty(range.end());
        let variable = self.implicit_iterator(element.clone(), TextRange::default());
        let each = self.implicit_use(variable, nowhere);
        let body = self.cast(each, wanted);
        self.collect_over(source, variable, body, Reach::default(), range, nowhere)
    }

    pub(super) fn with_kind(&mut self, id: ExprId, wanted: CollectionKind) -> ExprId {
        if self
            .ty(id)
            .collection_kind()
            .is_some_and(|kind| kind.conforms_to(wanted))
        {
            return id;
        }

        let op = match wanted.concrete() {
            CollectionKind::OrderedSet => CollectionOp::AsOrderedSet,
            CollectionKind::Sequence => CollectionOp::AsSequence,
            CollectionKind::Bag => CollectionOp::AsBag,
            _ => CollectionOp::AsSet,
        };
        self.implicit_call(id, op.name(), &[])
    }

    fn implicit_call(&mut self, source: ExprId, name: &str, arguments: &[ExprId]) -> ExprId {
        let Some((operation, ty)) = self.apply(source, name, arguments) else {
            return source;
        };
        let range = self.typed[source].range;
        let kind = ExprKind::Library {
            source,
            operation,
            arguments: arguments.into(),
            reach: Reach::default(),
        };
        self.push(kind, ty, range, TextRange::empty(range.end()))
    }
}
