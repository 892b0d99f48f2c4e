//! Every name in a file with what it stands for, gathered from what the checker recorded.

mod bodies;
mod declarations;
mod headers;
mod instances;
mod symbol;
mod tuples;

use ocl_model::{Document, OffsetMap, PlacedBody, PlacedUnit, Site};
use ocl_semantics::{ExprId, Externals, Scope, Type, Typed, infer, scope};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, document, text};

pub(crate) use self::instances::{instance_mentions, is_written_by_name};
pub(crate) use self::symbol::{Facet, Local, LocalPlace, Referent, Symbol};

#[derive(Debug, Clone)]
pub(crate) struct Occurrence<'db> {
    /// In the file.
    pub(crate) range: TextRange,
    pub(crate) referent: Referent,
    pub(crate) usage: Usage,
    /// Of the body that it stands in.
    pub(crate) map: Option<&'db OffsetMap>,
}

impl Occurrence<'_> {
    fn outside_body(range: TextRange, referent: Referent, usage: Usage) -> Self {
        Occurrence {
            range,
            referent,
            usage,
            map: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    Declaration,
    Name,
    /// A reference by an id or a diagram's alias.
    Link,
}

/// What is under the cursor: a name, an expression's own token, or both.
pub(crate) struct AtCursor<'db> {
    pub(crate) range: TextRange,
    pub(crate) occurrence: Option<Occurrence<'db>>,
    /// The outermost expression that the token stands for.
    pub(crate) expression: Option<(Typed, ExprId)>,
}

impl AtCursor<'_> {
    pub(crate) fn ty(&self, scope: &Scope) -> Option<Type> {
        match &self.expression {
            Some((typed, id)) => Some(typed[*id].ty.clone()),
            None => self.occurrence.as_ref()?.referent.ty(scope),
        }
    }
}

/// Reads one file. It infers only the bodies that are asked for, and keeps none.
#[derive(Clone, Copy)]
pub(crate) struct Names<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) file: File,
    pub(crate) scope: &'db Scope,
    pub(crate) document: &'db Document,
}

impl<'db> Names<'db> {
    pub(crate) fn new(db: &'db dyn Db, file: File) -> Names<'db> {
        Names {
            db,
            file,
            scope: scope(db, file),
            document: document(db, file),
        }
    }

    /// The token that holds the offset, or else the one that ends at it.
    pub(crate) fn at(self, offset: TextSize) -> Option<AtCursor<'db>> {
        self.holding(offset)
            .or_else(|| self.holding(offset.checked_sub(1.into())?))
    }

    /// As [`at`](Self::at), but a name that ends at the offset wins over an operator that starts there.
    pub(crate) fn name_at(self, offset: TextSize) -> Option<Occurrence<'db>> {
        let near = [Some(offset), offset.checked_sub(1.into())]
            .into_iter()
            .flatten();
        near.filter_map(|offset| self.holding(offset)?.occurrence)
            .min_by_key(|it| it.referent.is_operator())
    }

    fn holding(self, offset: TextSize) -> Option<AtCursor<'db>> {
        let index = self.document.unit_at(offset)?;
        let unit = &self.document.units[index];
        let mut found = self.outside_bodies(index);

        let mut expression = None;
        let mut expression_name = None;
        let mut bodies = unit.unit.bodies.iter();
        if let Some(body) = bodies.find(|it| (it.range() + unit.offset).contains(offset)) {
            let typed = self.infer(body);
            found.extend(self.in_body(unit, body, &typed));

            let inner = body.map.to_body(offset - unit.offset);
            if let Some(id) = typed
                .expression_ids()
                .rfind(|&id| typed[id].name.contains(inner))
            {
                expression_name = Some(body.map.range_to_file(typed[id].name) + unit.offset);
                expression = Some((typed, id));
            }
        }

        found.retain(|it| it.range.contains(offset));
        let occurrence = found
            .into_iter()
            .min_by_key(|it| (it.range.len(), it.usage));
        let range = occurrence.as_ref().map(|it| it.range).or(expression_name)?;
        Some(AtCursor {
            range,
            occurrence,
            expression: expression.filter(|_| expression_name == Some(range)),
        })
    }

    /// Where a variable can be used: in the body that declares it, or else in the bodies of that unit.
    pub(crate) fn reach(self, place: LocalPlace) -> TextRange {
        let declaration = match place {
            LocalPlace::Written(name) => name,
            LocalPlace::Implied(body, _) => TextRange::empty(body),
        };
        let Some(index) = self.document.unit_at(declaration.start()) else {
            return declaration;
        };
        let PlacedUnit { offset, unit } = &self.document.units[index];
        let bodies = unit.bodies.iter().map(|body| body.range() + *offset);
        let own = bodies
            .clone()
            .rfind(|body| body.contains_range(declaration));
        own.unwrap_or_else(|| bodies.fold(declaration, TextRange::cover))
    }

    pub(crate) fn infer(self, body: &PlacedBody) -> Typed {
        self.db.unwind_if_revision_cancelled();
        infer(self.scope, &body.body, &Externals::default())
    }

    /// In the order of the text, from the units and bodies whose range `is_wanted`.
    pub(crate) fn within(self, is_wanted: impl Fn(TextRange) -> bool) -> Vec<Occurrence<'db>> {
        let units = &self.document.units;
        let file_end = TextSize::of(&**text(self.db, self.file));
        let mut found = Vec::new();
        for (index, unit) in units.iter().enumerate() {
            let end = units.get(index + 1).map_or(file_end, |next| next.offset);
            // XML is one unit, whose links by id no search of the text finds.
            if units.len() > 1 && !is_wanted(TextRange::new(unit.offset.min(end), end)) {
                continue;
            }

            found.extend(self.outside_bodies(index));
            for body in &unit.unit.bodies {
                if is_wanted(body.range() + unit.offset) {
                    found.extend(self.in_body(unit, body, &self.infer(body)));
                }
            }
        }

        found.retain(|it| !it.range.is_empty());
        found.sort_by_key(|it| (it.range.start(), it.range.end(), it.usage));
        found.dedup_by_key(|it| it.range);
        found
    }
}

fn site_range(unit: &PlacedUnit, site: Site) -> Option<TextRange> {
    Some(unit.unit.site(site)?.range + unit.offset)
}
