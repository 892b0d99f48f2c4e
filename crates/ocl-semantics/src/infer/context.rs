//! Matches a body's context against the model: the type of `self`, and the operation or property that it names.

use std::sync::Arc;

use ocl_model::{
    Context, Ident, Member, Parameter, Reference, Signature, Site, TypeRef, lower_type,
};
use ocl_syntax::Node;
use ocl_workspace::{Code, nearest_name};

use crate::model::{Fault, Notes, type_parameters};
use crate::scope::note_repeated_names;
use crate::{OperationId, Place, Scope, Target, Type, TypeParameter};

#[derive(Debug, Clone, Default)]
pub struct ResolvedContext {
    pub self_type: Option<Type>,
    /// The operation or property that the context names.
    pub subject: Option<Target>,
    /// The context names an operation or property that was not found.
    pub(crate) lacks_subject: bool,
    pub variables: Vec<Type>,
    pub parameters: Vec<Type>,
    /// The operation's result type or the property's type.
    pub(crate) result: Option<Type>,
    pub(crate) type_parameters: Vec<Arc<TypeParameter>>,
    /// The parameters that are written without their type, by their positions.
    pub(crate) untyped: Vec<(usize, Ident)>,
}

impl Scope {
    pub fn resolve_context(&self, context: &Context) -> ResolvedContext {
        self.resolve_context_noting(context, &mut Notes::default())
    }

    /// What a `TYPE` node stands for outside any package, if it resolves there.
    pub fn type_written_as(&self, node: Node<'_>) -> Option<Type> {
        let written = lower_type(node, &mut |name| Ident {
            text: name.name(),
            site: Site(0),
        });
        let ty = self
            .model
            .resolve_type(&self.place(&[]), &written, &mut Notes::default());
        (!ty.has_error()).then_some(ty)
    }

    pub(crate) fn resolve_context_noting(
        &self,
        context: &Context,
        notes: &mut Notes,
    ) -> ResolvedContext {
        let place = self.place(&context.package);
        let mut resolved = ResolvedContext::default();
        if let Some(owner) = &context.owner {
            let owner = self.model.resolve_type(&place, owner, notes);
            if let Some(class) = owner.as_class() {
                resolved.type_parameters = self[class].type_parameters.clone();
            }
            resolved.self_type = Some(with_own_parameters(owner, &resolved.type_parameters));
        }

        if let Member::Operation(signature) = &context.member {
            let own = type_parameters(&self.model, &place, &signature.type_parameters, notes);
            resolved.type_parameters.extend(own);
        }
        let visible = resolved.type_parameters.clone();
        let place = Place {
            type_parameters: &visible,
            ..place
        };
        resolved.variables = self.parameter_types(&place, &context.variables, notes);

        match &context.member {
            Member::Operation(signature) => {
                if context.owner.is_none() {
                    let parameters = context.variables.iter().chain(&signature.parameters);
                    note_repeated_names(parameters, notes);
                }
                self.match_operation(&place, signature, &mut resolved, notes);
            }
            Member::Property(name, ty) => {
                self.match_property(&place, name, ty.as_ref(), &mut resolved, notes)
            }
            Member::Trigger(name) => self.match_trigger(name, &mut resolved),
            Member::None | Member::State(_) => {}
        }
        resolved
    }

    fn parameter_types(
        &self,
        place: &Place<'_>,
        parameters: &[Parameter],
        notes: &mut Notes,
    ) -> Vec<Type> {
        parameters
            .iter()
            .map(|it| self.model.declared_type(place, &it.name, &it.ty, notes))
            .collect()
    }

    fn is_declared_at(&self, target: Target, name: &Ident) -> bool {
        self.origin(target)
            .is_some_and(|origin| origin.file == self.file && origin.site == name.site)
    }

    fn match_trigger(&self, name: &str, resolved: &mut ResolvedContext) {
        let owner = resolved.self_type.as_ref();
        let operation = owner.and_then(|owner| self.operations_named(owner, name).next());
        let Some(id) = operation else {
            resolved.result = Some(Type::Error);
            return;
        };
        resolved.subject = Some(Target::Operation(id));
        resolved.result = self[id].result.clone();
    }

    fn match_property(
        &self,
        place: &Place<'_>,
        name: &Ident,
        ty: Option<&TypeRef>,
        resolved: &mut ResolvedContext,
        notes: &mut Notes,
    ) {
        let written = ty.map(|ty| self.model.resolve_type(place, ty, notes));
        resolved.result = Some(written.clone().unwrap_or(Type::Error));
        let Some(owner) = &resolved.self_type else {
            return;
        };

        let own = self
            .properties_named(owner, &name.text)
            .find(|&id| self.is_declared_at(Target::Property(id), name));
        let Some(id) = own.or_else(|| self.property_named(owner, &name.text)) else {
            resolved.lacks_subject = true;
            let known = self
                .properties_near(owner, &name.text)
                .into_iter()
                .map(Target::Property);
            return self.note_missing(owner, Code::UnknownProperty, name, known, notes);
        };
        notes.mention(name.site, Target::Property(id));
        resolved.subject = Some(Target::Property(id));

        let declared = self.feature_type(owner, &self[id].owner, &self[id].ty);
        match written {
            Some(written) if self.disagree(&written, &declared) => {
                let fault = self.mismatch(name, "has type", &declared, &written);
                notes.fault(name.site, fault);
            }
            Some(_) => {}
            None => resolved.result = Some(declared),
        }
    }

    fn note_missing(
        &self,
        owner: &Type,
        code: Code,
        name: &Ident,
        known: impl Iterator<Item = Target>,
        notes: &mut Notes,
    ) {
        if self.may_hide_features(owner) {
            return;
        }
        let noun = if code == Code::UnknownProperty {
            "property"
        } else {
            "operation"
        };
        let mut message = format!("`{}` has no {noun} `{}`", self.show(owner), name.text);
        let nearest = nearest_name(&name.text, known.map(|it| self.name(it)));
        if nearest.is_none() {
            let parameters = if code == Code::UnknownProperty {
                ""
            } else {
                "(...)"
            };
            message += &format!(
                "; declare it in the model, or define it under `context {}` with `def: {}{parameters} : Type = ...`",
                self.show(owner),
                name.text
            );
        }
        notes.fault(name.site, Fault::new(code, message).suggesting(nearest));
    }

    /// Many authors repeat a collection's kind loosely, so only the elements must be related.
    fn disagree(&self, written: &Type, declared: &Type) -> bool {
        if self.rules.repeats_signatures {
            return !self.conforms(written, declared) || !self.conforms(declared, written);
        }
        if let (Type::Collection(_, written), Type::Collection(_, declared)) = (written, declared) {
            return self.disagree(written, declared);
        }
        !self.conforms(written, declared) && !self.conforms(declared, written)
    }

    fn mismatch(&self, name: &Ident, verb: &str, declared: &Type, written: &Type) -> Fault {
        let message = format!(
            "in the model `{}` {verb} `{}`, not `{}`",
            name.text,
            self.show(declared),
            self.show(written)
        );
        Fault::new(Code::TypeMismatch, message)
    }

    fn match_operation(
        &self,
        place: &Place<'_>,
        signature: &Signature,
        resolved: &mut ResolvedContext,
        notes: &mut Notes,
    ) {
        let name = &signature.name;
        resolved.parameters = self.parameter_types(place, &signature.parameters, notes);
        if let Some(result) = &signature.result {
            resolved.result = Some(self.model.resolve_type(place, result, notes));
        }
        let Some(owner) = &resolved.self_type else {
            return;
        };

        let Some(id) = self.best_overload(owner, name, &resolved.parameters) else {
            resolved.lacks_subject = true;
            resolved.result.get_or_insert(Type::Error);
            let known = self
                .operations_near(owner, &name.text)
                .into_iter()
                .map(Target::Operation);
            return self.note_missing(owner, Code::UnknownOperation, name, known, notes);
        };
        notes.mention(name.site, Target::Operation(id));
        resolved.subject = Some(Target::Operation(id));

        let declared: Vec<Type> = self.declared_parameters(owner, id).collect();
        for (index, (parameter, ty)) in signature.parameters.iter().zip(declared).enumerate() {
            if let Some(name) = lone_name(parameter)
                && resolved.parameters[index] == Type::Error
            {
                let right = format!("{} : {}", name.text, self.spell(&ty));
                let fault = Fault::rewrite(Code::UnknownType, "a parameter needs its type", right);
                notes.faults.retain(|(site, _)| *site != name.site);
                notes.fault(name.site, fault);
                resolved.parameters[index] = ty;
                resolved.untyped.push((index, name.clone()));
            }
        }
        if !resolved.untyped.is_empty() {
            resolved.result.get_or_insert(Type::Error);
            return;
        }

        let operation = &self[id];
        let needs_declarer =
            self.rules.repeats_signatures && self.notation.contexts_name_declaring_class;
        if needs_declarer && operation.owner.as_class() != owner.as_class() {
            let message = format!(
                "`{}` inherits `{}`, and USE needs the class that declares it here: `{}`",
                self.show(owner),
                name.text,
                self.show(&operation.owner)
            );
            return notes.fault(name.site, Fault::new(Code::UnknownOperation, message));
        }

        let declared = operation.result.as_ref();
        let declared = declared.map(|ty| self.feature_type(owner, &operation.owner, ty));
        let mut fault = self.parameter_fault(owner, signature, &resolved.parameters, id);
        if fault.is_none() {
            let of_result = self.result_fault(name, resolved.result.as_ref(), declared.as_ref());
            fault = of_result.map(|fault| (name.site, fault));
        }
        if let Some((site, fault)) = fault {
            notes.fault(
                site,
                fault.related_to(operation.origin, "the operation in the model"),
            );
        }
        resolved.result = resolved.result.take().or(declared);
    }

    /// The types of an operation's parameters, as `owner` inherits them.
    fn declared_parameters(&self, owner: &Type, id: OperationId) -> impl Iterator<Item = Type> {
        let parameters = self[id].parameters.iter();
        parameters.map(move |it| self.feature_type(owner, &self[id].owner, &it.ty))
    }

    /// The operation of this name that comes nearest to having these parameters.
    fn best_overload(&self, owner: &Type, name: &Ident, written: &[Type]) -> Option<OperationId> {
        let distance = |&id: &OperationId| {
            let declared = || self.declared_parameters(owner, id).zip(written);
            if self[id].parameters.len() != written.len() {
                4
            } else if self.is_declared_at(Target::Operation(id), name) {
                0
            } else if declared().all(|(declared, written)| declared == *written) {
                1
            } else if declared().all(|(declared, written)| !self.disagree(written, &declared)) {
                2
            } else {
                3
            }
        };
        self.operations_named(owner, &name.text)
            .min_by_key(distance)
    }

    fn parameter_fault(
        &self,
        owner: &Type,
        signature: &Signature,
        written: &[Type],
        id: OperationId,
    ) -> Option<(Site, Fault)> {
        if written.len() != self[id].parameters.len() {
            let message = format!(
                "in the model this operation is `{}`",
                self.show_operation(id)
            );
            return Some((
                signature.name.site,
                Fault::new(Code::ArgumentCount, message),
            ));
        }

        for (index, declared) in self.declared_parameters(owner, id).enumerate() {
            let name = &signature.parameters[index].name;
            if self.disagree(&written[index], &declared) {
                let fault = self.mismatch(name, "has type", &declared, &written[index]);
                return Some((name.site, fault));
            }

            let model_name = &self[id].parameters[index].name;
            if self.rules.repeats_signatures && name.text != *model_name {
                let message = format!(
                    "in the model this parameter is named `{model_name}`, and USE needs the same name here"
                );
                return Some((name.site, Fault::new(Code::UnknownName, message)));
            }
        }
        None
    }

    fn result_fault(
        &self,
        name: &Ident,
        written: Option<&Type>,
        declared: Option<&Type>,
    ) -> Option<Fault> {
        let is_constructor = |result: &Type| {
            result
                .as_class()
                .is_some_and(|class| self[class].name == name.text)
        };
        let message = match (written, declared) {
            (Some(written), Some(declared)) if self.disagree(written, declared) => {
                return Some(self.mismatch(name, "returns", declared, written));
            }
            (Some(written), None) if !written.is_undefined() && !written.has_error() => {
                format!("in the model `{}` has no result", name.text)
            }
            (None, Some(declared))
                if self.rules.repeats_signatures && !is_constructor(declared) =>
            {
                format!(
                    "in the model `{}` returns `{}`, and USE needs that repeated here",
                    name.text,
                    self.show(declared)
                )
            }
            _ => return None,
        };
        Some(Fault::new(Code::TypeMismatch, message))
    }

    /// `name(parameter : Type) : Result`
    pub fn show_operation(&self, id: OperationId) -> String {
        let operation = &self[id];
        let parameters: Vec<String> = operation
            .parameters
            .iter()
            .map(|it| format!("{} : {}", it.name, self.show(&it.ty)))
            .collect();

        let mut shown = format!("{}({})", operation.name, parameters.join(", "));
        if let Some(result) = &operation.result {
            shown += &format!(" : {}", self.show(result));
        }
        shown
    }
}

/// A parameter may be only a type. One word in lower case is more likely only a name.
fn lone_name(parameter: &Parameter) -> Option<&Ident> {
    let TypeRef::Named(Reference::Path(path), _) = &parameter.ty else {
        return None;
    };
    let [word] = &path[..] else {
        return None;
    };
    let is_name = word.text.starts_with(char::is_lowercase)
        && ocl_syntax::ocl_type_name(&word.text).is_none();
    (parameter.name.text.is_empty() && is_name).then_some(word)
}

/// Inside a generic class, `self` has the class's own parameters as its arguments.
fn with_own_parameters(owner: Type, parameters: &[Arc<TypeParameter>]) -> Type {
    match owner {
        Type::Class(class, None) if !parameters.is_empty() => {
            let arguments = parameters.iter().cloned().map(Type::Parameter).collect();
            Type::Class(class, Some(Arc::new(arguments)))
        }
        _ => owner,
    }
}
