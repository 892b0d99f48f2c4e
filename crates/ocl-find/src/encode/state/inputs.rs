//! Makes a value of some type that the solver chooses, and says which values read best.

use ocl_model::{ClassKind, CollectionKind, Name, Purity};
use ocl_objects::Value;
use ocl_semantics::{ClassId, PropertyKind, Scope, Type};
use ocl_syntax::Dialect;

use super::{Moment, Preference, State};
use crate::bounds::{NumberRange, Span};
use crate::circuit::{Bit, Integer};
use crate::symbolic::{
    Atom, Candidate, Choice, Entry, Fraction, List, Number, Record, Term, Translated,
    Untranslatable,
};

/// How deep the values of data types and tuples may nest.
const MAX_NESTING: usize = 4;
/// How many dates the solver chooses among.
const DATES: usize = 16;

/// What a value is for.
#[derive(Clone, Copy)]
pub(crate) struct Purpose<'p> {
    pub(crate) name: &'p str,
    /// Tells the value from those of the other objects.
    pub(crate) number: usize,
    pub(crate) moment: Moment,
    /// If there are any, the only values that it or its elements may have.
    pub(crate) values: &'p [Value],
    pub(crate) size: Span,
    pub(crate) nesting: usize,
}

impl<'p> Purpose<'p> {
    pub(crate) fn new(name: &'p str, number: usize, moment: Moment) -> Purpose<'p> {
        Purpose {
            name,
            number,
            moment,
            values: &[],
            size: Span::default(),
            nesting: 0,
        }
    }
}

/// The value that an example has where nothing asks for another.
pub(crate) fn usual_value(scope: &Scope, ty: &Type, name: &str, number: usize) -> Value {
    usual_value_within(scope, ty, name, number, MAX_NESTING)
}

fn usual_value_within(
    scope: &Scope,
    ty: &Type,
    name: &str,
    number: usize,
    nesting: usize,
) -> Value {
    let part = |(name, ty): &(Name, Type)| {
        (
            name.clone(),
            usual_value_within(scope, ty, name, number, nesting - 1),
        )
    };
    match ty {
        _ if nesting == 0 => Value::Null,
        Type::Boolean => Value::Boolean(number % 2 == 1),
        Type::Integer | Type::UnlimitedNatural => Value::Integer(number as i64 + 1),
        Type::Real => Value::Real(number as f64 + 1.0),
        Type::String | Type::Any | Type::Error | Type::Parameter(_) => {
            Value::string(format!("{name}{}", number + 1))
        }
        Type::Collection(kind, _) => Value::collection(kind.concrete(), Vec::new()),
        Type::Tuple(parts) => Value::record(None, parts.iter().map(part).collect()),
        &Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
            match scope[class].literals.len() {
                0 => Value::Null,
                count => Value::Literal(class, (number % count) as u32),
            }
        }
        &Type::Class(class, _) if has_no_literals(scope, class) => Value::Null,
        &Type::Class(class, _) if !scope.has_identity(class) => match &parts_of(scope, class)[..] {
            [] if is_date(scope, class) => opaque(class, date(number)),
            [] => opaque(class, format!("{name}{}", number + 1)),
            parts => Value::record(Some(class), parts.iter().map(part).collect()),
        },
        _ => Value::Null,
    }
}

/// In `use`, only its constructor makes a value of a data type.
fn has_no_literals(scope: &Scope, class: ClassId) -> bool {
    if scope.dialect != Dialect::Use || scope.has_identity(class) {
        return false;
    }
    let ty = Type::class(class);
    let mut namesakes = scope.operations_named(&ty, &scope[class].name);
    !namesakes.any(|it| scope[it].purity == Purity::Constructor)
}

fn opaque(class: ClassId, text: String) -> Value {
    Value::record(Some(class), vec![(Name::default(), Value::string(text))])
}

fn is_date(scope: &Scope, class: ClassId) -> bool {
    scope[class].name.to_lowercase().contains("date")
}

fn date(number: usize) -> String {
    format!("{}-01-01", 2001 + number % 1000)
}

/// The attributes of a data type.
fn parts_of(scope: &Scope, class: ClassId) -> Vec<(Name, Type)> {
    let mut parts = Vec::new();
    for property in scope.properties_of(&Type::class(class)) {
        let info = &scope[property];
        if info.kind == PropertyKind::Declared && !info.is_derived && !info.is_static {
            parts.push((info.name.clone(), info.ty.clone()));
        }
    }
    parts
}

impl State<'_> {
    /// A value that may also be null, though preferably not.
    pub(crate) fn optional_input(&mut self, ty: &Type, purpose: Purpose<'_>) -> Translated {
        let is_null = self.c.input();
        self.prefer(Preference::Defined, !is_null);
        Ok(self.input(ty, purpose)?.null_if(self.c, is_null))
    }

    pub(crate) fn input(&mut self, ty: &Type, purpose: Purpose<'_>) -> Translated {
        if purpose.nesting > MAX_NESTING {
            return Ok(Term::NULL);
        }
        let first_wish = self.wishes.len();
        let first_text = self.spelt_texts.len();
        let term = self.plain_input(ty, purpose)?;

        let usual = usual_value(&self.program.scope, ty, purpose.name, purpose.number);
        if !matches!(usual, Value::Null | Value::Collection(_) | Value::Record(_)) {
            let is_usual = term.is_equal(self.c, &self.constant(&usual)?)?;
            for wish in &mut self.wishes[first_wish..] {
                wish.is_moot = is_usual;
            }
            for (_, is_moot) in &mut self.spelt_texts[first_text..] {
                *is_moot = is_usual;
            }
            self.prefer(Preference::UsualValue, is_usual);
        }
        Ok(term)
    }

    fn plain_input(&mut self, ty: &Type, purpose: Purpose<'_>) -> Translated {
        let scope = &self.program.scope;
        let bounds = self.setting.bounds;

        match ty {
            Type::Collection(kind, element) => {
                self.collection_input(kind.concrete(), element, purpose)
            }
            _ if !purpose.values.is_empty() => self.one_of_values(purpose.values),
            Type::Boolean => Ok(self.c.input().into()),
            Type::Integer | Type::UnlimitedNatural => {
                self.number_input(ty, bounds.integers.as_ref())
            }
            Type::Real => self.number_input(ty, bounds.reals.as_ref()),
            Type::String => match &bounds.strings {
                Some(strings) => {
                    self.one_of_values(&Vec::from_iter(strings.iter().map(Value::string)))
                }
                None => Ok(self.text_input()),
            },
            Type::Tuple(parts) => self.record_input(None, parts, purpose),
            &Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
                let indices = 0..scope[class].literals.len() as u32;
                self.one_of(
                    indices
                        .map(|index| Atom::Literal(class, index).into())
                        .collect(),
                )
            }
            &Type::Class(class, _) if has_no_literals(scope, class) => Err(Untranslatable(
                format!("`{}`, whose type has no constructor", purpose.name),
            )),
            &Type::Class(class, _) if !scope.has_identity(class) => {
                match &parts_of(scope, class)[..] {
                    [] if is_date(scope, class) => self.one_of_values(&Vec::from_iter(
                        (0..DATES).map(|it| opaque(class, date(it))),
                    )),
                    [] => {
                        self.record_input(Some(class), &[(Name::default(), Type::String)], purpose)
                    }
                    parts => self.record_input(Some(class), parts, purpose),
                }
            }
            Type::Class(..) | Type::Element => Ok(self.object_input(ty, purpose.moment)),
            _ => Err(Untranslatable(format!(
                "`{}`, whose type is {}",
                purpose.name,
                scope.show(ty)
            ))),
        }
    }

    /// Null if no object is chosen.
    pub(crate) fn object_input(&mut self, ty: &Type, moment: Moment) -> Term {
        let c = self.c;
        let objects = self.objects.of_type(ty);
        let wishes: Vec<Bit> = objects
            .iter()
            .map(|&object| c.and(c.input(), self.objects.exists(moment, object)))
            .collect();

        let is_chosen = c.any(wishes.iter().copied());
        self.prefer(Preference::Defined, is_chosen);
        let options = objects
            .iter()
            .map(|&object| Atom::Object(object))
            .zip(c.first_of(&wishes));
        Term::from(Choice::new(c, options)).null_if(c, !is_chosen)
    }

    fn one_of_values(&mut self, values: &[Value]) -> Translated {
        let terms = values
            .iter()
            .map(|value| self.constant(value))
            .collect::<Translated<_>>()?;
        self.one_of(terms)
    }

    fn one_of(&mut self, terms: Vec<Term>) -> Translated {
        let mut wishes: Vec<Bit> = terms.iter().skip(1).map(|_| self.c.input()).collect();
        wishes.push(Bit::TRUE);
        let cases: Vec<(Bit, Term)> = self.c.first_of(&wishes).into_iter().zip(terms).collect();
        Term::select(self.c, &cases)
    }

    fn number_input(&mut self, ty: &Type, range: Option<&NumberRange>) -> Translated {
        let Some(range) = range else {
            let most = (1 << self.ranges.bits) - 1;
            let least = if *ty == Type::UnlimitedNatural {
                0
            } else {
                !most
            };
            let whole = self.whole_input(least, most);
            if *ty != Type::Real {
                return Ok(whole.into());
            }
            return self.with_fraction(whole);
        };

        let mut terms = Vec::new();
        if let Some((least, most)) = range.ends {
            terms.push(self.grid_input(ty, least.into(), most.into(), range.step)?);
        }
        for value in &range.further {
            terms.push(self.constant(value)?);
        }
        self.one_of(terms)
    }

    fn grid_input(&mut self, ty: &Type, least: i128, most: i128, step: f64) -> Translated {
        if *ty != Type::Real {
            return Ok(self.whole_input(least, most).into());
        }
        let step = Fraction::of_real(step).filter(|step| step.numerator > 0);
        let step = step.ok_or_else(|| Untranslatable::new("this step between Reals"))?;

        let steps = self.whole_input(0, (most - least) * step.denominator / step.numerator);
        let offset = Number::from(steps).multiply(self.c, &step.into())?;
        Ok(offset.add(self.c, &Integer::constant(least).into())?.into())
    }

    fn with_fraction(&mut self, whole: Integer) -> Translated {
        let c = self.c;
        let denominator = self.ranges.denominator;
        let (numerator, is_valid) = c.integer_input(0, denominator - 1);
        self.require(is_valid);

        // Whole numbers read best, then halves, then tenths.
        self.prefer(Preference::PlainValue, c.is_value(&numerator, 0));
        for parts in [2, 10].into_iter().filter(|parts| denominator % parts == 0) {
            let is_plain =
                c.any((0..parts).map(|part| c.is_value(&numerator, part * denominator / parts)));
            self.prefer(Preference::PlainValue, is_plain);
        }

        let fraction = Number {
            numerator,
            denominator: Integer::constant(denominator),
            is_real: Bit::TRUE,
        };
        Ok(fraction.add(c, &whole.into())?.into())
    }

    fn whole_input(&mut self, least: i128, most: i128) -> Integer {
        let c = self.c;
        let (number, is_valid) = c.integer_input(least, most);
        self.require(is_valid);

        self.prefer(Preference::PlainValue, !number.is_negative());
        self.prefer(
            Preference::Positive,
            c.is_less(&Integer::constant(0), &number),
        );
        for (position, &bit) in number.ordering_bits()[1..].iter().rev().enumerate() {
            let is_small = c.same(bit, number.is_negative());
            self.prefer(
                Preference::SmallValue(i128::BITS - position as u32),
                is_small,
            );
        }
        number
    }

    fn text_input(&mut self) -> Term {
        let c = self.c;
        let (text, is_valid) = self.strings.input(c, self.ranges.string_length);
        self.require(is_valid);

        if !self.strings.alphabet().is_empty() {
            self.spelt_texts.push((text.clone(), Bit::FALSE));
        }
        text.into()
    }

    fn record_input(
        &mut self,
        class: Option<ClassId>,
        parts: &[(Name, Type)],
        purpose: Purpose<'_>,
    ) -> Translated {
        let mut terms = Vec::new();
        for (name, ty) in parts {
            let purpose = Purpose {
                name: if name.is_empty() { purpose.name } else { name },
                nesting: purpose.nesting + 1,
                size: Span::default(),
                ..purpose
            };
            let term = if name.is_empty() {
                self.input(ty, purpose)?
            } else {
                self.optional_input(ty, purpose)?
            };
            terms.push((name.clone(), term));
        }
        Ok(Record::new(class, terms).into())
    }

    fn collection_input(
        &mut self,
        kind: CollectionKind,
        element: &Type,
        purpose: Purpose<'_>,
    ) -> Translated {
        let c = self.c;
        let usual_size = (self.ranges.collection_size >> purpose.nesting).max(2);
        let size = purpose
            .size
            .most
            .map_or(usual_size, |most| usual_size.min(most as usize))
            .max(purpose.size.least as usize);

        let mut entries = Vec::<Entry>::new();
        let mut is_present = Bit::TRUE;
        for index in 0..size.min(crate::symbolic::MAX_ENTRIES) {
            is_present = c.and(is_present, c.input());
            let purpose = Purpose {
                number: purpose.number + index,
                nesting: purpose.nesting + 1,
                size: Span::default(),
                ..purpose
            };
            let value = self.input(element, purpose)?;
            self.require(!c.and(is_present, value.null));

            for earlier in entries.iter().filter(|_| kind.is_unique()) {
                self.require(!c.and(is_present, earlier.value.is_equal(c, &value)?));
            }
            match index {
                0 => self.prefer(Preference::SomeElements, is_present),
                _ => self.prefer(Preference::FewElements, !is_present),
            }
            entries.push(Entry::new(is_present, value.assumed_defined()));
        }

        let mut list = List::of_distinct(kind, entries);
        list.is_packed = true;
        Ok(list.into())
    }

    /// An object in the value is one of the given ones.
    pub(crate) fn constant(&mut self, value: &Value) -> Translated {
        let too_long = || Untranslatable::new("a number of more than 18 digits");
        Ok(match value {
            Value::Null => Term::NULL,
            Value::Invalid => Term::INVALID,
            Value::Boolean(truth) => Bit::from(*truth).into(),
            Value::Integer(number) => Integer::constant((*number).into()).into(),
            Value::Real(real) => {
                Number::from(Fraction::of_real(*real).ok_or_else(too_long)?).into()
            }
            Value::String(text) => self.strings.constant(text)?.into(),
            Value::Literal(class, index) => Atom::Literal(*class, *index).into(),
            Value::Object(object) => Candidate(object.0).into(),
            Value::Collection(collection) => {
                let mut entries = Vec::new();
                for item in collection.items() {
                    entries.push(Entry::new(Bit::TRUE, self.constant(item)?));
                }
                List::of_distinct(collection.kind, entries)
                    .checked()?
                    .into()
            }
            Value::Record(record) => {
                let mut parts = Vec::new();
                for (name, part) in &record.parts {
                    parts.push((name.clone(), self.constant(part)?));
                }
                Record::new(record.class, parts).into()
            }
            Value::Big(_) | Value::Unlimited => return Err(too_long()),
            Value::Map(_) | Value::Type(_) => {
                return Err(Untranslatable::new(
                    "a Map or a type as an attribute's value",
                ));
            }
        })
    }
}
