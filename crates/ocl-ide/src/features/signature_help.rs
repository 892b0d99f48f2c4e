//! The overloads of the call that the cursor is in.

use ocl_semantics::{Form, Scope, Target, Type};
use ocl_syntax::ast::{ArgumentList, Call};
use ocl_syntax::{TextSize, Token};
use ocl_workspace::{Db, File};

use crate::support::enclosing::TokenInTree;
use crate::support::probe::Probe;
use crate::support::signature::{Documentation, Signature};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active_signature: usize,
    pub active_parameter: usize,
}

struct Overload {
    /// `None` for a `let` function.
    target: Option<Target>,
    signature: Signature,
}

pub(crate) fn signature_help(db: &dyn Db, file: File, offset: TextSize) -> Option<SignatureHelp> {
    let probe = Probe::new(db, file, offset)?;
    let spot = TokenInTree::at(probe.root(), probe.cursor)?;
    if spot.token.kind.is_comment() {
        return None;
    }

    let mut around = spot.ancestors.into_iter();
    let list = around.find_map(ArgumentList::cast)?;
    let call = Call::new(around.next()?);
    let overloads = overloads(&probe, &call, &call.name?.name());
    let first = overloads.first()?;
    let active_parameter = match first.target {
        Some(Target::LibraryOperation(it)) if it.is_iterator() => {
            iterator_part(list, probe.cursor, &first.signature)
        }
        _ => list.commas().filter(|it| it.offset < probe.cursor).count(),
    };

    let resolved = probe.target(call.name?);
    let fits = |it: &Overload| it.signature.parameters.len() > active_parameter;
    let chosen = overloads
        .iter()
        .position(|it| fits(it) && it.target == resolved);
    let active_signature = chosen.or_else(|| overloads.iter().position(fits));

    let mut signatures = Vec::new();
    for Overload {
        target,
        mut signature,
    } in overloads
    {
        signature.documentation = target.and_then(|it| Documentation::of(db, probe.scope, it));
        signatures.push(signature);
    }
    Some(SignatureHelp {
        signatures,
        active_signature: active_signature.unwrap_or(0),
        active_parameter,
    })
}

/// With no `|`, what is being written is the body of an implicit iterator.
fn iterator_part(list: ArgumentList<'_>, cursor: TextSize, signature: &Signature) -> usize {
    let is_passed = |token: Option<Token<'_>>| token.is_some_and(|it| it.offset < cursor);
    if is_passed(list.pipe()) || !list.has_variables() {
        signature.parameters.len() - 1
    } else {
        usize::from(is_passed(list.semicolon()))
    }
}

fn overloads(probe: &Probe<'_>, call: &Call<'_>, name: &str) -> Vec<Overload> {
    let mut sources: Vec<Type> = Vec::new();
    if call.source.is_some() {
        if let Some(receiver) = probe.receiver(call) {
            sources.extend(receiver.denoted().cloned());
            sources.push(receiver);
        }
    } else if call.is_qualified {
        let path: Vec<_> = call.prefix().map(Token::name).collect();
        sources.extend(probe.type_at_path(&path));
    } else {
        for variable in probe.variables().filter(|it| it.name == name) {
            if let Some(signature) = Signature::of_function(probe.scope, &probe.typed, variable) {
                return vec![Overload {
                    target: None,
                    signature,
                }];
            }
        }
        sources.extend(probe.implicit_sources().cloned());
        // A data type's constructor has the type's name.
        sources.extend(probe.type_at_path(&[name.into()]));
    }

    let mut found = sources.iter().map(|it| overloads_of(probe.scope, it, name));
    found.find(|it| !it.is_empty()).unwrap_or_default()
}

fn overloads_of(scope: &Scope, source: &Type, name: &str) -> Vec<Overload> {
    let mut overloads: Vec<Overload> = Vec::new();
    let mut add = |target, signature: Signature| {
        // The same parameters again are those of an operation that an earlier one overrides.
        let is_same = |it: &Overload| without_result(&it.signature) == without_result(&signature);
        if !overloads.iter().any(is_same) {
            overloads.push(Overload {
                target: Some(target),
                signature,
            });
        }
    };

    for id in scope.operations_named(source, name) {
        add(
            Target::Operation(id),
            Signature::of_operation(scope, source, id),
        );
    }
    for (operation, bindings) in scope.library_operations(source, name) {
        if operation.form != Form::Property {
            let signature = Signature::of_library(scope, source, operation, &bindings);
            add(Target::LibraryOperation(operation), signature);
        }
    }
    overloads
}

fn without_result(signature: &Signature) -> &str {
    let end = signature.parameters.last().map_or(0, |last| last.end);
    &signature.label[..end]
}
