//! The names that USE gives to a script's objects: `Room1`, `Room2`, or what `new Room(name)` works out.

use ocl_model::Name;
use ocl_syntax::{TextRange, TextSize, Token};
use rustc_hash::FxHashMap;

use super::Inference;
use crate::{ClassId, Expr, ExprId, ExprKind, Literal, Type, VariableId};

/// How many beginnings of computed names are kept. Each unknown name is compared with them all.
const MAX_PREFIXES: usize = 100;

#[derive(Default)]
pub(super) struct ObjectNames {
    /// How many unnamed objects of each class the script has made.
    counts: FxHashMap<ClassId, u32>,
    /// An operation, a loop or the like may have made objects, so only running the script tells their numbers.
    pub(super) has_lost_count: bool,
    /// The `'guest'` of each `new Guest('guest' + ...)`, with the class.
    prefixes: Vec<(Name, Type)>,
    /// How many loops and branches lie around the statement.
    pub(super) depth: u32,
    /// The objects that still exist for certain, so that no other can take their names.
    existing: FxHashMap<Name, VariableId>,
}

impl ObjectNames {
    pub(super) fn reserve(&mut self, objects: usize) {
        self.existing.reserve(objects);
    }

    /// For a line that may destroy any object.
    pub(super) fn doubt_all(&mut self) {
        if !self.existing.is_empty() {
            self.existing = FxHashMap::default();
        }
    }
}

impl Inference<'_> {
    /// The variable for a new object. A name that is taken keeps its first object, since the line will fail.
    pub(super) fn name_object(
        &mut self,
        name: Name,
        range: TextRange,
        ty: &Type,
        rest: TextRange,
    ) -> VariableId {
        let earlier = self.globals.get(&name).copied();
        let variable = self.introduce(name.clone(), range, ty.clone(), rest);

        if let Some(first) = earlier.filter(|it| self.object_names.existing.get(&name) == Some(it))
        {
            let visible = &mut self.variable_mut(variable).visible;
            *visible = TextRange::empty(visible.start());
            self.globals.insert(name, first);
        } else if let Some(class) = ty.as_class()
            && self.body.conventions.is_script
            && self.object_names.depth == 0
            && !self.scope[class].is_abstract
            && self.scope[class].association.is_none()
        {
            self.object_names.existing.insert(name, variable);
        }
        variable
    }

    pub(super) fn note_destruction(&mut self, object: ExprId) {
        let was_named = match self.typed[object].kind {
            ExprKind::Variable(id) => self.object_names.existing.remove(&self.typed[id].name),
            _ => None,
        };
        if was_named.is_none() {
            self.object_names.doubt_all();
        }
    }

    /// The name of the object that a `new` makes, and where it is written, if the text alone tells.
    pub(super) fn name_of_new(
        &mut self,
        name: Option<ExprId>,
        ty: &Type,
        keyword: TextRange,
    ) -> Option<(Name, TextRange)> {
        let Some(name) = name else {
            let class = ty
                .as_class()
                .filter(|_| !self.object_names.has_lost_count)?;
            return Some((self.next_name(class), TextRange::empty(keyword.start())));
        };
        let first = std::iter::successors(Some(name), |&id| self.typed.source(id)).last()?;
        let Expr {
            kind: ExprKind::Literal(Literal::String(text)),
            range,
            ..
        } = &self.typed[first]
        else {
            return None;
        };
        if first == name {
            if !is_object_name(text) {
                return None;
            }
            let quote = TextSize::of('\'');
            return Some((
                text.clone(),
                TextRange::new(range.start() + quote, range.end() - quote),
            ));
        }
        let prefixes = &mut self.object_names.prefixes;
        if prefixes.len() < MAX_PREFIXES {
            prefixes.push((text.clone(), ty.clone()));
        }
        None
    }

    fn next_name(&mut self, class: ClassId) -> Name {
        loop {
            let count = self
                .object_names
                .counts
                .entry(class)
                .and_modify(|count| *count += 1)
                .or_insert(1);
            let name = format!("{}{count}", self.scope[class].name);
            if self.external(&name).is_none()
                && !self.object_names.existing.contains_key(name.as_str())
            {
                return name.into();
            }
        }
    }

    /// A name that no line declares, but that an object may have by the time that this line runs.
    pub(super) fn object_by_pattern(&mut self, token: Token<'_>) -> Option<ExprId> {
        if !self.body.conventions.is_script {
            return None;
        }

        let name = token.name();
        let ty = self
            .numbered_object(&name)
            .or_else(|| self.prefixed_object(&name))?;
        let range = token.range();
        Some(self.push(ExprKind::PresumedObject(name), ty, range, range))
    }

    /// The type of an object that is named by its class and a number, where the numbers given so far are unknown.
    fn numbered_object(&self, name: &str) -> Option<Type> {
        const MAX_DIGITS: usize = 10;
        if !self.object_names.has_lost_count {
            return None;
        }

        // The class's own name may end with digits.
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let place = self.place();
        for len in (stem.len()..name.len()).take(MAX_DIGITS) {
            if let Some(class) = self.scope.model.class_named(&place, &[], &name[..len]) {
                return Some(Type::class(class));
            }
        }
        None
    }

    /// The type of the latest object whose computed name starts as this one does.
    fn prefixed_object(&self, name: &str) -> Option<Type> {
        let mut latest_first = self.object_names.prefixes.iter().rev();
        let (_, ty) = latest_first.find(|(prefix, _)| name.starts_with(prefix.as_str()))?;
        Some(ty.clone())
    }
}

/// Whether an object may have this name, which later lines must be able to write.
pub fn is_object_name(name: &str) -> bool {
    let rest = name.strip_prefix(|c: char| c.is_alphabetic() || c == '_' || c == '$');
    rest.is_some_and(|rest| rest.chars().all(|c| c.is_alphanumeric() || c == '_'))
}
