//! `closure`: all that a source reaches in any number of steps.

use std::rc::Rc;

use indexmap::IndexMap;
use ocl_core::{Iteration, Slot};
use ocl_model::CollectionKind;
use rustc_hash::FxHashMap;

use super::doubt::Doubt;
use super::encoder::Encoder;
use crate::circuit::{Bit, Circuit};
use crate::symbolic::{Atom, Data, Entry, List, Term, Translated, Untranslatable};

type Matrix = Vec<Vec<Bit>>;

/// For each graph, which of its nodes reach which. Every `self` of an invariant asks about the same graph.
#[derive(Default)]
pub(super) struct Reachability(FxHashMap<Matrix, Rc<Matrix>>);

/// What the body gives for one element.
struct Step {
    next: List,
    is_invalid: Bit,
    doubt: Doubt,
}

/// An object or literal, or with `None` the null that USE keeps.
type Vertex = Option<Atom>;

pub(super) fn closure(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
    kind: CollectionKind,
) -> Translated {
    let is_atom = |entry: &Entry| matches!(entry.value.data, Data::Choice(_) | Data::Nothing);
    let (entries, is_invalid) = if source.entries.iter().all(is_atom) {
        over_objects(encoder, iteration, source)?
    } else if encoder.rules().closure_skips_sources {
        let reason = "the classic `closure` over values that are no objects";
        return Err(Untranslatable(reason.to_owned()));
    } else {
        over_values(encoder, iteration, source)?
    };

    let found = List::of_distinct(kind, entries).with_open_order(true);
    Ok(Term::from(found).invalid_if(encoder.c, is_invalid))
}

fn over_objects(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
) -> Translated<(Vec<Entry>, Bit)> {
    let c = encoder.c;
    let keeps_null = encoder.rules().closure_keeps_null;
    let starts = vertices(c, source, keeps_null)?;

    let mut steps = IndexMap::<Vertex, (Step, IndexMap<Vertex, Bit>)>::new();
    let mut waiting: Vec<Vertex> = starts.keys().copied().collect();
    while let Some(vertex) = waiting.pop() {
        if !steps.contains_key(&vertex) {
            let step = step(encoder, iteration, vertex.map_or(Term::NULL, Term::from));
            let edges = vertices(c, &step.next, keeps_null)?;
            waiting.extend(edges.keys());
            steps.insert(vertex, (step, edges));
        }
    }
    steps.sort_keys();

    let mut graph = Matrix::new();
    for (_, edges) in steps.values() {
        graph.push(
            steps
                .keys()
                .map(|to| edges.get(to).copied().unwrap_or(Bit::FALSE))
                .collect(),
        );
    }
    let paths = encoder
        .reachability
        .0
        .entry(graph)
        .or_insert_with_key(|graph| Rc::new(paths_in(c, graph)))
        .clone();

    let mut entries = Vec::new();
    let mut reached = Vec::new();
    let mut failures = Vec::new();
    for (to, (vertex, (step, _))) in steps.iter().enumerate() {
        let mut ways = Vec::new();
        for (from, start) in steps.keys().enumerate() {
            if let Some(&is_start) = starts.get(start) {
                ways.push(c.and(is_start, paths[from][to]));
            }
        }

        let is_reached = c.any(ways);
        reached.push(is_reached);
        encoder.add_doubt(step.doubt.only_if(c, is_reached));
        failures.push(c.and(is_reached, step.is_invalid));
        entries.push(Entry::new(
            is_reached,
            vertex.map_or(Term::NULL, Term::from),
        ));
    }

    // Only what a step leads to is in the classic result.
    if encoder.rules().closure_skips_sources {
        entries.clear();
        for vertex in steps.keys() {
            let mut ways = Vec::new();
            for ((_, edges), &is_reached) in steps.values().zip(&reached) {
                ways.extend(edges.get(vertex).map(|&edge| c.and(is_reached, edge)));
            }
            entries.push(Entry::new(
                c.any(ways),
                vertex.map_or(Term::NULL, Term::from),
            ));
        }
    }
    Ok((entries, c.any(failures)))
}

fn vertices(c: &Circuit, list: &List, keeps_null: bool) -> Translated<IndexMap<Vertex, Bit>> {
    let mut vertices = IndexMap::new();
    for entry in list.converted(c, CollectionKind::Set)?.entries.iter() {
        match entry.value.as_constant_atom() {
            Some(atom) => _ = vertices.insert(Some(atom), entry.is_present),
            None => add_options(c, &mut vertices, entry, keeps_null)?,
        }
    }
    Ok(vertices)
}

fn add_options(
    c: &Circuit,
    vertices: &mut IndexMap<Vertex, Bit>,
    entry: &Entry,
    keeps_null: bool,
) -> Translated<()> {
    if !matches!(entry.value.data, Data::Choice(_) | Data::Nothing) {
        return Err(Untranslatable::new(
            "a `closure` from objects to other values",
        ));
    }

    let mut options: Vec<(Vertex, Bit)> = Vec::new();
    for (atom, holds) in entry.value.atoms(c) {
        options.push((Some(atom), holds));
    }
    if keeps_null && entry.value.null != Bit::FALSE {
        options.push((None, entry.value.null));
    }
    for (vertex, holds) in options {
        let known = vertices.entry(vertex).or_insert(Bit::FALSE);
        *known = c.or(*known, c.and(entry.is_present, holds));
    }
    Ok(())
}

/// Warshall's algorithm. Each vertex reaches itself.
fn paths_in(c: &Circuit, graph: &Matrix) -> Matrix {
    let mut paths = graph.clone();
    for (vertex, row) in paths.iter_mut().enumerate() {
        row[vertex] = Bit::TRUE;
    }

    for via in 0..graph.len() {
        let onward = paths[via].clone();
        for row in &mut paths {
            let reaches_via = row[via];
            if reaches_via == Bit::FALSE || c.is_full() {
                continue;
            }
            for (reaches, &from_via) in row.iter_mut().zip(&onward) {
                *reaches = c.or(*reaches, c.and(reaches_via, from_via));
            }
        }
    }
    paths
}

/// Numbers and Strings have no fixed graph, so their steps are taken one after the other.
fn over_values(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
) -> Translated<(Vec<Entry>, Bit)> {
    let c = encoder.c;
    let keeps_null = encoder.rules().closure_keeps_null;
    let limit = encoder.state.ranges.range_length;

    let mut found = Vec::<Entry>::new();
    let mut failures = Vec::new();
    let mut waiting = std::collections::VecDeque::from(source.entries.to_vec());
    while let Some(entry) = waiting.pop_front() {
        let is_known =
            List::of_distinct(CollectionKind::Set, found.clone()).contains(c, &entry.value)?;
        let is_skipped = c.and(entry.value.null, Bit::from(!keeps_null));
        let is_new = c.all([entry.is_present, !is_known, !is_skipped]);
        if is_new == Bit::FALSE {
            continue;
        }
        if found.len() >= limit {
            encoder.add_gap(
                is_new,
                Untranslatable(format!("a `closure` of more than {limit} values")),
            );
            continue;
        }

        let step = step(encoder, iteration, entry.value.clone());
        encoder.add_doubt(step.doubt.only_if(c, is_new));
        failures.push(c.and(is_new, step.is_invalid));
        waiting.extend(step.next.entries.iter().map(|next| next.only_if(c, is_new)));
        found.push(Entry::new(is_new, entry.value));
    }
    Ok((found, c.any(failures)))
}

fn step(encoder: &mut Encoder<'_>, iteration: &Iteration, element: Term) -> Step {
    let c = encoder.c;
    let body = encoder.body();
    let variable: Slot = iteration.iterators[0].0;
    encoder.bind(variable, element);
    let (value, doubt) = encoder.isolated(|encoder| encoder.evaluate(iteration.body));

    // Where the elements are collections, a body of their type gives one element, not several.
    let element_type = &body[variable].ty;
    let is_one_element = element_type.element().is_some()
        && body.scope.conforms(&body[iteration.body].ty, element_type);

    let mut entries = vec![Entry::new(value.null, Term::NULL)];
    if is_one_element {
        entries.push(Entry::new(
            value.is_defined(c),
            value.clone().assumed_defined(),
        ));
    } else {
        entries.extend(
            value
                .elements(c)
                .entries
                .iter()
                .map(|entry| Entry::new(entry.is_present, entry.value.clone())),
        );
    }
    Step {
        next: List::of_distinct(CollectionKind::Bag, entries),
        is_invalid: value.invalid,
        doubt,
    }
}
