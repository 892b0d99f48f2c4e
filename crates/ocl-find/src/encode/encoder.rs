//! Runs the core program on terms, which gives a circuit for each expression.

use std::mem;

use indexmap::IndexSet;
use ocl_core::{
    Body, BodyIndex, Constant, EvaluationRules, Item, NodeId, NodeKind, Program, Slot, VariableRole,
};
use ocl_model::{CollectionKind, Name};
use ocl_semantics::{ClassId, Type};
use rustc_hash::FxHashMap;

use super::calls::{self, Calls};
use super::closure::Reachability;
use super::doubt::{Doubt, Gap};
use super::state::{Moment, State};
use super::{features, iterators, library};
use crate::circuit::{Bit, Circuit, Integer};
use crate::symbolic::{
    Atom, Data, Entry, Fraction, List, Number, Record, Term, Translated, Untranslatable,
};

pub(crate) struct Encoder<'a> {
    pub(crate) c: &'a Circuit,
    pub(crate) program: &'a Program,
    pub(crate) state: State<'a>,
    /// Every part that had no translation.
    pub(crate) gaps: Vec<Gap>,
    pub(super) moment: Moment,
    pub(super) calls: Calls,
    pub(super) reachability: Reachability,
    /// The order that the solver chooses for each list whose own is open.
    pub(super) chosen_orders: FxHashMap<List, List>,
    pub(super) frame: Frame,
    doubt: Doubt,
    types: IndexSet<Type>,
    must_stop: &'a dyn Fn() -> bool,
    is_stopped: bool,
    steps: u64,
}

/// One run of a body.
#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The multiplicities are encoded outside any body.
    pub(super) body: Option<BodyIndex>,
    variables: Vec<Term>,
}

/// What a body's context variables stand for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bindings<'t> {
    pub(crate) selves: &'t [Term],
    pub(crate) arguments: &'t [Term],
    pub(crate) result: Option<&'t Term>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(state: State<'a>, must_stop: &'a dyn Fn() -> bool) -> Encoder<'a> {
        Encoder {
            c: state.c,
            program: state.program,
            state,
            gaps: Vec::new(),
            moment: Moment::Before,
            calls: Calls::default(),
            reachability: Reachability::default(),
            chosen_orders: FxHashMap::default(),
            frame: Frame::default(),
            doubt: Doubt::NONE,
            types: IndexSet::new(),
            must_stop,
            is_stopped: false,
            steps: 0,
        }
    }

    /// Once this holds, no term means anything.
    pub(crate) fn is_abandoned(&self) -> bool {
        self.is_stopped || self.c.is_full()
    }

    pub(crate) fn at<T>(&mut self, moment: Moment, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.moment, moment);
        let result = work(self);
        self.moment = outer;
        result
    }

    pub(crate) fn within<T>(
        &mut self,
        body: BodyIndex,
        bindings: Bindings<'_>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut selves = bindings.selves.iter();
        let mut variables = Vec::new();
        for variable in &self.program[body].variables {
            variables.push(match variable.role {
                VariableRole::Context => selves.next().cloned(),
                VariableRole::Argument(index) => bindings.arguments.get(index as usize).cloned(),
                VariableRole::Result => bindings.result.cloned(),
                VariableRole::External => self.state.objects.named(&variable.name).map(Term::from),
                VariableRole::Local => None,
            });
        }

        let variables = variables
            .into_iter()
            .map(|term| term.unwrap_or(Term::NULL))
            .collect();
        let body = Some(body);
        self.in_frame(Frame { body, variables }, work)
    }

    pub(super) fn in_frame<T>(&mut self, frame: Frame, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.frame, frame);
        let result = work(self);
        self.frame = outer;
        result
    }

    /// Does `work`, and gives its doubt to the caller alone.
    pub(crate) fn isolated<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Doubt) {
        let outer = mem::replace(&mut self.doubt, Doubt::NONE);
        let result = work(self);
        (result, mem::replace(&mut self.doubt, outer))
    }

    /// Does `work` for a value that matters only where the condition holds.
    pub(super) fn guarded(&mut self, condition: Bit, work: impl FnOnce(&mut Self) -> Term) -> Term {
        if condition == Bit::FALSE {
            return Term::NULL;
        }
        let (term, doubt) = self.isolated(work);
        self.add_doubt(doubt.only_if(self.c, condition));
        term
    }

    pub(super) fn add_doubt(&mut self, doubt: Doubt) {
        self.doubt = self.doubt.or(self.c, doubt);
    }

    /// Says that the value is not to be trusted where the condition holds.
    pub(super) fn add_gap(&mut self, condition: Bit, what: Untranslatable) {
        if condition == Bit::FALSE {
            return;
        }
        self.add_doubt(Doubt::gap(condition));

        let gap = Gap {
            body: self.frame.body,
            what: what.0,
        };
        if !self.gaps.contains(&gap) {
            self.gaps.push(gap);
        }
    }

    pub(crate) fn or_gap(&mut self, translated: Translated) -> Term {
        translated.unwrap_or_else(|what| {
            self.add_gap(Bit::TRUE, what);
            Term::NULL
        })
    }

    pub(super) fn body(&self) -> &'a Body {
        match self.frame.body {
            Some(body) => &self.program[body],
            None => &self.program.top_level,
        }
    }

    pub(super) fn rules(&self) -> &'a EvaluationRules {
        &self.body().rules
    }

    pub(super) fn bind(&mut self, variable: Slot, term: Term) {
        self.frame.variables[variable.0 as usize] = term;
    }

    /// The term, but with the dialect's value for failure where the condition holds.
    pub(super) fn undefined_if(&self, condition: Bit, term: Term) -> Term {
        if self.rules().has_invalid {
            term.invalid_if(self.c, condition)
        } else {
            term.null_if(self.c, condition)
        }
    }

    pub(super) fn undefined(&self) -> Term {
        self.undefined_if(Bit::TRUE, Term::NULL)
    }

    /// For the result of a body, which may be of another dialect.
    pub(super) fn in_own_dialect(&self, term: Term) -> Term {
        if self.rules().has_invalid {
            term
        } else {
            term.without_invalid(self.c)
        }
    }

    pub(super) fn type_atom(&mut self, ty: &Type) -> Atom {
        Atom::Type(self.types.insert_full(ty.clone()).0 as u32)
    }

    pub(super) fn denoted_type(&self, atom: Atom) -> Option<&Type> {
        match atom {
            Atom::Type(index) => self.types.get_index(index as usize),
            Atom::Object(_) | Atom::Literal(..) => None,
        }
    }

    pub(crate) fn evaluate(&mut self, node: NodeId) -> Term {
        self.steps += 1;
        self.c.add_work(2);
        if self.steps.is_multiple_of(256) {
            self.is_stopped |= (self.must_stop)();
        }
        if self.is_abandoned() {
            return Term::NULL;
        }

        let translated = stacker::maybe_grow(256 << 10, 4 << 20, || self.translate(node));
        self.or_gap(translated)
    }

    pub(super) fn evaluate_all(&mut self, nodes: &[NodeId]) -> Vec<Term> {
        nodes.iter().map(|&node| self.evaluate(node)).collect()
    }

    fn translate(&mut self, id: NodeId) -> Translated {
        let node = &self.body()[id];
        match &node.kind {
            NodeKind::Constant(constant) => self.constant(constant),
            NodeKind::Variable(variable) => Ok(self.frame.variables[variable.0 as usize].clone()),
            NodeKind::NamedObject { name, .. } => match self.state.objects.named(name) {
                Some(object) => Ok(object.into()),
                None => Err(Untranslatable(format!(
                    "the object `{name}`, which was not given"
                ))),
            },
            NodeKind::Property { .. } => features::property(self, node),
            NodeKind::Call { .. } => features::call(self, node),
            NodeKind::TuplePart {
                source,
                name,
                access,
            } => {
                let tuple = self.evaluate(*source);
                let part = match &tuple.data {
                    Data::Record(record) => record.part(name).cloned(),
                    _ => None,
                };
                Ok(self.unless_undefined(&tuple, access.is_safe, part.unwrap_or(Term::NULL)))
            }
            NodeKind::Library { .. } => library::call(self, node),
            NodeKind::Iteration(iteration) => iterators::iterate(self, iteration, &node.ty),
            NodeKind::AsCollection(kind, source) => {
                let value = self.evaluate(*source);
                Ok(as_collection(self.c, *kind, value))
            }
            NodeKind::If {
                condition,
                then,
                otherwise,
            } => self.choose(*condition, *then, *otherwise),
            NodeKind::Let {
                variable,
                value,
                body,
            } => {
                let value = self.evaluate(*value);
                self.bind(*variable, value);
                Ok(self.evaluate(*body))
            }
            NodeKind::LetFunction { body, .. } => Ok(self.evaluate(*body)),
            NodeKind::LocalCall {
                definition,
                parameters,
                arguments,
            } => {
                let arguments = self.evaluate_all(arguments);
                calls::local_call(self, *definition, parameters, arguments)
            }
            NodeKind::Collection(kind, items) => self.collection(*kind, items),
            NodeKind::Record { class, parts } => Ok(self.record(*class, parts)),
            NodeKind::Map(_) => Err(Untranslatable::new("a Map")),
            NodeKind::InState { .. } => Err(Untranslatable::new("the state of a state machine")),
            NodeKind::Unrunnable(obstacle) => Err(Untranslatable(format!(
                "an expression with no value, since {obstacle}"
            ))),
            NodeKind::Sent(_) => Err(Untranslatable::new("the messages that are sent")),
            NodeKind::New { .. } => Err(Untranslatable::new("`new`")),
        }
    }

    /// The result of a step after a `.`, given what stands before it.
    pub(super) fn unless_undefined(&self, source: &Term, is_safe: bool, result: Term) -> Term {
        let result = self.undefined_if(!source.is_defined(self.c), result);
        if is_safe {
            result.null_if(self.c, source.null)
        } else {
            result
        }
    }

    fn constant(&mut self, constant: &Constant) -> Translated {
        Ok(match constant {
            Constant::Null => Term::NULL,
            Constant::Invalid => Term::INVALID,
            Constant::Boolean(truth) => Bit::from(*truth).into(),
            Constant::Integer(value) => Integer::constant((*value).into()).into(),
            Constant::Real(real) => match Fraction::of_real(*real) {
                Some(fraction) => Number::from(fraction).into(),
                None => return Err(Untranslatable::new("a Real of more than 18 digits")),
            },
            Constant::String(text) => self.state.strings.constant(text)?.into(),
            Constant::Literal(class, index) => Atom::Literal(*class, *index).into(),
            Constant::Type(ty) => self.type_atom(ty).into(),
            Constant::Big(_) => {
                return Err(Untranslatable::new(
                    "an Integer literal of more than 64 bits",
                ));
            }
            Constant::Unlimited => return Err(Untranslatable::new("the unlimited value `*`")),
        })
    }

    fn choose(&mut self, condition: NodeId, then: NodeId, otherwise: Option<NodeId>) -> Translated {
        let c = self.c;
        let condition = self.evaluate(condition);

        let then = self.guarded(condition.is(c, true), |this| this.evaluate(then));
        let otherwise = match otherwise {
            Some(otherwise) => {
                self.guarded(condition.is(c, false), |this| this.evaluate(otherwise))
            }
            None => self.undefined(),
        };

        let chosen = Term::choose(c, condition.is(c, true), then, otherwise)?;
        Ok(self.undefined_if(!condition.is_defined(c), chosen))
    }

    fn collection(&mut self, kind: CollectionKind, items: &[Item]) -> Translated {
        let c = self.c;
        let mut entries = Vec::new();
        let mut failures = Vec::new();

        for item in items {
            match *item {
                Item::One(element) => {
                    let element = self.evaluate(element);
                    failures.push(element.invalid);
                    entries.push(Entry::new(Bit::TRUE, element.assumed_valid()));
                }
                Item::Range(first, last) => {
                    let first = self.evaluate(first);
                    let last = self.evaluate(last);
                    let is_defined = c.and(first.is_defined(c), last.is_defined(c));
                    if self.rules().has_invalid {
                        failures.push(!is_defined);
                    } else {
                        entries.push(Entry::new(!is_defined, Term::NULL));
                    }
                    if let (Data::Number(first), Data::Number(last)) = (&first.data, &last.data) {
                        entries.extend(self.range(is_defined, &first.numerator, &last.numerator));
                    }
                }
            }
        }

        // The numbers of one range differ, which spares comparing each with each.
        let list = match items {
            [Item::Range(..)] => List::of_distinct(kind, entries),
            _ => List::new(c, kind, entries)?,
        };
        Ok(Term::from(list).invalid_if(c, c.any(failures)))
    }

    fn range(&mut self, is_defined: Bit, first: &Integer, last: &Integer) -> Vec<Entry> {
        let c = self.c;
        let extra = c.subtract(last, first);
        let longest = match extra.as_constant() {
            Some(_) => crate::symbolic::MAX_ENTRIES,
            None => self.state.ranges.range_length,
        };

        let is_longer = !c.is_less(&extra, &Integer::constant(longest as i128));
        let what = Untranslatable(format!("a range of more than {longest} numbers"));
        self.add_gap(c.and(is_defined, is_longer), what);

        let mut entries = Vec::new();
        for step in 0..(extra.most + 1).min(longest as i128) {
            let step = Integer::constant(step);
            let is_present = c.and(is_defined, !c.is_less(&extra, &step));
            entries.push(Entry::new(is_present, c.add(first, &step).into()));
        }
        entries
    }

    fn record(&mut self, class: Option<ClassId>, parts: &[(Name, NodeId)]) -> Term {
        let mut values = Vec::new();
        let mut failures = Vec::new();
        for (name, node) in parts {
            let value = self.evaluate(*node);
            failures.push(value.invalid);
            values.push((name.clone(), value.assumed_valid()));
        }
        Term::from(Record::new(class, values)).invalid_if(self.c, self.c.any(failures))
    }
}

/// The collection of just this value, which is empty for null.
pub(super) fn as_collection(c: &Circuit, kind: CollectionKind, value: Term) -> Term {
    let invalid = value.invalid;
    let entry = Entry::new(value.is_defined(c), value.assumed_defined());
    Term::from(List::of_distinct(kind, vec![entry])).invalid_if(c, invalid)
}
