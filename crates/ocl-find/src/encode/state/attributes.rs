//! The values that objects store.

use ocl_core::{Program, Source};
use ocl_semantics::{ClassId, PropertyId};

use super::inputs::Purpose;
use super::{Moment, Preference, State};
use crate::bounds::Span;
use crate::symbolic::{Candidate, Term, Translated, Untranslatable};

/// Whether the objects of exactly this class hold the property, rather than work it out.
pub(crate) fn is_stored(program: &Program, class: ClassId, property: PropertyId) -> bool {
    matches!(
        program.source(Some(class), property),
        Some(Source::Stored | Source::Merged(_))
    )
}

impl State<'_> {
    pub(crate) fn attribute(
        &mut self,
        moment: Moment,
        object: Candidate,
        property: PropertyId,
    ) -> Translated {
        self.value(moment, Some(object), property)
    }

    pub(crate) fn static_value(&mut self, moment: Moment, property: PropertyId) -> Translated {
        let info = &self.program.scope[property];
        if !info.is_static {
            return Err(Untranslatable(format!(
                "`{}`, which nothing defines",
                info.name
            )));
        }
        self.value(moment, None, property)
    }

    fn value(
        &mut self,
        moment: Moment,
        object: Option<Candidate>,
        property: PropertyId,
    ) -> Translated {
        let moment = if self.setting.changing.contains(&property) {
            moment
        } else {
            Moment::Before
        };
        if let Some(known) = self.attributes.get(&(moment, property, object)) {
            return Ok(known.clone());
        }

        let info = &self.program.scope[property];
        if info.is_derived && !info.is_union {
            return Err(Untranslatable(format!(
                "`{}`, which is derived by no expression",
                info.name
            )));
        }

        let term = match (moment, object) {
            (Moment::After, _) => self.changed_value(object, property)?,
            (Moment::Before, Some(object)) => self.first_value(object, property)?,
            (Moment::Before, None) => self.free_value(moment, None, property)?,
        };
        self.attributes
            .insert((moment, property, object), term.clone());
        Ok(term)
    }

    fn changed_value(&mut self, object: Option<Candidate>, property: PropertyId) -> Translated {
        let before = self.value(Moment::Before, object, property)?;
        let after = self.free_value(Moment::After, object, property)?;

        // Choosing keeps a value that lies outside the ranges, such as a given one, within reach.
        let is_changed = self.c.input();
        self.prefer(Preference::Unchanged, !is_changed);
        Term::choose(self.c, is_changed, after, before)
    }

    fn first_value(&mut self, object: Candidate, property: PropertyId) -> Translated {
        let free = self.free_value(Moment::Before, Some(object), property);
        let name = &self.objects[object].name;

        let required = &self.setting.bounds.required_values;
        if let Some((_, _, value)) = required
            .iter()
            .find(|(owner, id, _)| owner == name && *id == property)
        {
            return self.constant(value);
        }

        let given = self.setting.given.objects.get(object.0 as usize);
        let Some(value) = given.and_then(|given| given.value(property)) else {
            return free;
        };
        let kept = self.constant(value)?;
        match free {
            Ok(free) => Term::choose(self.c, self.keeps[object.0 as usize], kept, free),
            Err(_) => Ok(kept),
        }
    }

    fn free_value(
        &mut self,
        moment: Moment,
        object: Option<Candidate>,
        property: PropertyId,
    ) -> Translated {
        let program = self.program;
        let info = &program.scope[property];
        let class = object.map(|object| self.objects[object].class);

        // The properties that redefine it, or make up its union, hold its values.
        if let Some(Source::Merged(_)) = program.source(class, property) {
            return Ok(Term::NULL);
        }

        let number = object.map_or(0, |object| self.objects[object].number);
        let mut purpose = Purpose::new(&info.name, number, moment);
        let many = info
            .multiplicity
            .as_ref()
            .filter(|multiplicity| multiplicity.is_many());
        if let Some(multiplicity) = many {
            // One more than is allowed, so that the multiplicity shows where it is part of a conflict.
            purpose.size = Span {
                least: multiplicity.lower,
                most: multiplicity.upper.map(|upper| upper.saturating_add(1)),
            };
        }
        if let Some(bounds) = self.setting.bounds.attributes.get(&property) {
            purpose.values = &bounds.values;
            purpose.size.least = purpose
                .size
                .least
                .max(bounds.size.most.unwrap_or(bounds.size.least));
        }

        if many.is_some() || info.starts_at_zero {
            self.input(&info.ty, purpose)
        } else {
            self.optional_input(&info.ty, purpose)
        }
    }
}
