//! Finds the element of an EMF instance file that a reference names.

use std::rc::Rc;

use ocl_model::{Instances, Name};
use ocl_syntax::TextRange;
use ocl_workspace::File;
use rustc_hash::FxHashMap;

use crate::store::ObjectId;

pub(crate) struct InstanceFile {
    pub(crate) file: File,
    pub(crate) instances: Rc<Instances>,
    /// For another file than the snapshot's own, the reference there that first leads to it.
    pub(crate) entry: Option<TextRange>,
    /// For each element, unless it could not be bound.
    pub(crate) objects: Vec<Option<ObjectId>>,
    /// By `xmi:id`, and by the value of an attribute that identifies.
    pub(crate) identified: FxHashMap<Name, u32>,
    contents: FxHashMap<(u32, Name), Vec<u32>>,
}

impl InstanceFile {
    pub(crate) fn new(file: File, instances: Instances, entry: Option<TextRange>) -> InstanceFile {
        let contents = instances.contents();
        let (objects, identified) = Default::default();
        InstanceFile {
            file,
            instances: Rc::new(instances),
            entry,
            objects,
            identified,
            contents,
        }
    }

    /// An identifier, or a path such as `//@rooms.0/@bed`, `//@rooms[number='7']` or `/1/Name`.
    pub(crate) fn element_at(&self, fragment: &str) -> Option<u32> {
        let Some(path) = fragment.strip_prefix('/') else {
            return self.identified.get(fragment).copied();
        };
        let mut segments = path.split('/');
        let root = segments
            .next()
            .filter(|it| !it.is_empty())
            .map_or(Some(0), |it| it.parse::<usize>().ok())?;
        segments.try_fold(*self.instances.roots.get(root)?, |parent, segment| {
            self.child_at(parent, segment)
        })
    }

    fn child_at(&self, parent: u32, segment: &str) -> Option<u32> {
        let has = |child: u32, feature: &str, text: &str| {
            let values = &self.instances.objects[child as usize].values;
            values.iter().any(|it| {
                it.feature == feature && it.text.as_deref() == Some(&text.replace("%20", " "))
            })
        };
        let Some(step) = segment.strip_prefix('@') else {
            return self.instances.objects[parent as usize]
                .children
                .iter()
                .copied()
                .find(|&it| has(it, "name", segment));
        };
        if let Some((feature, keys)) = step.strip_suffix(']').and_then(|it| it.split_once('[')) {
            let keys = || keys.split(',').filter_map(|key| key.split_once('='));
            let fits = |&child: &u32| {
                keys().all(|(key, text)| has(child, key, text.trim_matches(['\'', '"'])))
            };
            return self
                .contents
                .get(&(parent, feature.into()))?
                .iter()
                .copied()
                .find(fits);
        }
        let (feature, position) = step.rsplit_once('.').unwrap_or((step, "0"));
        self.contents
            .get(&(parent, feature.into()))?
            .get(position.parse::<usize>().ok()?)
            .copied()
    }
}
