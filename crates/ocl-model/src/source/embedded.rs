//! The `context` headers and `def`s that stand inside a model of another format.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use ocl_syntax::ast::ContextDecl;
use ocl_syntax::{Dialect, Language, Node, Parse, SyntaxKind, TextSize};

use super::Lowering;
use crate::xml::text::Text;
use crate::{Context, OffsetMap, UnitBuilder};

/// `None` for a header that does not parse, as where a tool wrote a name with spaces in it.
pub(crate) fn embedded_header(
    unit: &mut UnitBuilder,
    text: &Text,
    header: Range<usize>,
    dialect: Dialect,
) -> Option<Context> {
    let map = text
        .map
        .starting_at(TextSize::of(&text.value[..header.start]));
    // The grammar wants a constraint under every header.
    let whole = format!("{} inv: true", &text.value[header]);
    let parse = Parse::new(&whole.into(), Language::Ocl, dialect);
    if parse.problems().any(|problem| !problem.is_recovered()) {
        return None;
    }

    lower(unit, &parse, &map, |lowering, node| {
        lowering.unit.problems.clear();
        lowering.context_header(ContextDecl { node })
    })
}

/// Adds the features that `text`, one `def` clause, defines for the context's class.
pub(crate) fn embedded_definition(
    unit: &mut UnitBuilder,
    text: &str,
    map: &OffsetMap,
    context: &Arc<Context>,
    dialect: Dialect,
) {
    let parse = Parse::new(&text.into(), Language::Ocl, dialect);
    let problems = parse.problems().map(|it| map.problem_to_file(it));
    unit.problems.extend(problems);

    lower(unit, &parse, map, |lowering, node| {
        lowering.unit.problems.clear();
        lowering.constraints(node, context);
    });
}

/// Lowers the first context of `parse` into `unit`, with every range led through `map`.
fn lower<T>(
    unit: &mut UnitBuilder,
    parse: &Parse,
    map: &OffsetMap,
    read: impl FnOnce(&mut Lowering, Node) -> T,
) -> Option<T> {
    let mut items = parse.items().iter();
    let item = items.find(|item| item.node().kind() == SyntaxKind::CONTEXT)?;
    let map = map.starting_at(item.offset);

    // The new sites are numbered after the unit's own.
    let first_site = unit.sites.len();
    let mut lowering = Lowering::new(parse, item.offset, item.problems.clone(), &[]);
    lowering.unit.conventions = unit.conventions;
    lowering.unit.sites = mem::take(&mut unit.sites);
    let result = read(&mut lowering, Node::root(&item.green));
    let lowered = lowering.unit;

    unit.sites = lowered.sites;
    for site in &mut unit.sites[first_site..] {
        site.range = map.range_to_file(site.range);
        site.whole = map.range_to_file(site.whole);
    }
    for mut placed in lowered.bodies {
        placed.map = map.starting_at(placed.range().start());
        placed.label = map.range_to_file(placed.label);
        unit.bodies.push(placed);
    }
    for problem in lowered.problems {
        unit.problems.push(map.problem_to_file(problem));
    }
    let extensions = lowered.declarations.extensions;
    unit.declarations.extensions.extend(extensions);

    Some(result)
}
