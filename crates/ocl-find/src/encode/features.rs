//! Reads properties and calls operations: once for each object that the source may be.

use ocl_core::{Access, BodyIndex, Implementation, Node, NodeId, NodeKind, Source};
use ocl_model::CollectionKind;
use ocl_semantics::{ClassId, OperationId, PropertyId, Type};

use super::calls::{self, Call};
use super::encoder::Encoder;
use super::state::Moment;
use crate::circuit::Bit;
use crate::symbolic::{
    Atom, Candidate, Data, Entry, List, Record, Term, Translated, Untranslatable,
};

pub(super) fn property(encoder: &mut Encoder<'_>, node: &Node) -> Translated {
    let NodeKind::Property {
        source,
        property,
        ref qualifiers,
        from,
        access,
    } = node.kind
    else {
        return Err(unlinked());
    };
    let source = source.map(|source| encoder.evaluate(source));
    let qualifiers = encoder.evaluate_all(qualifiers);
    let declaring = encoder.program.scope[property].owner.as_class();

    for_each_receiver(encoder, source.as_ref(), access, |encoder, this, class| {
        if let Some(Atom::Object(object)) = this.as_constant_atom()
            && (from.is_some() || !qualifiers.is_empty())
            && let Some(targets) =
                encoder
                    .state
                    .linked(encoder.moment, object, property, from, &qualifiers)?
        {
            return shaped(encoder, &targets, &node.ty);
        }
        let class = if access.is_exact { declaring } else { class };
        read_as(encoder, class, this, property, &node.ty)
    })
}

pub(super) fn call(encoder: &mut Encoder<'_>, node: &Node) -> Translated {
    let NodeKind::Call {
        source,
        operation,
        ref arguments,
        access,
    } = node.kind
    else {
        return Err(unlinked());
    };
    let c = encoder.c;
    let source = source.map(|source| encoder.evaluate(source));
    let (arguments, has_invalid) = valid_arguments(encoder, arguments);
    let declaring = encoder.program.scope[operation].owner.as_class();

    for_each_receiver(encoder, source.as_ref(), access, |encoder, this, class| {
        let class = if access.is_exact { declaring } else { class };
        let result = encoder.guarded(!has_invalid, |encoder| {
            let result = invoke(encoder, class, this, operation, &arguments);
            encoder.or_gap(result)
        });
        Ok(result.invalid_if(c, has_invalid))
    })
}

fn valid_arguments(encoder: &mut Encoder<'_>, nodes: &[NodeId]) -> (Vec<Term>, Bit) {
    let arguments = encoder.evaluate_all(nodes);
    let has_invalid = encoder
        .c
        .any(arguments.iter().map(|argument| argument.invalid));
    (
        arguments.into_iter().map(Term::assumed_valid).collect(),
        has_invalid,
    )
}

/// `reach` gets each value that the source may have, with its class. A static feature has no source.
pub(super) fn for_each_receiver<'a>(
    encoder: &mut Encoder<'a>,
    source: Option<&Term>,
    access: Access,
    mut reach: impl FnMut(&mut Encoder<'a>, &Term, Option<ClassId>) -> Translated,
) -> Translated {
    let c = encoder.c;
    let moment = if access.at_pre {
        Moment::Before
    } else {
        encoder.moment
    };
    let Some(source) = source else {
        return encoder.at(moment, |encoder| reach(encoder, &Term::NULL, None));
    };

    let mut receivers = Vec::new();
    match &source.data {
        Data::Nothing => {}
        Data::Choice(choice) => receivers.extend(
            choice
                .options()
                .iter()
                .map(|&(atom, holds)| (holds, atom.into())),
        ),
        _ => receivers.push((Bit::TRUE, source.clone().assumed_defined())),
    }

    let mut cases = Vec::new();
    for (is_case, this) in receivers {
        let class = class_of(encoder, &this);
        let mut value = encoder.guarded(c.and(is_case, source.is_defined(c)), |encoder| {
            let value = encoder.at(moment, |encoder| reach(encoder, &this, class));
            encoder.or_gap(value)
        });
        if let Some(Atom::Object(object)) = this.as_constant_atom()
            && moment != encoder.moment
        {
            value = encoder.undefined_if(encoder.state.objects.is_new(c, object), value);
        }
        cases.push((is_case, value));
    }
    Ok(encoder.unless_undefined(source, access.is_safe, Term::select(c, &cases)?))
}

fn class_of(encoder: &Encoder<'_>, this: &Term) -> Option<ClassId> {
    match (this.as_constant_atom(), &this.data) {
        (Some(Atom::Object(object)), _) => Some(encoder.state.objects[object].class),
        (Some(Atom::Literal(class, _)), _) => Some(class),
        (_, Data::Record(record)) => record.class,
        _ => None,
    }
}

pub(crate) fn read(
    encoder: &mut Encoder<'_>,
    object: Candidate,
    property: PropertyId,
) -> Translated {
    let class = encoder.state.objects[object].class;
    let ty = &encoder.program.scope[property].ty;
    read_as(encoder, Some(class), &object.into(), property, ty)
}

fn read_as(
    encoder: &mut Encoder<'_>,
    class: Option<ClassId>,
    this: &Term,
    property: PropertyId,
    ty: &Type,
) -> Translated {
    let program = encoder.program;
    let source = program.source(class, property).ok_or_else(unlinked)?;

    match (source, this.as_constant_atom(), &this.data) {
        (Source::Derived(body), ..) => run(encoder, *body, this, &[], ty),
        (Source::Inverse(opposite), ..) => inverse(encoder, this, property, *opposite, ty),
        (Source::Stored, Some(Atom::Object(object)), _) => stored(encoder, object, property, ty),
        (Source::Merged(parts), Some(Atom::Object(object)), _) => {
            let elements = merged(encoder, object, property, parts)?;
            shaped(encoder, &elements, ty)
        }
        (_, _, Data::Record(record)) => Ok(record
            .part(&program.scope[property].name)
            .cloned()
            .unwrap_or(Term::NULL)),
        _ => match program.static_value(property) {
            Some(body) => run(encoder, body, &Term::NULL, &[], ty),
            None => encoder.state.static_value(encoder.moment, property),
        },
    }
}

fn stored(
    encoder: &mut Encoder<'_>,
    object: Candidate,
    property: PropertyId,
    ty: &Type,
) -> Translated {
    match encoder
        .state
        .linked(encoder.moment, object, property, None, &[])?
    {
        Some(targets) => shaped(encoder, &targets, ty),
        None => encoder.state.attribute(encoder.moment, object, property),
    }
}

/// What is stored, and the values of the properties that redefine it or make up its union.
pub(super) fn merged(
    encoder: &mut Encoder<'_>,
    object: Candidate,
    property: PropertyId,
    parts: &[PropertyId],
) -> Translated<List> {
    let program = encoder.program;
    let class = encoder.state.objects[object].class;

    let mut lists = Vec::new();
    for &part in [property].iter().chain(parts) {
        let value = match program.source(Some(class), part) {
            Some(Source::Stored | Source::Merged(_)) => {
                stored(encoder, object, part, &program.scope[part].ty)?
            }
            _ => read(encoder, object, part)?,
        };
        lists.push(value.elements(encoder.c));
    }

    let is_ordered = program.scope[property]
        .ty
        .collection_kind()
        .is_some_and(CollectionKind::is_ordered);
    let lists: Vec<&List> = lists.iter().collect();
    List::joined(encoder.c, CollectionKind::new(is_ordered, true), &lists)
}

fn inverse(
    encoder: &mut Encoder<'_>,
    this: &Term,
    property: PropertyId,
    opposite: PropertyId,
    ty: &Type,
) -> Translated {
    let c = encoder.c;
    let element = &encoder.program.scope[property].element;

    let mut entries = Vec::new();
    for object in encoder.state.objects.of_type(element).iter().copied() {
        let exists = encoder.state.objects.exists(encoder.moment, object);
        let value = encoder.guarded(exists, |encoder| {
            let value = read(encoder, object, opposite);
            encoder.or_gap(value)
        });
        let leads_here = value.elements(c).contains(c, this)?;
        entries.push(Entry::new(c.and(exists, leads_here), object.into()));
    }

    let found = List::of_distinct(CollectionKind::Set, entries).with_open_order(true);
    shaped(encoder, &found, ty)
}

/// These values as a property of this type has them.
fn shaped(encoder: &Encoder<'_>, values: &List, ty: &Type) -> Translated {
    let c = encoder.c;
    match ty {
        Type::Collection(kind, _) => Ok(values.converted(c, kind.concrete())?.into()),
        Type::Map(_) => Err(Untranslatable::new("a Map")),
        _ => {
            // With several values the result is undefined, so they need not exclude each other.
            let presence = values.presence();
            let only = values
                .marked_value(c, &presence)?
                .null_if(c, values.is_empty(c));
            Ok(encoder.undefined_if(!c.at_most(&presence, 1), only))
        }
    }
}

pub(crate) fn invoke(
    encoder: &mut Encoder<'_>,
    class: Option<ClassId>,
    this: &Term,
    operation: OperationId,
    arguments: &[Term],
) -> Translated {
    let program = encoder.program;
    let info = &program.scope[operation];

    match program
        .implementation(class, operation)
        .ok_or_else(unlinked)?
    {
        Implementation::Body(body) if program[body].value.is_some() => run(
            encoder,
            body,
            this,
            arguments,
            info.result.as_ref().unwrap_or(&Type::Void),
        ),
        Implementation::Constructor => {
            let names = info
                .parameters
                .iter()
                .map(|parameter| parameter.name.clone());
            let parts = names.zip(arguments.iter().cloned()).collect();
            Ok(Record::new(info.owner.as_class(), parts).into())
        }
        Implementation::Body(_) | Implementation::Missing => Err(Untranslatable(format!(
            "`{}`, which no expression defines",
            info.name
        ))),
    }
}

fn run(
    encoder: &mut Encoder<'_>,
    body: BodyIndex,
    this: &Term,
    arguments: &[Term],
    ty: &Type,
) -> Translated {
    let call = Call {
        moment: encoder.moment,
        body,
        this: this.clone(),
        arguments: arguments.to_vec(),
    };
    let value = calls::run(encoder, call, ty.collection_kind())?;
    Ok(encoder.in_own_dialect(value))
}

fn unlinked() -> Untranslatable {
    Untranslatable::new("a feature that could not be resolved")
}
