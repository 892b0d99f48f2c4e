//! The operations of every value, of objects and of types.

use ocl_core::Access;
use ocl_model::{ClassKind, CollectionKind};
use ocl_semantics::{AnyOp, ObjectOp, PropertyInfo, Target, Type, TypeOp};

use super::{Failure, Operands, Outcome, strings};
use crate::circuit::Bit;
use crate::encode::encoder::{Encoder, as_collection};
use crate::encode::features::{for_each_receiver, read};
use crate::symbolic::{Atom, Choice, Data, Entry, List, Term, Text, Translated, Untranslatable};

pub(super) fn of_any_value(
    encoder: &mut Encoder<'_>,
    op: AnyOp,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    let source = &operands.terms[0];
    let rules = encoder.rules();

    Ok(match op {
        AnyOp::IsUndefined => (!source.is_defined(c)).into(),
        AnyOp::IsDefined => source.is_defined(c).into(),
        AnyOp::IsInvalid => Term::from(if rules.has_invalid {
            source.invalid
        } else {
            source.null
        }),
        AnyOp::IsKindOf | AnyOp::IsTypeOf => {
            operands.fail_if(c.and(source.null, Bit::from(!rules.null_has_a_type)));
            let ty = named_type(encoder, operands, 1)?;
            has_type(
                encoder,
                source,
                operands.source_type,
                &ty,
                op == AnyOp::IsTypeOf,
            )?
            .into()
        }
        AnyOp::AsType => cast(encoder, operands)?,
        AnyOp::AsSet => as_collection(c, CollectionKind::Set, source.clone()),
        AnyOp::Type => dynamic_type(encoder, source, operands)?,
        AnyOp::Types => as_collection(
            c,
            CollectionKind::Set,
            dynamic_type(encoder, source, operands)?,
        ),
        AnyOp::ToString => to_string(encoder, operands)?,
        AnyOp::Log => source.clone(),
        AnyOp::Locale => encoder.state.strings.constant("en_us")?.into(),
    })
}

pub(super) fn of_object(
    encoder: &mut Encoder<'_>,
    op: ObjectOp,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    let scope = &encoder.program.scope;
    let source = operands.element(0);

    let result = for_each_receiver(
        encoder,
        Some(&source),
        Access::default(),
        |encoder, this, _| {
            let Some(Atom::Object(object)) = this.as_constant_atom() else {
                return Ok(encoder.undefined());
            };
            match op {
                ObjectOp::IsNew => Ok(encoder.state.objects.is_new(c, object).into()),
                ObjectOp::IsInState => Err(Untranslatable::new("the state of a state machine")),
                ObjectOp::Contents => Ok(related(encoder, this, |it| it.is_composite)?.into()),
                ObjectOp::Container => {
                    let wholes = related(encoder, this, |it| {
                        it.opposite.is_some_and(|back| scope[back].is_composite)
                    })?;
                    let first = wholes.marked_value(c, &c.first_of(&wholes.presence()))?;
                    Ok(first.null_if(c, wholes.is_empty(c)))
                }
            }
        },
    );
    Ok(result?)
}

pub(super) fn of_type(
    encoder: &mut Encoder<'_>,
    op: TypeOp,
    operands: &mut Operands<'_>,
) -> Outcome {
    let scope = &encoder.body().scope;
    let other = match op {
        TypeOp::ConformsTo => named_type(encoder, operands, 1)?,
        _ => Type::Any,
    };
    let source = operands.element(0);

    let result = for_each_receiver(
        encoder,
        Some(&source),
        Access::default(),
        |encoder, this, _| {
            let unsupported = || Untranslatable(format!("`{}`", operands.name));
            let ty = this
                .as_constant_atom()
                .and_then(|atom| encoder.denoted_type(atom));
            let ty = ty.ok_or_else(unsupported)?.clone();
            match op {
                TypeOp::AllInstances | TypeOp::AllLiterals => Ok(all_instances(encoder, &ty)),
                TypeOp::ConformsTo => Ok(Bit::from(scope.conforms(&ty, &other)).into()),
                TypeOp::Name => {
                    let name = ty
                        .library_name()
                        .map_or_else(|| scope.show(&ty), str::to_owned);
                    Ok(encoder.state.strings.constant(&name)?.into())
                }
                TypeOp::ByUseId
                | TypeOp::QualifiedName
                | TypeOp::ElementType
                | TypeOp::KeyType
                | TypeOp::ValueType => Err(unsupported()),
            }
        },
    );
    Ok(result?)
}

pub(super) fn select_by_type(
    encoder: &Encoder<'_>,
    source: &List,
    is_exact: bool,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    let ty = named_type(encoder, operands, 1)?;
    let element_type = operands.source_type.element().unwrap_or(&Type::Any);

    let mut keep = Vec::new();
    for entry in source.entries.iter() {
        let fits = has_type(encoder, &entry.value, element_type, &ty, is_exact)?;
        keep.push(c.and(fits, c.or(Bit::from(is_exact), !entry.value.null)));
    }
    Ok(source.filter(c, &keep).into())
}

fn named_type(encoder: &Encoder<'_>, operands: &Operands<'_>, index: usize) -> Outcome<Type> {
    let atom = operands.terms[index].as_constant_atom();
    match atom.and_then(|atom| encoder.denoted_type(atom)) {
        Some(ty) => Ok(ty.clone()),
        None => Err(Untranslatable(format!("`{}` with a type that varies", operands.name)).into()),
    }
}

/// Each narrowest type that a value may have, with the condition for it. `None` where that depends on parts.
fn possible_types(encoder: &Encoder<'_>, term: &Term) -> Option<Vec<(Type, Bit)>> {
    let c = encoder.c;
    let mut types = match &term.data {
        Data::Nothing => Vec::new(),
        Data::Boolean(_) => vec![(Type::Boolean, Bit::TRUE)],
        Data::Number(number) => vec![
            (Type::Real, number.is_real),
            (Type::Integer, !number.is_real),
        ],
        Data::Text(_) => vec![(Type::String, Bit::TRUE)],
        Data::Record(record) => vec![(Type::class(record.class?), Bit::TRUE)],
        Data::List(_) => return None,
        Data::Choice(choice) => {
            let mut types = Vec::new();
            for &(atom, holds) in choice.options() {
                let class = match atom {
                    Atom::Object(object) => encoder.state.objects[object].class,
                    Atom::Literal(class, _) => class,
                    Atom::Type(_) => return None,
                };
                types.push((Type::class(class), holds));
            }
            types
        }
    };

    for (_, holds) in &mut types {
        *holds = c.and(*holds, !term.null);
    }
    types.push((Type::Void, term.null));
    Some(types)
}

fn has_type(
    encoder: &Encoder<'_>,
    term: &Term,
    declared: &Type,
    wanted: &Type,
    is_exact: bool,
) -> Translated<Bit> {
    let scope = &encoder.body().scope;
    let Some(types) = possible_types(encoder, term) else {
        if !is_exact && scope.conforms(declared, wanted) {
            return Ok(Bit::TRUE);
        }
        return Err(Untranslatable::new(
            "a test for the type of a collection or tuple",
        ));
    };

    let fits = |ty: &Type| match (ty, wanted) {
        (_, Type::Class(class, _)) if is_exact => ty.as_class() == Some(*class),
        _ if is_exact => ty == wanted,
        (Type::Integer, Type::UnlimitedNatural) => encoder.rules().integers_are_naturals,
        (&Type::Class(class, _), &Type::Class(ancestor, _)) if scope[class].is_open => {
            scope.model.is_subclass(class, ancestor)
        }
        _ => scope.conforms(ty, wanted),
    };
    Ok(encoder.c.any(
        types
            .into_iter()
            .filter(|(ty, _)| fits(ty))
            .map(|(_, holds)| holds),
    ))
}

fn cast(encoder: &Encoder<'_>, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    let ty = named_type(encoder, operands, 1)?;
    let mut source = operands.element(0);

    let mut fits = has_type(encoder, &source, operands.source_type, &ty, false)?;
    if let (Data::Number(number), Type::UnlimitedNatural) = (&source.data, &ty) {
        fits = c.or(
            fits,
            c.and(!number.is_real, !number.numerator.is_negative()),
        );
    }
    operands.fail_if(!fits);

    // The objects of other classes go, so that nothing asks them for features that they lack.
    if let Data::Choice(choice) = &source.data {
        let mut options = Vec::new();
        for &(atom, holds) in choice.options() {
            options.push((
                atom,
                c.and(
                    holds,
                    has_type(encoder, &atom.into(), operands.source_type, &ty, false)?,
                ),
            ));
        }
        source.data = Data::Choice(Choice::new(c, options));
    }
    Ok(source)
}

fn dynamic_type(encoder: &mut Encoder<'_>, term: &Term, operands: &Operands<'_>) -> Outcome {
    let types = possible_types(encoder, term).ok_or_else(|| operands.unsupported())?;
    let options: Vec<_> = types
        .iter()
        .map(|(ty, holds)| (encoder.type_atom(ty), *holds))
        .collect();
    Ok(Choice::new(operands.c, options).into())
}

fn to_string(encoder: &mut Encoder<'_>, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    let source = operands.element(0);
    let rules = encoder.rules();
    operands.fail_if(c.and(source.null, Bit::from(!rules.spells_as_literals)));

    let text = match &source.data {
        Data::Nothing => Term::NULL,
        Data::Text(text) => text.clone().into(),
        Data::Boolean(bit) => Term::choose(
            c,
            *bit,
            Text::constant("true")?.into(),
            Text::constant("false")?.into(),
        )?,
        Data::Number(number) if number.is_real == Bit::FALSE => {
            strings::of_integer(c, &number.numerator)?.into()
        }
        Data::Choice(choice) => {
            let mut cases = Vec::new();
            for &(atom, holds) in choice.options() {
                let Atom::Literal(class, index) = atom else {
                    return Err(Failure::from(Untranslatable::new(
                        "`toString` of an object",
                    )));
                };
                let name = encoder.program.scope.name(Target::Literal(class, index));
                cases.push((holds, Text::constant(name)?.into()));
            }
            Term::select(c, &cases)?
        }
        _ => return Err(Untranslatable::new("`toString` of a Real, collection or tuple").into()),
    };
    Ok(Term::choose(
        c,
        source.null,
        Text::constant(rules.null)?.into(),
        text,
    )?)
}

/// The objects that some of an object's properties lead to.
fn related(
    encoder: &mut Encoder<'_>,
    this: &Term,
    is_wanted: impl Fn(&PropertyInfo) -> bool,
) -> Translated<List> {
    let scope = &encoder.program.scope;
    let mut entries = Vec::new();

    if let Some(Atom::Object(object)) = this.as_constant_atom() {
        for property in scope.properties_of(&Type::class(encoder.state.objects[object].class)) {
            if is_wanted(&scope[property]) && encoder.state.leads_to_objects(property) {
                let targets = read(encoder, object, property)?.elements(encoder.c);
                entries.extend(
                    targets
                        .entries
                        .iter()
                        .map(|it| Entry::new(it.is_present, it.value.clone())),
                );
            }
        }
    }
    Ok(List::new(encoder.c, CollectionKind::Set, entries)?.with_open_order(true))
}

fn all_instances(encoder: &mut Encoder<'_>, ty: &Type) -> Term {
    let scope = &encoder.program.scope;
    let always = |term: Term| Entry::new(Bit::TRUE, term);

    let entries = match *ty {
        Type::Boolean => vec![always(Bit::FALSE.into()), always(Bit::TRUE.into())],
        Type::Void => vec![always(Term::NULL)],
        Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
            let indices = 0..scope[class].literals.len() as u32;
            indices
                .map(|index| always(Atom::Literal(class, index).into()))
                .collect()
        }
        Type::Class(..) | Type::Any | Type::Element => {
            return encoder.state.objects.instances(encoder.moment, ty).into();
        }
        _ => return encoder.undefined(),
    };
    List::of_distinct(CollectionKind::Set, entries).into()
}
