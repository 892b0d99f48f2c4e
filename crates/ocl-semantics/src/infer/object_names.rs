//! The names that USE gives to a script's objects: `Room1`, `Room2`, or what `new Room(name)` works out.

use ocl_model::Name;
use ocl_syntax::{TextRange, TextSize, Token};
use rustc_hash::FxHashMap;

use super::Inference;
use crate::{ClassId, Expr, ExprId, ExprKind, Literal, Type};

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
}

impl Inference<'_> {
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
            if self.external(&name).is_none() {
                return name.into();
            }
        }
    }

    /// A name that no line declares, but that an object may have by the time that this line runs.
    pub(super) fn object_by_pattern(&mut self, token: Token<'_>) -> Option<ExprId> {
        if !self.body.conventions.is_script {
            return None;
        }

        let scope = self.scope;
        let name = token.name();
        let names = &self.object_names;
        let computed = names
            .prefixes
            .iter()
            .rev()
            .find(|(prefix, _)| name.starts_with(prefix.as_str()));
        let numbered = || {
            let mut lengths =
                (name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..name.len()).take(10);
            let class = lengths
                .find_map(|len| scope.model.class_named(&self.place(), &[], &name[..len]))?;
            names.has_lost_count.then(|| Type::class(class))
        };
        let ty = numbered().or(computed.map(|(_, ty)| ty.clone()))?;
        Some(self.push(
            ExprKind::PresumedObject(name),
            ty,
            token.range(),
            token.range(),
        ))
    }
}
