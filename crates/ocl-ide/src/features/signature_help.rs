//! The overloads of the call that the cursor is in.

use ocl_semantics::{Form, Scope, Target, Type};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::Call;
use ocl_syntax::{Node, TextSize, Token};
use ocl_workspace::{Db, File};

use crate::support::enclosing::Spot;
use crate::support::probe::Probe;
use crate::support::signature::{Documentation, Signature};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active_signature: usize,
    pub active_parameter: usize,
}

type Overloads = Vec<(Option<Target>, Signature)>;

pub(crate) fn signature_help(db: &dyn Db, file: File, offset: TextSize) -> Option<SignatureHelp> {
    let probe = Probe::new(db, file, offset)?;
    let spot = Spot::at(probe.root(), probe.cursor).filter(|spot| !spot.token.kind.is_comment())?;
    let pair = spot
        .ancestors
        .windows(2)
        .find(|pair| pair[0].kind() == ARG_LIST)?;
    let (list, call) = (pair[0], Call::new(pair[1]));
    let overloads = overloads(&probe, &call, &call.name?.name());
    let active_parameter = match overloads.first()? {
        (Some(Target::LibraryOperation(it)), signature) if it.is_iterator() => {
            iterator_part(list, probe.cursor, signature)
        }
        _ => list
            .tokens()
            .filter(|token| token.kind == COMMA && token.offset < probe.cursor)
            .count(),
    };
    let resolved = probe.target(call.name?);
    let fitting = || {
        overloads
            .iter()
            .enumerate()
            .filter(|(_, it)| it.1.parameters.len() > active_parameter)
    };
    let active_signature = fitting()
        .find(|(_, it)| it.0 == resolved)
        .or(fitting().next())
        .map_or(0, |it| it.0);
    let documented = overloads.into_iter().map(|(target, signature)| Signature {
        documentation: target.and_then(|target| Documentation::of(db, probe.scope, target)),
        ..signature
    });
    Some(SignatureHelp {
        signatures: documented.collect(),
        active_signature,
        active_parameter,
    })
}

/// With no `|`, what is being written is the body of an implicit iterator.
fn iterator_part(list: Node<'_>, cursor: TextSize, signature: &Signature) -> usize {
    let is_passed = |kind| list.token(kind).is_some_and(|token| token.offset < cursor);
    let has_variables = list
        .children()
        .any(|child| matches!(child.kind(), VARIABLE | ACCUMULATOR));
    let body = signature.parameters.len() - 1;
    if is_passed(PIPE) || !has_variables {
        body
    } else {
        usize::from(is_passed(SEMICOLON))
    }
}

fn overloads(probe: &Probe<'_>, call: &Call<'_>, name: &str) -> Overloads {
    let path: Vec<_> = call.prefix().map(Token::name).collect();
    let sources: Vec<Type> = if call.source.is_some() {
        probe
            .receiver(call)
            .into_iter()
            .flat_map(|ty| [ty.denoted().cloned(), Some(ty)])
            .flatten()
            .collect()
    } else if call.is_qualified {
        Vec::from_iter(probe.type_at_path(&path))
    } else {
        let mut functions = probe.variables().filter(|variable| variable.name == name);
        if let Some(signature) =
            functions.find_map(|it| Signature::of_function(probe.scope, &probe.typed, it))
        {
            return vec![(None, signature)];
        }
        // A data type's constructor has the type's name.
        probe
            .implicit_sources()
            .cloned()
            .chain(probe.type_at_path(&[name.into()]))
            .collect()
    };
    let mut found = sources
        .iter()
        .map(|source| overloads_of(probe.scope, source, name));
    found
        .find(|overloads| !overloads.is_empty())
        .unwrap_or_default()
}

fn overloads_of(scope: &Scope, source: &Type, name: &str) -> Overloads {
    let declared = scope.operations_named(source, name);
    let declared = declared.map(|id| {
        (
            Target::Operation(id),
            Signature::of_operation(scope, source, id),
        )
    });
    let library = scope
        .library_operations(source, name)
        .filter(|(it, _)| it.form != Form::Property);
    let library = library.map(|(operation, bindings)| {
        (
            Target::LibraryOperation(operation),
            Signature::of_library(scope, source, operation, &bindings),
        )
    });
    let parameters =
        |it: &Signature| it.label[..it.parameters.last().map_or(0, |last| last.end)].to_owned();
    let mut overloads = Overloads::new();
    for (target, signature) in declared.chain(library) {
        // The same parameters again are those of an operation that an earlier one overrides.
        if overloads
            .iter()
            .all(|(_, earlier)| parameters(earlier) != parameters(&signature))
        {
            overloads.push((Some(target), signature));
        }
    }
    overloads
}
