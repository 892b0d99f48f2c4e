//! Cuts a diagram down to what lies near one node.

use std::cmp::Reverse;
use std::collections::VecDeque;

use ocl_workspace::nearest_name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Diagram, DiagramKind, EdgeKind};

#[derive(Debug, Clone, Copy)]
pub struct Neighbourhood<'a> {
    /// The id of the node in the middle.
    pub centre: &'a str,
    /// How many lines away a node may be.
    pub depth: usize,
    /// How many nodes the search may find. Supertypes come first, then what the centre can
    /// navigate to, and subtypes last.
    pub limit: usize,
    /// The ids of nodes that stay wherever they lie.
    pub kept: &'a [String],
}

impl Diagram {
    /// The id of the node that has this name, with or without its packages.
    pub fn id_of(&self, name: &str) -> Result<String, String> {
        let boxes = || self.nodes.iter().filter(|it| !it.is_diamond());
        if boxes().any(|it| it.id == name) {
            return Ok(name.to_owned());
        }

        let suffix = format!("::{name}");
        let matches = boxes().filter(|it| it.id.ends_with(&suffix));
        let ids: Vec<&str> = matches.map(|it| it.id.as_str()).collect();
        let noun = match self.kind {
            DiagramKind::Classes => "class",
            DiagramKind::Objects => "object",
        };
        match ids.as_slice() {
            [id] => Ok((*id).to_owned()),
            [] => match nearest_name(name, boxes().map(|it| it.name.as_str())) {
                Some(near) => Err(format!(
                    "there is no {noun} `{name}`; did you mean `{near}`?"
                )),
                None => Err(format!("there is no {noun} `{name}`")),
            },
            _ => Err(format!("`{name}` may mean `{}`", ids.join("` or `"))),
        }
    }

    /// Where to start looking: an object that breaks a rule, or else the node with the most associations.
    pub fn natural_centre(&self) -> Option<&str> {
        let mut lines: FxHashMap<&str, usize> = FxHashMap::default();
        for edge in self
            .edges
            .iter()
            .filter(|it| it.kind == EdgeKind::Association)
        {
            *lines.entry(&edge.from.node).or_default() += 1;
            *lines.entry(&edge.to.node).or_default() += 1;
        }

        let boxes = self.nodes.iter().filter(|it| !it.is_diamond());
        let centre = boxes.min_by_key(|it| {
            let count = lines.get(it.id.as_str()).copied().unwrap_or_default();
            (it.violations.is_empty(), Reverse(count))
        })?;
        Some(&centre.id)
    }

    pub fn narrow(&mut self, neighbourhood: Neighbourhood<'_>) {
        let mut shown = self.near(neighbourhood);
        shown.extend(neighbourhood.kept.iter().cloned());

        // A relation that lacks an end would say something false, so a diamond needs them all.
        let diamonds: FxHashSet<&str> = self.diamonds().collect();
        shown.extend(diamonds.iter().map(|&it| it.to_owned()));
        for edge in &self.edges {
            let is_leg = edge.kind == EdgeKind::Association && diamonds.contains(&*edge.from.node);
            if is_leg && !shown.contains(&edge.to.node) {
                shown.remove(&edge.from.node);
            }
        }

        self.nodes.retain(|it| shown.contains(&it.id));
        self.edges
            .retain(|it| shown.contains(&it.from.node) && shown.contains(&it.to.node));
        for edge in &mut self.edges {
            edge.class.take_if(|class| !shown.contains(class));
        }
    }

    fn diamonds(&self) -> impl Iterator<Item = &str> {
        let diamonds = self.nodes.iter().filter(|it| it.is_diamond());
        diamonds.map(|it| it.id.as_str())
    }

    fn near(&self, neighbourhood: Neighbourhood<'_>) -> FxHashSet<String> {
        let neighbours = self.neighbours();
        let mut found = FxHashSet::from_iter([neighbourhood.centre.to_owned()]);
        let mut pending = VecDeque::from([(neighbourhood.centre, 0)]);

        while let Some((id, distance)) = pending.pop_front() {
            if distance == neighbourhood.depth {
                break;
            }
            for &next in neighbours.get(id).into_iter().flatten() {
                if found.len() < neighbourhood.limit && found.insert(next.to_owned()) {
                    pending.push_back((next, distance + 1));
                }
            }
        }
        found
    }

    /// By id, the most telling first. The ends of a diamond are each other's neighbours.
    fn neighbours(&self) -> FxHashMap<&str, Vec<&str>> {
        let mut neighbours: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
        let mut add = |from, to| neighbours.entry(from).or_default().push(to);
        let inheritance = || {
            self.edges
                .iter()
                .filter(|it| it.kind == EdgeKind::Inheritance)
        };
        let one_way = || self.edges.iter().filter(|it| it.to.has_arrow);

        for edge in inheritance() {
            add(&*edge.from.node, &*edge.to.node);
        }

        for edge in one_way() {
            add(&edge.from.node, &edge.to.node);
        }

        for members in self.relations() {
            for &from in &members {
                for &to in &members {
                    add(from, to);
                }
            }
        }

        for node in &self.nodes {
            for value_type in &node.value_types {
                add(&node.id, value_type);
            }
        }

        for edge in one_way() {
            add(&edge.to.node, &edge.from.node);
        }
        for edge in inheritance() {
            add(&edge.to.node, &edge.from.node);
        }
        neighbours
    }

    /// For each association or link that leads both ways, the nodes that take part in it.
    fn relations(&self) -> Vec<Vec<&str>> {
        let positions: FxHashMap<&str, usize> = self.diamonds().zip(0..).collect();
        let mut relations = vec![Vec::new(); positions.len()];

        for edge in self
            .edges
            .iter()
            .filter(|it| it.kind != EdgeKind::Inheritance)
        {
            if let Some(&position) = positions.get(&*edge.from.node) {
                relations[position].push(&*edge.to.node);
            } else if !edge.to.has_arrow {
                let mut members = vec![&*edge.from.node, &*edge.to.node];
                members.extend(edge.class.as_deref());
                relations.push(members);
            }
        }
        relations
    }
}
