//! The part of a class diagram that a place in the text is about.

use ocl_semantics::{
    AssociationId, ClassId, ExprId, ExprKind, IteratorOp, LocatedBody, Op, PropertyId,
    PropertyKind, Scope, Target, Type, Typed, VariableId, body_at, scope, typed, unit_bodies,
};
use ocl_syntax::TextSize;
use ocl_workspace::{Db, File, document, locate};
use rustc_hash::FxHashSet;

use super::data::{Diagram, leg_id};
use super::ids::Ids;
use crate::support::occurrences::{Names, Referent};

/// The navigation that ends with the name at the cursor, by ids.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Focus {
    /// The class of `self`, or the one that is being declared.
    pub context: Option<String>,
    pub nodes: Vec<String>,
    pub edges: Vec<String>,
    /// Each with its node, then its name.
    pub members: Vec<(String, String)>,
}

impl Diagram {
    /// The object that a snapshot makes at this offset.
    pub fn object_at(&self, offset: TextSize) -> Focus {
        let mut around = Vec::new();
        for node in self.nodes.iter().filter(|it| !it.is_diamond()) {
            if let Some(place) = node.place
                && place.whole.contains_inclusive(offset)
            {
                around.push((place.whole.len(), &node.id));
            }
        }

        let innermost = around.into_iter().min().map(|(_, id)| id.clone());
        Focus {
            nodes: Vec::from_iter(innermost.clone()),
            context: innermost,
            ..Focus::default()
        }
    }
}

pub(super) fn focus(db: &dyn Db, file: File, offset: TextSize) -> Focus {
    let scope = scope(db, file);
    let mut path = Path {
        scope,
        ids: Ids::new(db, scope),
        focus: Focus::default(),
    };

    let body = body_at(db, file, offset);
    let mut expression = None;
    if let Some(body) = body {
        let typed = typed(db, body.id);
        expression = named_at(typed, body.offset_to_body(offset)).map(|id| (typed, id));
    }

    if let Some((typed, id)) = expression {
        path.follow(typed, id);
    } else if let Some(name) = Names::new(db, file).name_at(offset)
        && let Referent::Element(target) = name.referent
    {
        path.add_target(target);
    }

    let context = body
        .and_then(|body| class_of_self(db, body))
        .or_else(|| declared_around(db, scope, offset))
        .or_else(|| context_of_unit(db, file, offset));
    path.focus.context = context.and_then(|class| Some(path.ids.class(class)?.to_owned()));
    path.focus
}

/// The expression whose name holds the offset, or else ends at it. Operators are no navigation.
fn named_at(typed: &Typed, offset: TextSize) -> Option<ExprId> {
    let is_hit = |id: &ExprId| {
        let expression = &typed[*id];
        let is_operator = match &expression.kind {
            ExprKind::Library { operation, .. } => {
                matches!(operation.op, Op::Logic(_))
                    || !operation.name.starts_with(char::is_alphabetic)
            }
            _ => false,
        };
        !is_operator && !expression.name.is_empty() && expression.name.contains_inclusive(offset)
    };
    typed.expression_ids().rfind(is_hit)
}

fn class_of_self(db: &dyn Db, body: LocatedBody<'_>) -> Option<ClassId> {
    let typed = typed(db, body.id);
    typed[*typed.selves.first()?].ty.as_class()
}

/// The innermost class whose declaration holds the offset.
fn declared_around(db: &dyn Db, scope: &Scope, offset: TextSize) -> Option<ClassId> {
    let mut around = Vec::new();
    for class in scope.model.class_ids() {
        let origin = scope[class].origin;
        if origin.file == scope.file
            && let Some(site) = locate(db, origin)
            && site.whole.contains_inclusive(offset)
        {
            around.push((site.whole.len(), class));
        }
    }
    Some(around.into_iter().min()?.1)
}

/// Between the constraints of a `context`. An XML file is a single unit, which tells nothing.
fn context_of_unit(db: &dyn Db, file: File, offset: TextSize) -> Option<ClassId> {
    let document = document(db, file);
    let index = document.unit_at(offset)?;
    document.units[index].unit.header.as_ref()?;
    class_of_self(db, unit_bodies(db, file, index).next()?)
}

struct Path<'a> {
    scope: &'a Scope,
    ids: Ids<'a>,
    focus: Focus,
}

impl Path<'_> {
    /// Walks back to where the navigation starts, through the variables of `let`s and iterators.
    fn follow(&mut self, typed: &Typed, last: ExprId) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![last];

        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }

            let ty = &typed[id].ty;
            self.add_type(ty.denoted().unwrap_or(ty));
            pending.extend(typed.source(id));

            match &typed[id].kind {
                ExprKind::Variable(variable) => pending.extend(origin_of(typed, *variable)),
                ExprKind::Iteration(iteration) => {
                    if matches!(
                        iteration.op,
                        IteratorOp::Collect | IteratorOp::CollectNested | IteratorOp::Closure
                    ) {
                        pending.push(iteration.body);
                    }
                }
                _ => self.add_feature(typed, id),
            }
        }
    }

    fn add_feature(&mut self, typed: &Typed, id: ExprId) {
        let Some(target) = typed.target(id) else {
            return;
        };
        self.add_target(target);

        let owner = match target {
            Target::Property(id) => self.scope[id].owner.as_class(),
            Target::Operation(id) => self.scope[id].owner.as_class(),
            _ => None,
        };
        let source = typed.source(id).and_then(|it| typed[it].ty.as_class());
        if let Some((source, owner)) = source.zip(owner) {
            self.add_inheritance(source, owner);
        }
    }

    fn add_target(&mut self, target: Target) {
        let name = self.scope.name(target);
        match target {
            Target::Class(class) => self.add_type(&Type::class(class)),
            Target::Literal(class, _) => self.add_member(&Type::class(class), name),
            Target::Operation(id) => self.add_member(&self.scope[id].owner, name),
            Target::Property(id) if self.ids.is_line(id) => self.add_line(id),
            Target::Property(id) => self.add_member(&self.scope[id].owner, name),
            Target::Association(id) => {
                let count = self.scope[id].ends.len() as u32;
                self.add_association(id, &Vec::from_iter(0..count));
            }
            _ => {}
        }
    }

    fn add_type(&mut self, ty: &Type) {
        let id = self.ids.class_of(ty.flattened());
        add_new(&mut self.focus.nodes, id.map(str::to_owned));
    }

    fn add_member(&mut self, owner: &Type, name: &str) {
        self.add_type(owner);
        let member = self
            .ids
            .class_of(owner)
            .map(|id| (id.to_owned(), name.to_owned()));
        add_new(&mut self.focus.members, member);
    }

    fn add_line(&mut self, property: PropertyId) {
        let info = &self.scope[property];
        self.add_type(&info.owner);
        self.add_type(&info.element);

        match info.kind {
            PropertyKind::Role {
                association,
                from,
                end,
            } => self.add_association(association, &[from, end]),
            PropertyKind::Links { association, from } => self.add_association(association, &[from]),
            PropertyKind::LinkEnd { association, end } => self.add_association(association, &[end]),
            _ => add_new(&mut self.focus.edges, self.ids.reference(property)),
        }
    }

    /// Of a diamond's lines, only those to `ends`.
    fn add_association(&mut self, association: AssociationId, ends: &[u32]) {
        let Some(id) = self.ids.association(association) else {
            return;
        };

        if self.scope[association].ends.len() > 2 {
            for &end in ends {
                add_new(&mut self.focus.edges, Some(leg_id(&id, end as usize)));
            }
            add_new(&mut self.focus.nodes, Some(id.clone()));
        }
        add_new(&mut self.focus.edges, Some(id));
    }

    /// The way up from a class to the supertype that declares a feature.
    fn add_inheritance(&mut self, class: ClassId, owner: ClassId) {
        let model = &self.scope.model;
        let mut lower = class;

        // The count bounds the walk in a model whose inheritance has a cycle.
        for _ in &model[class].ancestors {
            let mut supertypes = model[lower].supertypes.iter().filter_map(Type::as_class);
            let Some(upper) = supertypes.find(|&it| model.is_subclass(it, owner)) else {
                return;
            };

            add_new(&mut self.focus.edges, self.ids.inheritance(lower, upper));
            self.add_type(&Type::class(upper));
            lower = upper;
        }
    }
}

/// The expression that a variable takes its values from.
fn origin_of(typed: &Typed, variable: VariableId) -> Option<ExprId> {
    for expression in &typed.expressions {
        if let ExprKind::Iteration(iteration) = &expression.kind
            && iteration.iterators.iter().any(|it| it.0 == variable)
        {
            return Some(iteration.source);
        }
    }
    typed[variable].value
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, item: Option<T>) {
    if let Some(item) = item
        && !list.contains(&item)
    {
        list.push(item);
    }
}
