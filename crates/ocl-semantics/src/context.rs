//! Matches a body's context against the model: the type of `self`, and the operation or property that it names.

use std::sync::Arc;

use ocl_model::{Context, Ident, Member, Parameter, Signature, TypeRef};

use crate::model::{Fault, Notes, type_parameters};
use crate::{OperationId, Place, Scope, Target, Type, TypeParameter};
use ocl_workspace::{Code, nearest_name};

#[derive(Debug, Clone, Default)]
pub struct ResolvedContext {
    pub self_type: Option<Type>,
    /// The operation or property that the context names.
    pub subject: Option<Target>,
    pub variables: Vec<Type>,
    pub parameters: Vec<Type>,
    /// The operation's result type or the property's type.
    pub(crate) result: Option<Type>,
    pub(crate) type_parameters: Vec<Arc<TypeParameter>>,
}

/// A joint action, an event or a `def` has no declaration in the model that would be checked for this.
pub(crate) fn note_repeated_names<'a>(
    parameters: impl Iterator<Item = &'a Parameter>,
    notes: &mut Notes,
) {
    let mut seen = rustc_hash::FxHashSet::default();
    for Ident { text, site } in parameters
        .map(|it| &it.name)
        .filter(|it| !it.text.is_empty() && !seen.insert(&it.text))
    {
        notes.fault(
            *site,
            Fault::new(
                Code::DuplicateName,
                format!("there is already a parameter `{text}`"),
            ),
        );
    }
}

impl Scope {
    pub fn resolve_context(&self, context: &Context) -> ResolvedContext {
        self.resolve_context_noting(context, &mut Notes::default())
    }

    pub(crate) fn resolve_context_noting(
        &self,
        context: &Context,
        notes: &mut Notes,
    ) -> ResolvedContext {
        let place = self.place(&context.package);
        let mut resolved = ResolvedContext::default();
        let owner = context
            .owner
            .as_ref()
            .map(|owner| self.model.resolve_type(&place, owner, notes));
        if let Some(class) = owner.as_ref().and_then(Type::as_class) {
            resolved
                .type_parameters
                .clone_from(&self[class].type_parameters);
        }
        let arguments: Vec<Type> = resolved
            .type_parameters
            .iter()
            .cloned()
            .map(Type::Parameter)
            .collect();
        resolved.self_type = match owner {
            Some(Type::Class(class, None)) if !arguments.is_empty() => {
                Some(Type::Class(class, Some(Arc::new(arguments))))
            }
            owner => owner,
        };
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
                    note_repeated_names(
                        context.variables.iter().chain(&signature.parameters),
                        notes,
                    );
                }
                self.match_operation(&place, signature, &mut resolved, notes)
            }
            Member::Property(name, ty) => {
                self.match_property(&place, name, ty.as_ref(), &mut resolved, notes)
            }
            Member::Trigger(name) => {
                let operation = resolved
                    .self_type
                    .as_ref()
                    .and_then(|owner| self.operations_named(owner, name).next());
                resolved.subject = operation.map(Target::Operation);
                resolved.result = operation.map_or(Some(Type::Error), |id| self[id].result.clone());
            }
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
            .map(|parameter| self.model.resolve_type(place, &parameter.ty, notes))
            .collect()
    }

    /// Whether a feature that cannot be found may exist all the same.
    pub(crate) fn may_hide_features(&self, ty: &Type) -> bool {
        // What a model file lacks can only be a supertype, but a constraint file may lack `def`s.
        let may_lack_definitions =
            self.is_incomplete && self.format != ocl_model::Format::Xml && ty.element().is_none();
        *ty == Type::Error
            || may_lack_definitions
            || ty.classes().iter().any(|&class| self[class].is_open)
    }

    /// Like [`Scope::may_hide_features`], for one name.
    pub(crate) fn may_hide_feature(&self, ty: &Type, name: &str) -> bool {
        // A missing profile would have given the metaclasses that it extends such a role.
        self.may_hide_features(ty) || (self.may_lack_types && name.starts_with("extension_"))
    }

    /// Whether a name that stands alone, and that no implicit source may hide, may exist all the same.
    pub(crate) fn may_hide_name(&self, name: &str) -> bool {
        let may_be_type = self.may_lack_types && name.starts_with(char::is_uppercase);
        may_be_type || (self.is_incomplete && name != "self")
    }

    fn is_declared_at(&self, target: Target, name: &Ident) -> bool {
        self.origin(target)
            .is_some_and(|origin| origin.file == self.file && origin.site == name.site)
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
            if !self.may_hide_features(owner) {
                let known = self.properties_of(owner);
                let fault = Fault::new(
                    Code::UnknownProperty,
                    format!("`{}` has no property `{}`", self.show(owner), name.text),
                );
                notes.fault(
                    name.site,
                    fault.suggesting(nearest_name(
                        &name.text,
                        known.iter().map(|&id| self[id].name.as_str()),
                    )),
                );
            }
            return;
        };
        notes.mention(name.site, Target::Property(id));
        resolved.subject = Some(Target::Property(id));
        let declared = self.feature_type(owner, &self[id].owner, &self[id].ty);
        match written {
            Some(written) if self.disagree(&written, &declared) => notes.fault(
                name.site,
                self.mismatch(name, "has type", &declared, &written),
            ),
            Some(_) => {}
            None => resolved.result = Some(declared),
        }
    }

    /// Many authors repeat a collection's kind loosely, so only the elements must be related.
    fn disagree(&self, written: &Type, declared: &Type) -> bool {
        match (written, declared) {
            _ if self.rules.repeats_signatures => {
                !(self.conforms(written, declared) && self.conforms(declared, written))
            }
            (Type::Collection(_, written), Type::Collection(_, declared)) => {
                self.disagree(written, declared)
            }
            _ => !self.conforms(written, declared) && !self.conforms(declared, written),
        }
    }

    fn mismatch(&self, name: &Ident, verb: &str, declared: &Type, written: &Type) -> Fault {
        let (declared, written) = (self.show(declared), self.show(written));
        Fault::new(
            Code::TypeMismatch,
            format!(
                "in the model `{}` {verb} `{declared}`, not `{written}`",
                name.text
            ),
        )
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
        resolved.result = signature
            .result
            .as_ref()
            .map(|ty| self.model.resolve_type(place, ty, notes));
        let Some(owner) = &resolved.self_type else {
            return;
        };
        let named = self.operations_named(owner, &name.text);
        let types_of = |id: OperationId| {
            self[id]
                .parameters
                .iter()
                .map(move |it| self.feature_type(owner, &self[id].owner, &it.ty))
        };
        let has_arity = |id: &OperationId| self[*id].parameters.len() == resolved.parameters.len();
        let is_exact = |id: &OperationId| types_of(*id).eq(resolved.parameters.iter().cloned());
        let is_near = |id: &OperationId| {
            has_arity(id)
                && types_of(*id)
                    .zip(&resolved.parameters)
                    .all(|(a, b)| !self.disagree(b, &a))
        };
        let best = (named
            .clone()
            .find(|&id| has_arity(&id) && self.is_declared_at(Target::Operation(id), name)))
        .or_else(|| named.clone().find(is_exact))
        .or_else(|| named.clone().find(is_near))
        .or_else(|| named.clone().find(has_arity))
        .or_else(|| named.clone().next());
        let Some(id) = best else {
            if !self.may_hide_features(owner) {
                let known = self.operations_of(owner);
                let fault = Fault::new(
                    Code::UnknownOperation,
                    format!("`{}` has no operation `{}`", self.show(owner), name.text),
                );
                notes.fault(
                    name.site,
                    fault.suggesting(nearest_name(
                        &name.text,
                        known.iter().map(|&id| self[id].name.as_str()),
                    )),
                );
            }
            resolved.result.get_or_insert(Type::Error);
            return;
        };
        notes.mention(name.site, Target::Operation(id));
        resolved.subject = Some(Target::Operation(id));
        if self.rules.repeats_signatures
            && self.format == ocl_model::Format::Use
            && self[id].owner.as_class() != owner.as_class()
        {
            let message = format!(
                "`{}` inherits `{}`, and USE needs the class that declares it here: `{}`",
                self.show(owner),
                name.text,
                self.show(&self[id].owner)
            );
            notes.fault(name.site, Fault::new(Code::UnknownOperation, message));
            return;
        }
        let declared = self[id]
            .result
            .as_ref()
            .map(|ty| self.feature_type(owner, &self[id].owner, ty));
        let fault = self.parameter_fault(
            signature,
            &resolved.parameters,
            id,
            &types_of(id).collect::<Vec<_>>(),
        );
        let fault = fault.or_else(|| {
            Some((
                name.site,
                self.result_fault(name, resolved.result.as_ref(), declared.as_ref())?,
            ))
        });
        notes.faults.extend(fault.map(|(site, fault)| {
            (
                site,
                fault.related_to(self[id].origin, "the operation in the model"),
            )
        }));
        resolved.result = resolved.result.take().or(declared);
    }

    fn parameter_fault(
        &self,
        signature: &Signature,
        written: &[Type],
        id: OperationId,
        declared: &[Type],
    ) -> Option<(ocl_model::Site, Fault)> {
        if written.len() != declared.len() {
            let message = format!(
                "in the model this operation is `{}`",
                self.show_operation(id)
            );
            return Some((
                signature.name.site,
                Fault::new(Code::ArgumentCount, message),
            ));
        }
        signature.parameters.iter().enumerate().find_map(|(index, Parameter { name, .. })| {
            let model_name = &self[id].parameters[index].name;
            if self.disagree(&written[index], &declared[index]) {
                return Some((name.site, self.mismatch(name, "has type", &declared[index], &written[index])));
            }
            let message = || {
                format!(
                    "in the model this parameter is named `{model_name}`, and USE needs the same name here"
                )
            };
            (self.rules.repeats_signatures && name.text != *model_name)
                .then(|| (name.site, Fault::new(Code::UnknownName, message())))
        })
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
            (Some(written), Some(declared)) => {
                return self
                    .disagree(written, declared)
                    .then(|| self.mismatch(name, "returns", declared, written));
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
        Some(Fault::new(Code::TypeMismatch, message).error_if(self.rules.repeats_signatures))
    }

    /// `name(parameter : Type) : Result`
    pub fn show_operation(&self, id: OperationId) -> String {
        let operation = &self[id];
        let parameters: Vec<String> = operation
            .parameters
            .iter()
            .map(|it| format!("{} : {}", it.name, self.show(&it.ty)))
            .collect();
        let result = operation
            .result
            .as_ref()
            .map(|ty| format!(" : {}", self.show(ty)))
            .unwrap_or_default();
        format!("{}({}){result}", operation.name, parameters.join(", "))
    }
}
