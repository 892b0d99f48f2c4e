//! Decides which classes are drawn and which properties are lines, and gives them their ids.

use ocl_model::ClassKind;
use ocl_semantics::{AssociationId, ClassId, ClassInfo, PropertyId, PropertyKind, Scope, Type};
use ocl_workspace::Db;
use rustc_hash::FxHashMap;

pub(super) struct Ids<'a> {
    scope: &'a Scope,
    /// By class. One that is not drawn has none.
    classes: Vec<Option<String>>,
}

impl<'a> Ids<'a> {
    pub(super) fn new(db: &dyn Db, scope: &'a Scope) -> Ids<'a> {
        let mut classes = vec![None; scope.model.classes.len()];
        let mut taken = UniqueIds::default();
        for (class, is_drawn) in scope.model.class_ids().zip(drawn_classes(db, scope)) {
            if is_drawn {
                let info = &scope[class];
                let mut path = info.container.to_vec();
                path.push(info.name.clone());
                classes[class.0 as usize] = Some(taken.claim(path.join("::")));
            }
        }
        Ids { scope, classes }
    }

    pub(super) fn class(&self, class: ClassId) -> Option<&str> {
        self.classes[class.0 as usize].as_deref()
    }

    pub(super) fn class_of(&self, ty: &Type) -> Option<&str> {
        self.class(ty.as_class()?)
    }

    pub(super) fn inheritance(&self, class: ClassId, supertype: ClassId) -> Option<String> {
        Some(format!("{}<{}", self.class(class)?, self.class(supertype)?))
    }

    /// `None` unless it has two ends or more, and the classes of all are drawn.
    pub(super) fn association(&self, association: AssociationId) -> Option<String> {
        let info = &self.scope[association];
        let mut ends = Vec::new();
        for end in &info.ends {
            ends.push(format!("{}.{}", self.class(end.class?)?, end.name));
        }
        (ends.len() >= 2).then(|| format!("{}({})", info.name, ends.join(",")))
    }

    /// The id that a reference between two drawn classes shares with its opposite.
    pub(super) fn reference(&self, property: PropertyId) -> Option<String> {
        let leading = &self.scope[leading_reference(self.scope, property)?];
        self.class_of(&leading.element)?;
        Some(format!(
            "{}.{}",
            self.class_of(&leading.owner)?,
            leading.name
        ))
    }

    pub(super) fn is_line(&self, property: PropertyId) -> bool {
        match self.scope[property].kind {
            PropertyKind::Role { association, .. }
            | PropertyKind::Links { association, .. }
            | PropertyKind::LinkEnd { association, .. } => self.association(association).is_some(),
            _ => self.reference(property).is_some(),
        }
    }
}

/// Of a reference and its opposite, the one that stands for both. An attribute has none.
pub(super) fn leading_reference(scope: &Scope, property: PropertyId) -> Option<PropertyId> {
    let opposite = scope[property].opposite?;
    let is_mutual = scope[opposite].opposite == Some(property);
    match (scope[property].kind, scope[opposite].kind) {
        (PropertyKind::ImplicitOpposite, _) => Some(opposite),
        (PropertyKind::Declared, PropertyKind::Declared) if is_mutual => {
            Some(property.min(opposite))
        }
        (PropertyKind::Declared, _) => Some(property),
        _ => None,
    }
}

/// By class: the user's own classes and their direct supertypes. Failing those, a library's.
fn drawn_classes(db: &dyn Db, scope: &Scope) -> Vec<bool> {
    let remoteness = |class: &ClassInfo| {
        let file = class.origin.file;
        (file.is_builtin(db), file.is_library(db))
    };
    let classes = &scope.model.classes;
    let nearest = classes
        .iter()
        .filter(|it| has_box(it))
        .map(remoteness)
        .min();

    let mut drawn = vec![false; classes.len()];
    for (index, class) in classes.iter().enumerate() {
        if has_box(class) && Some(remoteness(class)) == nearest {
            drawn[index] = true;
            for supertype in class.supertypes.iter().filter_map(Type::as_class) {
                drawn[supertype.0 as usize] |= has_box(&scope[supertype]);
            }
        }
    }
    drawn
}

/// A data type with nothing in it says no more than its name in an attribute does.
fn has_box(class: &ClassInfo) -> bool {
    match class.kind {
        ClassKind::Alias(_) => false,
        ClassKind::DataType => !class.properties.is_empty() || !class.operations.is_empty(),
        _ => true,
    }
}

/// Numbers the second and later uses of a name.
#[derive(Default)]
pub(super) struct UniqueIds(FxHashMap<String, usize>);

impl UniqueIds {
    pub(super) fn claim(&mut self, name: String) -> String {
        let mut id = name.clone();
        while self.0.contains_key(&id) {
            let uses = self.0.entry(name.clone()).or_insert(1);
            *uses += 1;
            id = format!("{name}~{uses}");
        }

        self.0.insert(id.clone(), 1);
        id
    }
}
