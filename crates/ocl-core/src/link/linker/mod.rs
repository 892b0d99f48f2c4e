//! Builds a program from its roots.

mod classes;

use std::sync::Arc;

use ocl_model::BodyKind;
use ocl_semantics::{
    BodyId, ClassId, LocatedBody, ObjectOp, Op, OperationId, PropertyId, PropertyInfo, Scope, Type,
};
use ocl_workspace::{Db, File, settings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::{InvariantSource, constraints};
use super::definitions::Purpose;
use super::dispatch::{Dispatch, contracts, implementations, is_reflective, sources};
use super::linkage::{Linkage, lowered};
use crate::body::Body;
use crate::dialect::EvaluationRules;
use crate::node::NodeKind;
use crate::program::{
    BodyIndex, BodyPlace, Condition, Contract, Implementation, Invariant, InvariantId, Minimality,
    Program, Source,
};
use crate::statement::{Statement, StatementKind};

/// Each `add` names a root. [`finish`](Self::finish) then lowers all that the roots can reach.
pub struct Linker<'db> {
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    file: File,
    dispatch: Dispatch<'db>,
    program: Program,
    indices: FxHashMap<BodyId<'db>, BodyIndex>,
    needed: FxHashSet<Need>,
    waiting: Vec<Need>,
    /// Only with a script among the roots can statements run.
    has_script: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    /// What a body uses.
    Body(BodyIndex),
    Property(PropertyId),
    Operation(OperationId),
    Contract(OperationId),
    Creation(ClassId),
    Multiplicities(ClassId),
    Constants,
    /// The properties that `oclContainer` and `oclContents` follow.
    Containment,
    /// The `key` and `value` of the objects that hold a map's entries.
    MapEntries,
    /// What a script that is not known yet may use.
    Everything,
}

impl<'db> Linker<'db> {
    /// The program gets the scope and the dialect of `file`.
    pub fn new(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> Linker<'db> {
        let dispatch = Dispatch::new(db, linkage, file);
        let program = Program {
            scope: dispatch.scope.clone(),
            rules: EvaluationRules::of(dispatch.scope.dialect),
            max_steps: settings(db, file).max_steps,
            invariants: Vec::new(),
            constants: Vec::new(),
            actions: Vec::new(),
            top_level: Body::empty(dispatch.scope),
            bodies: Vec::new(),
            properties: Default::default(),
            static_values: FxHashMap::default(),
            operations: Default::default(),
            contracts: Default::default(),
            creations: FxHashMap::default(),
            bounded: FxHashMap::default(),
            state_machines: FxHashMap::default(),
            comparisons: dispatch.hierarchy.comparisons.clone(),
            implied_opposites: dispatch.hierarchy.implied_opposites.clone(),
        };

        Linker {
            db,
            linkage,
            file,
            dispatch,
            program,
            indices: FxHashMap::default(),
            needed: FxHashSet::default(),
            waiting: Vec::new(),
            has_script: false,
        }
    }

    /// The scope in which to [lower](crate::lower) a body for [`add_body`](Self::add_body).
    pub fn scope(&self) -> &'db Arc<Scope> {
        self.dispatch.scope
    }

    /// Every invariant that is written in a file, also those that are [broken](Body::is_broken).
    pub fn add_invariants(&mut self, file: File) -> Vec<(InvariantId, LocatedBody<'db>)> {
        let mut added = Vec::new();
        for constraint in constraints(self.db, file) {
            if let Some(source) = &constraint.invariant {
                added.push((self.add_invariant(source), constraint.body));
            }
        }
        added
    }

    pub fn add_invariant(&mut self, source: &InvariantSource<'db>) -> InvariantId {
        let condition = Condition {
            body: self.add_written(source.body),
            message: source.message.map(|message| self.add_written(message)),
        };

        let mut minimality = Vec::new();
        for (member, name) in &source.equations {
            let body = self.add_written(*member);
            let member = &self.program[body];
            for (equation, it) in member.equations.iter().enumerate() {
                if member.scope[it.property].name == *name && !member.is_broken {
                    minimality.push(Minimality { body, equation });
                }
            }
        }

        self.program.invariants.push(Invariant {
            condition,
            is_existential: source.body.data(self.db).kind == BodyKind::ExistentialInvariant,
            minimality,
        });
        InvariantId(self.program.invariants.len() as u32 - 1)
    }

    /// An expression or a script that was lowered in a scope of this linkage.
    pub fn add_body(&mut self, body: impl Into<Arc<Body>>) -> BodyIndex {
        let body = body.into();
        self.has_script |= body.is_script;

        let index = BodyIndex(self.program.bodies.len() as u32);
        self.program.bodies.push((body, None));
        self.need(Need::Body(index));
        index
    }

    pub fn add_property(&mut self, property: PropertyId) {
        self.need(Need::Property(property));
    }

    /// Its implementation, and its preconditions and postconditions, in every class.
    pub fn add_contract(&mut self, operation: OperationId) {
        self.need(Need::Operation(operation));
        self.need(Need::Contract(operation));
    }

    /// The initial values and state machines of a class's objects.
    pub fn add_creation(&mut self, class: ClassId) {
        self.need(Need::Creation(class));
    }

    /// The [bounded properties](Program::bounded_properties) of the objects of exactly this class.
    pub fn add_multiplicities(&mut self, class: ClassId) {
        self.need(Need::Multiplicities(class));
    }

    /// Both [`add_creation`](Self::add_creation) and [`add_multiplicities`](Self::add_multiplicities).
    pub fn add_class(&mut self, class: ClassId) {
        self.add_creation(class);
        self.add_multiplicities(class);
    }

    pub fn finish(mut self) -> Program {
        for &operation in self.dispatch.hierarchy.comparisons.values() {
            self.need(Need::Operation(operation));
        }
        if self.has_script {
            for definition in self.dispatch.definitions.of(Purpose::Action) {
                let body = self.placed(definition.written.body);
                self.program.actions.push(body);
            }
        }

        while let Some(need) = self.waiting.pop() {
            self.meet(need);
        }
        self.program
    }

    fn need(&mut self, need: Need) {
        if self.needed.insert(need) {
            self.waiting.push(need);
        }
    }

    fn need_properties(&mut self, is_wanted: impl Fn(&PropertyInfo) -> bool) {
        let scope = self.scope();
        for id in scope.property_ids().filter(|&id| is_wanted(&scope[id])) {
            self.need(Need::Property(id));
        }
    }

    fn meet(&mut self, need: Need) {
        let scope = self.scope();

        match need {
            Need::Body(index) => self.follow_body(index),
            Need::Property(property) => self.link_property(property),
            Need::Operation(operation) => self.link_operation(operation),
            Need::Contract(operation) => self.link_contract(operation),
            Need::Creation(class) => self.link_creation(class),
            Need::Multiplicities(class) => self.link_multiplicities(class),
            Need::Constants => {
                for definition in self.dispatch.definitions.of(Purpose::Constant) {
                    let body = self.placed(definition.written.body);
                    self.program.constants.push((definition.class, body));
                }
            }
            Need::Containment => self.need_properties(|it| {
                it.is_composite || it.opposite.is_some_and(|back| scope[back].is_composite)
            }),
            Need::MapEntries => self.need_properties(|it| it.name == "key" || it.name == "value"),
            Need::Everything => {
                self.need_properties(|_| true);
                self.need(Need::Containment);
                for operation in scope.operation_ids() {
                    self.add_contract(operation);
                }
                for class in scope.model.class_ids() {
                    self.add_creation(class);
                }
            }
        }
    }

    /// A body that is written in one of the linkage's files, or in a file that sees them.
    pub fn add_written(&mut self, id: BodyId<'db>) -> BodyIndex {
        if let Some(&index) = self.indices.get(&id) {
            return index;
        }

        let index = self.add_body(lowered(self.db, self.linkage, id).clone());
        self.indices.insert(id, index);
        index
    }

    fn placed(&mut self, place: BodyPlace) -> BodyIndex {
        let index = self.add_written(place.id(self.db));
        self.program.bodies[index.0 as usize].1 = Some(place);
        index
    }

    fn follow_body(&mut self, index: BodyIndex) {
        let body = self.program.bodies[index.0 as usize].0.clone();
        if !body.statements.is_empty() && !self.has_script {
            return;
        }

        for node in &body.nodes {
            match node.kind {
                NodeKind::Property { property, .. } => self.add_property(property),
                NodeKind::Call { operation, .. } => self.need(Need::Operation(operation)),
                NodeKind::New { class, .. } => self.add_creation(class),
                NodeKind::Library {
                    op: Op::Object(ObjectOp::Container | ObjectOp::Contents),
                    ..
                } => self.need(Need::Containment),
                _ => {}
            }
        }
        self.follow_statements(&body, &body.statements);
    }

    fn follow_statements(&mut self, owner: &Body, statements: &[Statement]) {
        for statement in statements {
            match &statement.kind {
                StatementKind::Block(body)
                | StatementKind::For { body, .. }
                | StatementKind::While { body, .. } => self.follow_statements(owner, body),
                StatementKind::If {
                    then, otherwise, ..
                } => {
                    self.follow_statements(owner, then);
                    self.follow_statements(owner, otherwise);
                }
                StatementKind::Set { property, .. } => self.need_assignment(*property),
                StatementKind::Create { objects, .. } => {
                    for class in objects.iter().filter_map(|it| it.class) {
                        self.add_creation(class);
                    }
                }
                StatementKind::Insert { association, .. } => {
                    if let Some(class) = self.scope()[*association].class {
                        self.add_creation(class);
                    }
                }
                StatementKind::Enter { call, .. } => {
                    if let NodeKind::Call { operation, .. } = owner[*call].kind {
                        self.add_contract(operation);
                    }
                }
                StatementKind::Open(_) => self.need(Need::Everything),
                StatementKind::Assign { .. }
                | StatementKind::Destroy(_)
                | StatementKind::Delete { .. }
                | StatementKind::Run(_)
                | StatementKind::Exit(_)
                | StatementKind::Reset
                | StatementKind::Query(_)
                | StatementKind::Write(_)
                | StatementKind::Check
                | StatementKind::Unrunnable(_) => {}
            }
        }
    }

    /// Setting a reference reads both of its directions.
    fn need_assignment(&mut self, property: PropertyId) {
        if let Some(opposite) = self.program.opposite(property) {
            self.add_property(property);
            self.add_property(opposite);
        }
    }

    fn link_property(&mut self, property: PropertyId) {
        let table = sources(self.db, self.linkage, self.file, property);
        let table = table.map(|source| match source {
            Source::Stored => Source::Stored,
            Source::Derived(place) => Source::Derived(self.placed(*place)),
            Source::Inverse(opposite) => {
                self.add_property(*opposite);
                Source::Inverse(*opposite)
            }
            Source::Merged(parts) => {
                for &part in parts.iter() {
                    self.add_property(part);
                }
                Source::Merged(parts.clone())
            }
        });
        self.program.properties.insert(property.0, table);

        let scope = self.scope();
        let info = &scope[property];
        if matches!(info.ty, Type::Map(_)) {
            self.need(Need::MapEntries);
        }

        let is_in_objects = info
            .owner
            .as_class()
            .is_some_and(|it| scope.has_identity(it));
        if (info.is_static || !is_in_objects)
            && let Some(place) = self
                .dispatch
                .nearest_body(None, [Purpose::Initial(property)])
        {
            let body = self.placed(place);
            self.program.static_values.insert(property, body);
        }
    }

    fn link_operation(&mut self, operation: OperationId) {
        let scope = self.scope();
        if is_reflective(scope, operation) {
            self.need(Need::Containment);
            if scope[operation].name == "eCrossReferences" {
                self.need_properties(|it| it.element.as_class().is_some());
            }
        }

        let table = implementations(self.db, self.linkage, self.file, operation);
        let table = table.map(|implementation| match *implementation {
            Implementation::Constructor => Implementation::Constructor,
            Implementation::Missing => Implementation::Missing,
            Implementation::Body(place) => {
                let body = self.placed(place);
                // A script checks the contract of each operation that statements carry out.
                if self.has_script && self.program[body].value.is_none() {
                    self.need(Need::Contract(operation));
                }
                Implementation::Body(body)
            }
        });
        self.program.operations.insert(operation.0, table);
    }

    fn link_contract(&mut self, operation: OperationId) {
        let table = contracts(self.db, self.linkage, self.file, operation);
        let table = table.map(|contract| Contract {
            preconditions: self.conditions(&contract.preconditions),
            postconditions: self.conditions(&contract.postconditions),
            called: self.conditions(&contract.called),
        });
        self.program.contracts.insert(operation.0, table);
        self.need(Need::Constants);
    }

    fn conditions(&mut self, written: &[Condition<BodyPlace>]) -> Vec<Condition> {
        let mut conditions = Vec::new();
        for condition in written {
            conditions.push(Condition {
                body: self.placed(condition.body),
                message: condition.message.map(|message| self.placed(message)),
            });
        }
        conditions
    }
}
