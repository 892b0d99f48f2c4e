//! Finds the element of an EMF instance file that a reference names.

use std::rc::Rc;

use ocl_model::{Instances, Name};
use ocl_syntax::TextRange;
use ocl_workspace::File;
use rustc_hash::FxHashMap;

use crate::value::ObjectId;

pub(super) struct InstanceFile {
    pub(super) file: File,
    pub(super) instances: Rc<Instances>,
    /// For another file than the snapshot's own, the reference there that first leads to it.
    pub(super) entry: Option<TextRange>,
    /// For each element, unless it could not be bound.
    pub(super) objects: Vec<Option<ObjectId>>,
    /// By `xmi:id`, and by the value of an attribute that identifies.
    pub(super) identified: FxHashMap<Name, u32>,
    contents: FxHashMap<(u32, Name), Vec<u32>>,
}

impl InstanceFile {
    pub(super) fn new(file: File, instances: Instances, entry: Option<TextRange>) -> InstanceFile {
        InstanceFile {
            file,
            contents: instances.contents(),
            instances: Rc::new(instances),
            entry,
            objects: Vec::new(),
            identified: FxHashMap::default(),
        }
    }

    /// An identifier, or a path such as `//@rooms.0/@bed`, `//@rooms[number='7']` or `/1/Name`.
    pub(super) fn element_at(&self, fragment: &str) -> Option<u32> {
        let Some(path) = fragment.strip_prefix('/') else {
            return self.identified.get(fragment).copied();
        };

        let mut segments = path.split('/');
        let root = match segments.next()? {
            "" => 0,
            position => position.parse::<usize>().ok()?,
        };

        let mut element = *self.instances.roots.get(root)?;
        for segment in segments {
            element = self.child_at(element, segment)?;
        }
        Some(element)
    }

    fn child_at(&self, parent: u32, segment: &str) -> Option<u32> {
        let Some(step) = segment.strip_prefix('@') else {
            let children = &self.instances.objects[parent as usize].children;
            let mut children = children.iter().copied();
            return children.find(|&child| self.has_value(child, "name", segment));
        };

        if let Some((feature, keys)) = step.strip_suffix(']').and_then(|it| it.split_once('[')) {
            let children = self.contents.get(&(parent, feature.into()))?;
            return children.iter().copied().find(|&it| self.has_keys(it, keys));
        }

        let (feature, position) = step.rsplit_once('.').unwrap_or((step, "0"));
        let children = self.contents.get(&(parent, feature.into()))?;
        children.get(position.parse::<usize>().ok()?).copied()
    }

    /// `keys` is a list such as `number='7',floor='2'`.
    fn has_keys(&self, element: u32, keys: &str) -> bool {
        let mut keys = keys.split(',').filter_map(|key| key.split_once('='));
        keys.all(|(key, text)| self.has_value(element, key, text.trim_matches(['\'', '"'])))
    }

    fn has_value(&self, element: u32, feature: &str, text: &str) -> bool {
        let text = text.replace("%20", " ");
        let mut values = self.instances.objects[element as usize].values.iter();
        values.any(|it| it.feature == feature && it.text.as_deref() == Some(&text))
    }
}
