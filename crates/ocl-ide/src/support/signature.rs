//! An operation's signature as it reads at one call, with the source's types filled in.

use std::ops::Range;

use ocl_semantics::{
    Bindings, Form, LibraryOperation, OperationId, Scope, Target, Type, Typed, Variable,
    VariableKind,
};
use ocl_workspace::{Db, locate};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signature {
    /// `name(parameter : Type) : Result`
    pub label: String,
    /// Byte ranges in the label. An iterator has its variable, any accumulator, and its body.
    pub parameters: Vec<Range<usize>>,
    pub documentation: Option<Documentation>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Documentation {
    /// From a user's model.
    Text(String),
    /// From the library.
    Markdown(String),
}

impl Documentation {
    pub(crate) fn of(db: &dyn Db, scope: &Scope, target: Target) -> Option<Documentation> {
        Some(match target {
            Target::LibraryOperation(operation) => {
                Documentation::Markdown(operation.documentation.clone())
            }
            Target::LibraryType(ty) => Documentation::Markdown(ty.documentation.clone()),
            _ => Documentation::Text(locate(db, scope.origin(target)?)?.documentation?.into()),
        })
    }
}

impl Signature {
    /// Each parameter comes with the separator before it.
    fn new(
        name: &str,
        parameters: impl Iterator<Item = (&'static str, String)>,
        result: Option<String>,
    ) -> Signature {
        let mut label = format!("{name}(");
        let mut ranges = Vec::new();
        for (separator, parameter) in parameters {
            if !ranges.is_empty() {
                label += separator;
            }
            ranges.push(label.len()..label.len() + parameter.len());
            label += &parameter;
        }
        label += &result.map_or(")".to_owned(), |result| format!(") : {result}"));
        Signature {
            label,
            parameters: ranges,
            documentation: None,
        }
    }

    pub(crate) fn of_operation(scope: &Scope, source: &Type, id: OperationId) -> Signature {
        let operation = &scope[id];
        let show = |ty| scope.show(&scope.feature_type(source, &operation.owner, ty));
        let parameters = operation
            .parameters
            .iter()
            .map(|it| (", ", format!("{} : {}", it.name, show(&it.ty))));
        Signature::new(
            &operation.name,
            parameters,
            operation.result.as_ref().map(show),
        )
    }

    pub(crate) fn of_function(
        scope: &Scope,
        typed: &Typed,
        function: &Variable,
    ) -> Option<Signature> {
        let VariableKind::Function { parameters } = &function.kind else {
            return None;
        };
        let shown = parameters.iter().map(|&id| {
            (
                ", ",
                format!("{} : {}", typed[id].name, scope.show(&typed[id].ty)),
            )
        });
        Some(Signature::new(
            &function.name,
            shown,
            Some(scope.show(&function.ty)),
        ))
    }

    pub(crate) fn of_library(
        scope: &Scope,
        source: &Type,
        operation: &LibraryOperation,
        bindings: &Bindings<'_>,
    ) -> Signature {
        let show = |pattern| bindings.show(scope, pattern);
        let mut parameters = Vec::new();
        let mut separator = ", ";
        if let Form::Iterator {
            allows_several,
            has_accumulator,
        } = operation.form
        {
            let element = scope.show(source.element().unwrap_or(source));
            let more = if allows_several { ", ..." } else { "" };
            parameters.push(("", format!("x : {element}{more}")));
            if has_accumulator {
                parameters.push(("; ", "accumulator : U = initial".to_owned()));
            }
            separator = " | ";
        }
        for (name, ty) in &operation.parameters {
            parameters.push((separator, format!("{name} : {}", show(ty))));
        }

        let result = show(&operation.result);
        Signature::new(operation.name, parameters.into_iter(), Some(result))
    }
}
