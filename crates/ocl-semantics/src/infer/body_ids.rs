//! The firewalls below a file: its units and their bodies, as things that outlive edits around them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ocl_model::{Body, Name, PlacedBody, PlacedUnit, Unit};
use ocl_syntax::{TextRange, TextSize};
use rustc_hash::FxHasher;

use crate::{Externals, Typed, infer, scope};
use ocl_workspace::{Db, Diagnostic, File, document};

/// The same declaration keeps its id while its text moves or its bodies change.
#[salsa::tracked(debug)]
pub struct UnitId<'db> {
    #[returns(copy)]
    pub file: File,
    label: Name,
    #[tracked]
    pub data: Arc<Unit>,
}

#[salsa::tracked(debug)]
pub struct BodyId<'db> {
    #[returns(copy)]
    pub file: File,
    #[returns(copy)]
    pub(crate) unit: UnitId<'db>,
    /// Tells the body from its neighbours without looking at its text.
    key: u64,
    #[tracked]
    pub data: Arc<Body>,
}

/// One for each of the file's [`Document::units`](ocl_model::Document), in the same order.
#[salsa::tracked(returns(deref))]
pub fn units(db: &dyn Db, file: File) -> Vec<UnitId<'_>> {
    let units = document(db, file).units.iter();
    units
        .map(|placed| UnitId::new(db, file, placed.unit.label.clone(), placed.unit.clone()))
        .collect()
}

/// One for each of the unit's [`Unit::bodies`], in the same order.
#[salsa::tracked(returns(deref))]
pub fn bodies<'db>(db: &'db dyn Db, unit: UnitId<'db>) -> Vec<BodyId<'db>> {
    let key = |body: &Body| {
        let mut hasher = FxHasher::default();
        (body.kind, &body.name, &body.context.owner).hash(&mut hasher);
        hasher.finish()
    };
    unit.data(db)
        .bodies
        .iter()
        .map(|placed| {
            BodyId::new(
                db,
                unit.file(db),
                unit,
                key(&placed.body),
                placed.body.clone(),
            )
        })
        .collect()
}

/// Checking does not keep its typed trees, which are large. This keeps those that features ask for.
#[salsa::tracked(no_eq)]
pub fn typed<'db>(db: &'db dyn Db, body: BodyId<'db>) -> Typed {
    infer(
        scope(db, body.file(db)),
        body.data(db),
        &Externals::default(),
    )
}

/// A body with its place in the file.
#[derive(Debug, Clone, Copy)]
pub struct LocatedBody<'db> {
    pub id: BodyId<'db>,
    pub placed: &'db PlacedBody,
    pub unit: &'db PlacedUnit,
}

impl<'db> LocatedBody<'db> {
    pub fn body(&self) -> &'db Body {
        &self.placed.body
    }

    /// The whole body, in the file.
    pub fn range(&self) -> TextRange {
        self.placed.range() + self.unit.offset
    }

    /// The constraint's name or keyword, in the file.
    pub fn label(&self) -> TextRange {
        self.placed.label + self.unit.offset
    }

    pub fn range_to_file(&self, range: TextRange) -> TextRange {
        self.placed.map.range_to_file(range) + self.unit.offset
    }

    pub fn offset_to_body(&self, offset: TextSize) -> TextSize {
        self.placed
            .map
            .to_body(offset.checked_sub(self.unit.offset).unwrap_or_default())
    }

    /// Moves a diagnostic from the body to the file, and escapes the text of its fixes.
    pub fn diagnostic_to_file(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic_to_unit(self.placed, diagnostic).map_ranges(|range| range + self.unit.offset)
    }
}

pub(crate) fn diagnostic_to_unit(placed: &PlacedBody, mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic
        .fixes
        .iter_mut()
        .for_each(|fix| placed.map.escape_fix(fix));
    diagnostic.map_ranges(|range| placed.map.range_to_file(range))
}

/// The bodies of the unit at this index.
pub fn unit_bodies(db: &dyn Db, file: File, index: usize) -> impl Iterator<Item = LocatedBody<'_>> {
    let unit = document(db, file)
        .units
        .get(index)
        .filter(|unit| !unit.unit.bodies.is_empty());
    unit.into_iter().flat_map(move |unit| {
        let ids = bodies(db, units(db, file)[index]).iter();
        ids.zip(&unit.unit.bodies)
            .map(move |(&id, placed)| LocatedBody { id, placed, unit })
    })
}

/// One body of the unit at this index, found without passing the others.
pub(crate) fn unit_body(
    db: &dyn Db,
    file: File,
    index: usize,
    body: usize,
) -> Option<LocatedBody<'_>> {
    let unit = document(db, file).units.get(index)?;
    let id = *bodies(db, units(db, file)[index]).get(body)?;
    Some(LocatedBody {
        id,
        placed: unit.unit.bodies.get(body)?,
        unit,
    })
}

pub fn file_bodies(db: &dyn Db, file: File) -> impl Iterator<Item = LocatedBody<'_>> {
    (0..document(db, file).units.len()).flat_map(move |index| unit_bodies(db, file, index))
}

/// The body that holds the offset, or ends at it.
pub fn body_at(db: &dyn Db, file: File, offset: TextSize) -> Option<LocatedBody<'_>> {
    let index = document(db, file).unit_at(offset)?;
    let mut near = (index.saturating_sub(1)..=index)
        .rev()
        .flat_map(|index| unit_bodies(db, file, index));
    near.find(|body| body.range().contains_inclusive(offset))
}
