//! Works out the footprint of a body or a feature, from its text alone.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use ocl_core::{Body, BodyIndex, Constant, Implementation, Node, NodeKind, Program, Source};
use ocl_model::CollectionKind;
use ocl_semantics::{
    AnyOp, AssociationId, ClassId, CollectionOp, IteratorOp, ObjectOp, Op, OperationId, PropertyId,
    Scope, Type, TypeOp,
};
use rustc_hash::FxHashMap;

use crate::encode::{RelationId, Storage, is_instance};
use crate::example::is_concrete;

use super::footprint::Footprint;

/// Works out footprints, each body's once.
pub(crate) struct Footprints<'a> {
    program: &'a Program,
    /// For each class, itself and its subclasses.
    subclasses: Vec<Vec<ClassId>>,
    direct: RefCell<FxHashMap<BodyIndex, Rc<Direct>>>,
}

/// Of one body, without those that it runs.
#[derive(Default)]
struct Direct {
    footprint: Footprint,
    /// Each with whether it is run under `@pre`.
    runs: Vec<(BodyIndex, bool)>,
}

impl<'a> Footprints<'a> {
    pub(crate) fn new(program: &'a Program) -> Footprints<'a> {
        let mut subclasses = vec![Vec::new(); program.scope.model.classes.len()];
        for class in program.scope.model.class_ids() {
            for ancestor in &program.scope[class].ancestors {
                subclasses[ancestor.0 as usize].push(class);
            }
        }
        Footprints {
            program,
            subclasses,
            direct: RefCell::default(),
        }
    }

    pub(crate) fn of_body(&self, root: BodyIndex) -> Footprint {
        let runs = vec![(root, false)];
        self.completed(Direct {
            runs,
            ..Direct::default()
        })
    }

    pub(crate) fn of_property(&self, property: PropertyId) -> Footprint {
        let mut direct = Direct::default();
        self.add_property(&mut direct, property, false, &mut BTreeSet::new());
        self.completed(direct)
    }

    pub(crate) fn of_operation(&self, operation: OperationId) -> Footprint {
        let mut direct = Direct::default();
        self.add_operation(&mut direct, operation, false);
        self.completed(direct)
    }

    /// Of a value of this type that the solver chooses.
    pub(crate) fn of_value(&self, ty: &Type) -> Footprint {
        let mut footprint = Footprint::default();
        self.add_type(&mut footprint, ty, 0);
        footprint
    }

    pub(crate) fn of_association(&self, association: AssociationId) -> Footprint {
        let mut footprint = Footprint::default();
        self.add_association(&mut footprint, association);
        footprint
    }

    /// The classes that have objects of this type.
    pub(crate) fn concrete(&self, ty: &Type) -> Vec<ClassId> {
        let scope = &self.program.scope;
        let mut classes = match ty.as_class() {
            Some(class) if !scope.conforms(&Type::Element, ty) => {
                self.subclasses[class.0 as usize].clone()
            }
            _ => scope
                .model
                .class_ids()
                .filter(|&class| is_instance(scope, class, ty))
                .collect(),
        };
        classes.retain(|&class| is_concrete(scope, class));
        classes
    }

    fn completed(&self, root: Direct) -> Footprint {
        let Direct {
            mut footprint,
            runs: mut waiting,
        } = root;
        let mut seen = BTreeSet::new();
        while let Some((body, is_past)) = waiting.pop() {
            if !seen.insert((body, is_past)) {
                continue;
            }
            let direct = self.direct(body);
            let present_reads = is_past.then(|| footprint.present_reads.clone());
            footprint.add(&direct.footprint);
            footprint.present_reads = present_reads.unwrap_or(footprint.present_reads);
            waiting.extend(
                direct
                    .runs
                    .iter()
                    .map(|&(run, at_pre)| (run, at_pre || is_past)),
            );
        }
        footprint
    }

    fn direct(&self, index: BodyIndex) -> Rc<Direct> {
        if let Some(known) = self.direct.borrow().get(&index) {
            return known.clone();
        }

        let body = &self.program[index];
        let mut direct = Direct::default();
        let mut counts = false;
        for node in &body.nodes {
            self.add_node(&mut direct, body, node);
            counts |= matches!(
                node.kind,
                NodeKind::Library {
                    op: Op::Collection(_),
                    ..
                }
            );
        }

        let footprint = &mut direct.footprint;
        if counts {
            footprint.largest_count = footprint.largest_number;
        }
        if footprint.spells_strings {
            footprint.longest_string += footprint.largest_number;
        }
        self.direct
            .borrow_mut()
            .entry(index)
            .or_insert(direct.into())
            .clone()
    }

    fn add_node(&self, direct: &mut Direct, body: &Body, node: &Node) {
        let footprint = &mut direct.footprint;
        footprint.reads_order |= nests_collections(&node.ty);

        match &node.kind {
            NodeKind::Constant(Constant::Integer(number)) => {
                footprint.add_number(number.unsigned_abs().into())
            }
            NodeKind::Constant(Constant::Real(real)) => footprint.add_real(*real),
            NodeKind::Constant(Constant::String(text)) => footprint.add_text(text),
            NodeKind::Property {
                property, access, ..
            } => self.add_property(direct, *property, access.at_pre, &mut BTreeSet::new()),
            NodeKind::Call {
                operation, access, ..
            } => self.add_operation(direct, *operation, access.at_pre),
            NodeKind::Library { op, source, .. } => {
                self.add_library_call(direct, *op, &body[*source].ty, &node.ty)
            }
            NodeKind::Iteration(iteration) => {
                let has_positions = iteration
                    .iterators
                    .iter()
                    .any(|(_, partner)| partner.is_some());
                let key = &body[iteration.body].ty;
                let compares_sequences = iteration.op == IteratorOp::IsUnique && is_ordered(key);
                footprint.reads_order |= Op::Iterator(iteration.op).depends_on_order()
                    || has_positions
                    || compares_sequences;
                footprint.reads_order |=
                    iteration.op == IteratorOp::One && !body.rules.undefined_conditions_fail;
                if iteration.op == IteratorOp::SortedBy {
                    footprint.spells_strings |= may_be_text(&self.program.scope, key)
                        || may_be_text(&self.program.scope, &node.ty) && body.rules.sorts_unordered;
                }
            }
            _ => {}
        }
    }

    fn add_library_call(&self, direct: &mut Direct, op: Op, source: &Type, result: &Type) {
        let footprint = &mut direct.footprint;
        footprint.reads_order |=
            op.depends_on_order() || matches!(op, Op::Compare(_)) && is_ordered(source);
        footprint.spells_strings |= match op {
            Op::String(_) | Op::Any(AnyOp::ToString) => true,
            Op::Compare(op) => !op.is_equality() && may_be_text(&self.program.scope, source),
            Op::Order(_) | Op::Collection(CollectionOp::Max | CollectionOp::Min) => {
                may_be_text(&self.program.scope, source)
            }
            Op::Collection(CollectionOp::AsSequence | CollectionOp::AsOrderedSet) => {
                may_be_text(&self.program.scope, source) && !is_ordered(source)
            }
            _ => false,
        };

        match op {
            Op::Type(TypeOp::AllInstances | TypeOp::ByUseId) => {
                footprint
                    .classes
                    .extend(self.concrete(result.element().unwrap_or(result)));
                self.add_link_ends(footprint);
            }
            Op::Object(ObjectOp::Container | ObjectOp::Contents) => {
                let scope = &self.program.scope;
                let is_composite = |id: PropertyId| scope[id].is_composite;
                for property in self.program.properties() {
                    if is_composite(property) || scope[property].opposite.is_some_and(is_composite)
                    {
                        self.add_property(direct, property, false, &mut BTreeSet::new());
                    }
                }
            }
            _ => {}
        }
    }

    fn add_operation(&self, direct: &mut Direct, operation: OperationId, at_pre: bool) {
        for class in self.receivers(&self.program.scope[operation].owner) {
            if let Some(Implementation::Body(body)) = self.program.implementation(class, operation)
                && !direct.runs.contains(&(body, at_pre))
            {
                direct.runs.push((body, at_pre));
            }
        }
    }

    fn add_property(
        &self,
        direct: &mut Direct,
        property: PropertyId,
        at_pre: bool,
        seen: &mut BTreeSet<PropertyId>,
    ) {
        if !seen.insert(property) {
            return;
        }
        let info = &self.program.scope[property];
        direct.runs.extend(
            self.program
                .static_value(property)
                .map(|body| (body, at_pre)),
        );

        let mut is_stored = false;
        for class in self.receivers(&info.owner) {
            match self.program.source(class, property) {
                Some(&Source::Derived(body)) if !direct.runs.contains(&(body, at_pre)) => {
                    direct.runs.push((body, at_pre))
                }
                Some(Source::Derived(_)) | None => {}
                Some(Source::Stored) => is_stored = true,
                Some(Source::Inverse(opposite)) => {
                    self.add_type(&mut direct.footprint, &info.element, 0);
                    self.add_property(direct, *opposite, at_pre, seen);
                }
                Some(Source::Merged(parts)) => {
                    is_stored = true;
                    parts
                        .iter()
                        .for_each(|&part| self.add_property(direct, part, at_pre, seen));
                }
            }
        }

        if is_stored {
            self.add_storage(&mut direct.footprint, property);
            direct
                .footprint
                .present_reads
                .extend((!at_pre).then_some(property));
        }
    }

    fn add_storage(&self, footprint: &mut Footprint, property: PropertyId) {
        let info = &self.program.scope[property];
        match Storage::of(self.program, property) {
            Storage::Attribute => self.add_type(footprint, &info.ty, 0),
            Storage::Links {
                relation: RelationId::Reference(_),
                ..
            } => {
                footprint.reads_collections |= info
                    .ty
                    .collection_kind()
                    .is_some_and(|kind| !kind.is_unique());
                self.add_type(footprint, &info.element, 0);
            }
            Storage::Links {
                relation: RelationId::Association(association),
                ..
            } => {
                let whole = &self.program.scope[association];
                if whole.class.is_some() || whole.ends.len() > 2 {
                    self.add_association(footprint, association);
                }
                self.add_repeats(footprint, association);
                self.add_type(footprint, &info.element, 0);
            }
        }
    }

    fn add_association(&self, footprint: &mut Footprint, association: AssociationId) {
        let info = &self.program.scope[association];
        for class in info
            .ends
            .iter()
            .filter_map(|end| end.class)
            .chain(info.class)
        {
            footprint.classes.extend(self.concrete(&Type::class(class)));
        }
        self.add_link_ends(footprint);
        self.add_repeats(footprint, association);
    }

    fn add_repeats(&self, footprint: &mut Footprint, association: AssociationId) {
        let scope = &self.program.scope;
        for end in &scope[association].ends {
            footprint.reads_collections |=
                end.multiplicity.as_ref().is_some_and(|it| !it.is_unique);
            for qualifier in end.roles.iter().flat_map(|&role| &scope[role].qualifiers) {
                footprint.reads_collections = true;
                self.add_type(footprint, &qualifier.ty, 0);
            }
        }
    }

    /// The instance of an association class needs the objects that it links.
    pub(crate) fn add_link_ends(&self, footprint: &mut Footprint) {
        let scope = &self.program.scope;
        let mut waiting: Vec<ClassId> = footprint
            .classes
            .iter()
            .chain(footprint.witnesses.keys())
            .copied()
            .collect();
        while let Some(class) = waiting.pop() {
            for association in scope[class]
                .ancestors
                .iter()
                .filter_map(|&it| scope[it].association)
            {
                for end in scope[association].ends.iter().filter_map(|end| end.class) {
                    let new = self.concrete(&Type::class(end)).into_iter();
                    waiting.extend(new.filter(|&it| footprint.classes.insert(it)));
                }
            }
        }
    }

    fn add_type(&self, footprint: &mut Footprint, ty: &Type, depth: usize) {
        let scope = &self.program.scope;
        match ty {
            _ if depth > 8 => {}
            Type::Integer | Type::UnlimitedNatural => footprint.reads_integers = true,
            Type::Real => footprint.reads_reals = true,
            Type::String => footprint.reads_strings = true,
            Type::Collection(_, element) => {
                footprint.reads_collections = true;
                self.add_type(footprint, element, depth + 1);
            }
            Type::Tuple(parts) => parts
                .iter()
                .for_each(|(_, part)| self.add_type(footprint, part, depth + 1)),
            &Type::Class(class, _) if !scope.has_identity(class) => {
                footprint.reads_strings |= scope[class].literals.is_empty();
                for &property in &scope[class].properties {
                    self.add_type(footprint, &scope[property].ty, depth + 3);
                }
            }
            Type::Class(..) | Type::Element => {
                footprint.classes.extend(self.concrete(ty));
                self.add_link_ends(footprint);
            }
            _ => {}
        }
    }

    /// The classes that a feature of this owner can be looked up for.
    fn receivers(&self, owner: &Type) -> Vec<Option<ClassId>> {
        let classes = match owner.as_class() {
            Some(class) => self.subclasses[class.0 as usize].clone(),
            None => self.concrete(owner),
        };
        let is_possible = |&class: &ClassId| !self.program.scope[class].is_abstract;
        let mut receivers: Vec<_> = classes.into_iter().filter(is_possible).map(Some).collect();
        if receivers.is_empty() || owner.as_class().is_none() {
            receivers.push(None);
        }
        receivers
    }
}

fn is_ordered(ty: &Type) -> bool {
    ty.collection_kind()
        .is_some_and(|kind| kind.is_ordered() || kind == CollectionKind::Collection)
}

/// Whether comparing its parts may compare sequences.
fn nests_collections(ty: &Type) -> bool {
    match ty {
        Type::Collection(_, element) => is_ordered(element) || nests_collections(element),
        Type::Tuple(parts) => parts
            .iter()
            .any(|(_, part)| is_ordered(part) || nests_collections(part)),
        _ => false,
    }
}

fn may_be_text(scope: &Scope, ty: &Type) -> bool {
    match ty {
        Type::Collection(_, element) => may_be_text(scope, element),
        &Type::Class(class, _) => !scope.has_identity(class) && scope[class].literals.is_empty(),
        Type::Boolean
        | Type::Integer
        | Type::Real
        | Type::UnlimitedNatural
        | Type::Void
        | Type::Invalid => false,
        _ => true,
    }
}
