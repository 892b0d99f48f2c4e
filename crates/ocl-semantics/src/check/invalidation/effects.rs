//! Which words may mean something else in a new scope.
//!
//! A constraint gets at an object by naming its class, or a feature whose type holds that class. So if
//! all those names are affected whenever a class changes, it does not matter what the constraint reads of it.

use ocl_model::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::words::Word;
use crate::scope::Digests;
use crate::{ClassId, Scope, Type};

/// `None` if the change may concern any constraint.
pub(super) fn affected_words(
    (old, old_digests): (&Scope, &Digests),
    (new, new_digests): (&Scope, &Digests),
) -> Option<FxHashSet<Word>> {
    let has_same_setting = old.dialect == new.dialect
        && old.format == new.format
        && old.imports == new.imports
        && old.seen == new.seen
        && old.is_incomplete == new.is_incomplete
        && old.missing == new.missing
        && old_digests.rest == new_digests.rest;
    if !has_same_setting {
        return None;
    }

    let classes = differing(&old_digests.classes, &new_digests.classes);
    let others = differing(&old_digests.other_names, &new_digests.other_names);
    let mut words: FxHashSet<Word> = others.iter().map(|name| Word::of(name)).collect();

    let changed = Changed::named(new, &classes);
    changed.add_class_words(&mut words);
    changed.add_feature_words(&mut words);
    Changed::named(old, &classes).add_class_words(&mut words);
    Some(words)
}

fn differing<'a>(old: &'a FxHashMap<Name, u64>, new: &'a FxHashMap<Name, u64>) -> Vec<&'a Name> {
    let mut names = Vec::new();
    for (name, digest) in new {
        if old.get(name) != Some(digest) {
            names.push(name);
        }
    }
    names.extend(old.keys().filter(|name| !new.contains_key(*name)));
    names
}

/// The changed classes of one scope, with all that inherit from them.
struct Changed<'a> {
    scope: &'a Scope,
    is_changed: Vec<bool>,
}

impl<'a> Changed<'a> {
    fn named(scope: &'a Scope, names: &[&Name]) -> Changed<'a> {
        let names: FxHashSet<&Name> = names.iter().copied().collect();
        let classes = scope.model.classes.iter();
        let mut changed = Changed {
            scope,
            is_changed: classes.map(|it| names.contains(&it.name)).collect(),
        };

        // A changed class may also be a supertype's argument, or a parameter's bound.
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for id in scope.model.class_ids() {
                if !changed.contains(id) && changed.is_built_on(id) {
                    changed.is_changed[id.0 as usize] = true;
                    has_grown = true;
                }
            }
        }
        changed
    }

    fn contains(&self, id: ClassId) -> bool {
        self.is_changed[id.0 as usize]
    }

    fn is_built_on(&self, id: ClassId) -> bool {
        let class = &self.scope[id];
        class.ancestors.iter().any(|&it| self.contains(it))
            || class.supertypes.iter().any(|ty| self.is_in(ty))
            || class.type_parameters.iter().any(|it| self.is_in(&it.bound))
    }

    fn is_in(&self, ty: &Type) -> bool {
        match ty {
            Type::Class(id, arguments) => {
                let mut arguments = arguments.iter().flat_map(|it| it.iter());
                self.contains(*id) || arguments.any(|ty| self.is_in(ty))
            }
            Type::Several(ids) => ids.iter().any(|&id| self.contains(id)),
            Type::Collection(_, inner) | Type::Meta(inner) => self.is_in(inner),
            Type::Map(entry) => self.is_in(&entry.0) || self.is_in(&entry.1),
            Type::Tuple(parts) => parts.iter().any(|(_, ty)| self.is_in(ty)),
            Type::Parameter(parameter) => self.is_in(&parameter.bound),
            _ => false,
        }
    }

    fn add_class_words(&self, words: &mut FxHashSet<Word>) {
        let scope = self.scope;
        let mut lineage = FxHashSet::<ClassId>::default();
        for id in scope.model.class_ids().filter(|&id| self.contains(id)) {
            let class = &scope[id];
            words.insert(Word::of(&class.name));
            words.extend(class.literals.iter().map(|(name, _)| Word::of(name)));
            lineage.extend(&class.ancestors);
        }

        // The advice on `C.allInstances()` looks for a way to `C`, which may lead through a changed class.
        for &id in lineage.iter().flat_map(|&it| &scope[it].properties) {
            if let Some(target) = scope[id].element.as_class()
                && scope.has_identity(target)
            {
                words.insert(Word::of(&scope[target].name));
            }
        }
    }

    fn add_feature_words(&self, words: &mut FxHashSet<Word>) {
        let scope = self.scope;
        for property in scope.property_ids().map(|id| &scope[id]) {
            let is_affected = self.is_in(&property.ty)
                || self.is_in(&property.element)
                || property.qualifiers.iter().any(|it| self.is_in(&it.ty));
            if is_affected {
                // A role may give its type to the one that it redefines.
                let redefined = property.redefines.iter().map(|&id| &scope[id].name);
                words.extend(redefined.map(|name| Word::of(name)));
                words.insert(Word::of(&property.name));
            }
        }

        for operation in scope.operation_ids().map(|id| &scope[id]) {
            let parameters = operation.parameters.iter().map(|it| &it.ty);
            let bounds = operation.type_parameters.iter().map(|it| &it.bound);
            let mut types = parameters.chain(bounds).chain(&operation.result);
            if types.any(|ty| self.is_in(ty)) {
                words.insert(Word::of(&operation.name));
            }
        }
    }
}
