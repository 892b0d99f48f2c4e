//! UML's package merge. A class of the receiving package inherits from its namesakes in the merged ones.

use ocl_model::Reference;
use rustc_hash::FxHashMap;

use super::build::Builder;
use super::features::navigation_type;
use super::{ClassId, Gap, MAX_ANCESTORS, Model, Notes, PackageId, PropertyInfo, Target};
use crate::Type;

impl Builder<'_> {
    /// Finds what each package merges, directly or not. Returns why some packages lack a merged one.
    fn link_merges(&mut self) -> FxHashMap<PackageId, Gap> {
        let mut direct = FxHashMap::<PackageId, Vec<PackageId>>::default();
        let mut gaps = FxHashMap::default();
        for source in &self.units {
            for (index, reference) in &source.declarations.package_merges {
                let Reference::Link(link) = reference else {
                    continue;
                };
                let receiver = PackageId(source.first_package + index);
                match self
                    .model
                    .try_follow(&source.place, link, &mut Notes::default())
                {
                    Ok(Target::Package(merged)) => direct.entry(receiver).or_default().push(merged),
                    Ok(_) => {}
                    Err(gap) => _ = gaps.insert(receiver, gap),
                }
            }
        }
        if direct.is_empty() && gaps.is_empty() {
            return gaps;
        }

        // A parent comes before its children, so nested packages of one name merge in turn.
        for (index, package) in self.model.packages.iter().enumerate() {
            let id = PackageId(index as u32);
            let Some(parent) = package.parent else {
                continue;
            };
            let outer = reachable(&direct, parent).into_iter();
            let namesakes: Vec<PackageId> = outer
                .filter_map(|merged| self.model.subpackage(merged, &package.name))
                .collect();
            if !namesakes.is_empty() {
                direct.entry(id).or_default().extend(namesakes);
            }
            if let Some(gap) = gaps.get(&parent).cloned() {
                gaps.insert(id, gap);
            }
        }

        for &receiver in direct.keys() {
            let merged = reachable(&direct, receiver);
            self.model.merges.insert(receiver, merged);
        }
        gaps
    }

    /// Comes after the declared supertypes, and before the ancestors are known.
    pub(super) fn add_merged_supertypes(&mut self) {
        let gaps = self.link_merges();
        if gaps.is_empty() && self.model.merges.is_empty() {
            return;
        }

        let classes = self.new_classes();
        let additions: Vec<_> = classes
            .map(|id| (id, self.model.merged_supertypes(id)))
            .collect();
        for (id, supertypes) in additions {
            for supertype in supertypes {
                self.merge_class(id, supertype);
            }
            if let Some(gap) = self.model[id].package.and_then(|it| gaps.get(&it)) {
                self.open_class(id, gap.clone());
            }
        }
    }

    fn merge_class(&mut self, id: ClassId, supertype: ClassId) {
        for (name, origin) in self.model[supertype].literals.clone() {
            if self.model.literal_index(id, &name).is_some() {
                continue;
            }
            let entry = (id, self.model[id].literals.len() as u32);
            let named = self.model.literals_by_name.get_or_default(name.clone());
            named.insert(named.partition_point(|other| *other < entry), entry);
            self.class_mut(id).literals.push((name, origin));
        }

        let supertype = Type::class(supertype);
        if !self.model[id].supertypes.contains(&supertype) {
            self.class_mut(id).supertypes.push(supertype);
        }
    }

    /// A property that comes with a merge leads to the receiving package's class, with all its features.
    pub(super) fn narrow_merged_properties(&mut self) {
        let mut narrowed = Vec::new();
        for id in self.new_classes() {
            let model = &self.model;
            let Some(receiver) = model[id].package.filter(|it| model.merges.contains_key(it))
            else {
                continue;
            };
            let ancestors = &model[id].ancestors;
            for &general in ancestors[1..].iter().flat_map(|&it| &model[it].properties) {
                let property = &model[general];
                let element = property.element.as_class();
                let Some(element) = element.and_then(|it| model.receiving_class(receiver, it))
                else {
                    continue;
                };
                let named = model.members.properties.named(&property.name);
                if named.of_each(ancestors).next() != Some(general) {
                    continue;
                }

                let element = Type::class(element);
                narrowed.push(PropertyInfo {
                    owner: Type::class(id),
                    ty: navigation_type(&element, property.multiplicity.as_ref()),
                    element,
                    redefines: vec![general],
                    ..property.clone()
                });
            }
        }
        for property in narrowed {
            self.add_property(property);
        }
    }
}

impl Model {
    pub(super) fn is_merged_into(&self, class: ClassId, receiver: PackageId) -> bool {
        let merged = self.merges.get(&receiver).map_or(&[][..], Vec::as_slice);
        self[class]
            .package
            .is_some_and(|package| merged.contains(&package))
    }

    /// The class of `receiver` that a class of a merged package becomes part of.
    fn receiving_class(&self, receiver: PackageId, class: ClassId) -> Option<ClassId> {
        if !self.is_merged_into(class, receiver) {
            return None;
        }
        let mut namesakes = self.classes_named(&self[class].name).iter().copied();
        namesakes.find(|&id| self[id].package == Some(receiver))
    }

    /// The class's merged namesakes, and the classes of its own package that receive their supertypes.
    fn merged_supertypes(&self, class: ClassId) -> Vec<ClassId> {
        let Some(receiver) = self[class].package else {
            return Vec::new();
        };
        let namesakes = self.classes_named(&self[class].name).iter().copied();
        let mut supertypes: Vec<ClassId> = namesakes
            .filter(|&id| self.is_merged_into(id, receiver))
            .collect();

        let mut above = supertypes.clone();
        let mut next = 0;
        while next < above.len().min(MAX_ANCESTORS) {
            for parent in self[above[next]]
                .supertypes
                .iter()
                .filter_map(Type::as_class)
            {
                if !above.contains(&parent) {
                    above.push(parent);
                    supertypes.extend(self.receiving_class(receiver, parent));
                }
            }
            next += 1;
        }
        supertypes.retain(|&id| id != class);
        supertypes
    }
}

/// The packages that `receiver` merges, nearest first.
fn reachable(direct: &FxHashMap<PackageId, Vec<PackageId>>, receiver: PackageId) -> Vec<PackageId> {
    let mut found = vec![receiver];
    let mut next = 0;
    while next < found.len().min(MAX_ANCESTORS) {
        for &merged in direct.get(&found[next]).into_iter().flatten() {
            if !found.contains(&merged) {
                found.push(merged);
            }
        }
        next += 1;
    }
    found.remove(0);
    found
}
