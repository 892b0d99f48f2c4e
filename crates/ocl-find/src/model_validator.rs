//! Reads bounds from a `.properties` file of USE's Model Validator, with that tool's defaults.

use std::collections::BTreeMap;

use ocl_model::{ClassKind, Name};
use ocl_objects::Value;
use ocl_semantics::{AssociationId, ClassId, PropertyId, PropertyKind, Scope, Type};

use crate::bounds::{AttributeBounds, Bounds, MAX_OBJECTS, NamedLink, NumberRange, Span};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Activation {
    Active,
    Inactive,
    Negated,
}

/// One configuration of the file. Of a repeated key, the first counts.
pub(crate) struct Section {
    /// Each value with its line.
    entries: BTreeMap<String, (String, usize)>,
}

/// The line, and what is wrong in it.
pub(crate) type Mistake = (Option<usize>, String);

impl Section {
    /// Without a name, the first one.
    pub(crate) fn read(text: &str, wanted: Option<&str>) -> Result<Section, Mistake> {
        let mut sections: Vec<(String, Section)> = Vec::new();
        let text = without_block_comments(text);

        for (line, number) in text.lines().flat_map(|line| line.split('\r')).zip(1..) {
            let line = without_line_comment(line).trim();
            if line.is_empty() || line.starts_with(['#', ';']) {
                continue;
            }

            let header = line
                .strip_prefix('[')
                .and_then(|rest| rest.strip_suffix(']'));
            if header.is_some() || sections.is_empty() {
                let name = header.unwrap_or("default").trim().to_owned();
                sections.push((
                    name,
                    Section {
                        entries: BTreeMap::new(),
                    },
                ));
            }
            if let (None, Some((_, section))) = (header, sections.last_mut()) {
                let Some((key, value)) = line.split_once(['=', ':']) else {
                    return Err((
                        Some(number),
                        format!("`{line}` is neither `key = value` nor `[section]`"),
                    ));
                };
                section
                    .entries
                    .entry(key.trim().to_owned())
                    .or_insert((value.trim().to_owned(), number));
            }
        }

        let names: Vec<String> = sections
            .iter()
            .map(|(name, _)| format!("`{name}`"))
            .collect();
        match (
            sections
                .into_iter()
                .find(|(name, _)| wanted.is_none_or(|wanted| name == wanted)),
            wanted,
        ) {
            (Some((_, section)), _) => Ok(section),
            (None, None) => Ok(Section {
                entries: BTreeMap::new(),
            }),
            (None, Some(wanted)) => Err((
                None,
                format!(
                    "there is no section `{wanted}`; the file has {}",
                    names.join(", ")
                ),
            )),
        }
    }

    pub(crate) fn activation(&self, class: &str, invariant: &str) -> Result<Activation, Mistake> {
        let key = format!("{class}_{invariant}");
        match self.text(&key).map(str::to_lowercase).as_deref() {
            None | Some("active") => Ok(Activation::Active),
            Some("inactive") => Ok(Activation::Inactive),
            Some("negate") => Ok(Activation::Negated),
            Some(_) => Err(self.mistake(&key, "`active`, `inactive` or `negate`")),
        }
    }

    /// The switches that are off, though a snapshot must keep their rules.
    pub(crate) fn ignored_switches(&self) -> Vec<&'static str> {
        let mut switches = vec!["aggregationcyclefreeness", "forbiddensharing"];
        switches.retain(|key| self.text(key) == Some("off"));
        switches
    }

    pub(crate) fn bounds(&self, scope: &Scope, classes: &[ClassId]) -> Result<Bounds, Mistake> {
        let mut bounds = Bounds {
            requires_values: true,
            integers: self.number_range("Integer", (-10, 10), &Type::Integer, scope)?,
            reals: self.number_range("Real", (-2, 2), &Type::Real, scope)?,
            strings: self.strings(scope)?,
            ..Bounds::default()
        };

        for &class in classes {
            self.add_class(&mut bounds, scope, class)?;
        }
        for (index, association) in scope.model.associations.iter().enumerate() {
            let is_derived = association
                .ends
                .iter()
                .flat_map(|end| &end.roles)
                .any(|&role| scope[role].is_derived || scope[role].is_union);
            if !is_derived && !association.ends.is_empty() {
                self.add_association(&mut bounds, scope, AssociationId(index as u32))?;
            }
        }
        for class in scope.model.class_ids() {
            for &property in scope[class]
                .properties
                .iter()
                .filter(|&&it| scope[it].kind == PropertyKind::Declared)
            {
                self.add_attribute(&mut bounds, scope, class, property)?;
            }
        }
        Ok(bounds)
    }

    fn add_class(&self, bounds: &mut Bounds, scope: &Scope, class: ClassId) -> Result<(), Mistake> {
        let name = &scope[class].name;
        let is_link = scope[class].association.is_some();
        let mut span = self.span(name, (1, 1))?;
        if !is_link {
            span.most = span.most.or(Some(span.least));
        }
        bounds.objects.insert(class, span);

        let names = self.set(&if is_link {
            format!("{name}_ac")
        } else {
            name.to_string()
        })?;
        if !names.is_empty() {
            bounds
                .names
                .insert(class, names.into_iter().map(Name::from).collect());
        }
        Ok(())
    }

    fn add_association(
        &self,
        bounds: &mut Bounds,
        scope: &Scope,
        id: AssociationId,
    ) -> Result<(), Mistake> {
        let association = &scope[id];
        if association.class.is_none() {
            bounds
                .links
                .insert(id, self.span(&association.name, (1, 1))?);
        }

        let classes: Vec<Option<ClassId>> = association
            .class
            .map(Some)
            .into_iter()
            .chain(association.ends.iter().map(|end| end.class))
            .collect();
        for tuple in self.set(&association.name)? {
            let mut names: Vec<Name> = split_list(tuple.trim_matches(['(', ')']))
                .into_iter()
                .map(Name::from)
                .collect();
            if names.len() != classes.len() {
                return Err(self.mistake(
                    &association.name,
                    &format!("a set of tuples with {} names each", classes.len()),
                ));
            }
            for (name, class) in names.iter().zip(&classes) {
                self.declare_object(bounds, scope, name, *class, &association.name)?;
            }

            let object = association.class.map(|_| names.remove(0));
            bounds.required_links.push(NamedLink {
                association: id,
                ends: names,
                object,
            });
        }
        Ok(())
    }

    /// An object that no set names is called after its class, as in `person2`.
    fn declare_object(
        &self,
        bounds: &mut Bounds,
        scope: &Scope,
        name: &Name,
        class: Option<ClassId>,
        key: &str,
    ) -> Result<(), Mistake> {
        if bounds.names.values().flatten().any(|known| known == name) {
            return Ok(());
        }

        for (&owner, span) in &bounds.objects {
            let stem = scope[owner].name.to_lowercase();
            let number = name
                .strip_prefix(&stem)
                .and_then(|digits| digits.parse::<u32>().ok());
            if let Some(number) =
                number.filter(|&number| number > 0 && number <= span.most.unwrap_or(MAX_OBJECTS))
                && class.is_none_or(|class| scope.model.is_subclass(owner, class))
            {
                let names = bounds.names.entry(owner).or_default();
                names.extend(
                    (names.len() as u32 + 1..=number).map(|it| Name::from(format!("{stem}{it}"))),
                );
                return Ok(());
            }
        }
        Err((
            self.line(key),
            format!("`{key}` names `{name}`, which is no object within the bounds"),
        ))
    }

    fn add_attribute(
        &self,
        bounds: &mut Bounds,
        scope: &Scope,
        class: ClassId,
        property: PropertyId,
    ) -> Result<(), Mistake> {
        let info = &scope[property];
        let key = format!("{}_{}", scope[class].name, info.name);
        let element = info.ty.element().unwrap_or(&info.ty);

        let mut attribute = AttributeBounds {
            values: self.values(&key, element, scope)?,
            defined: None,
            size: Span::default(),
        };
        if let Some(least @ 0..) = self.integer(&format!("{key}_min"))? {
            attribute.defined = Some(self.span(&key, (least, -1))?);
        }
        attribute.size.least = self.count(&format!("{key}_minSize"))?.unwrap_or(0);
        attribute.size.most = self
            .count(&format!("{key}_maxSize"))?
            .map(|most| most.max(attribute.size.least));
        if !attribute.values.is_empty()
            || attribute.defined.is_some()
            || attribute.size != Span::default()
        {
            bounds.attributes.insert(property, attribute);
        }

        for (_, names) in bounds
            .names
            .iter()
            .filter(|&(&owner, _)| scope.model.is_subclass(owner, class))
        {
            for name in names {
                let key = format!("{name}_{}", info.name);
                if let Some(text) = self.text(&key) {
                    let value = parse_value(text, &info.ty, scope).ok_or_else(|| {
                        self.mistake(&key, &format!("a value of {}", scope.show(&info.ty)))
                    })?;
                    bounds.required_values.push((name.clone(), property, value));
                }
            }
        }
        Ok(())
    }

    fn number_range(
        &self,
        name: &str,
        (least, most): (i64, i64),
        ty: &Type,
        scope: &Scope,
    ) -> Result<Option<NumberRange>, Mistake> {
        let further = self.values(name, ty, scope)?;
        let end = |key: String| {
            Ok(self
                .real(&key)?
                .map(|real| real.round().clamp(i32::MIN.into(), i32::MAX.into()) as i64))
        };
        let ends = match (end(format!("{name}_min"))?, end(format!("{name}_max"))?) {
            (None, None) if further.is_empty() => return Ok(None),
            (None, None) => None,
            (first, last) => {
                let first = first.unwrap_or(least);
                Some((first, last.unwrap_or(most).max(first)))
            }
        };

        let step = self.real("Real_step")?.unwrap_or(0.5);
        if step < 1e-9 {
            return Err(self.mistake("Real_step", "a number above 0"));
        }
        Ok(Some(NumberRange {
            ends,
            step,
            further,
        }))
    }

    fn strings(&self, scope: &Scope) -> Result<Option<Vec<Name>>, Mistake> {
        let mut strings = Vec::new();
        for value in self.values("String", &Type::String, scope)? {
            if let Value::String(text) = value {
                strings.push(text);
            }
        }

        let least = self.count("String_min")?;
        let most = self.count("String_max")?;
        if least.is_none() && most.is_none() {
            return Ok(Some(strings).filter(|strings| !strings.is_empty()));
        }
        let count = most.unwrap_or(10).max(least.unwrap_or(0));
        strings.extend(
            (strings.len() as u32 + 1..=count).map(|number| Name::from(format!("string{number}"))),
        );
        Ok(Some(strings))
    }

    /// From `NAME_min` and `NAME_max`. A maximum of -1 is none, and one below the minimum becomes that.
    fn span(&self, name: &str, (least, most): (i64, i64)) -> Result<Span, Mistake> {
        let least = self.count(&format!("{name}_min"))?.unwrap_or(least as u32);
        let key = format!("{name}_max");
        let most = match self.integer(&key)?.unwrap_or(most) {
            ..0 => None,
            most => Some(self.count(&key)?.unwrap_or(most as u32).max(least)),
        };
        Ok(Span { least, most })
    }

    /// A negative number counts as none.
    fn count(&self, key: &str) -> Result<Option<u32>, Mistake> {
        match self.integer(key)? {
            Some(count) if count > MAX_OBJECTS.into() => {
                Err(self.mistake(key, &format!("at most {MAX_OBJECTS}")))
            }
            count => Ok(count.and_then(|count| count.try_into().ok())),
        }
    }

    fn integer(&self, key: &str) -> Result<Option<i64>, Mistake> {
        self.text(key)
            .map(|text| {
                text.parse()
                    .map_err(|_| self.mistake(key, "a whole number"))
            })
            .transpose()
    }

    fn real(&self, key: &str) -> Result<Option<f64>, Mistake> {
        let parse = |text: &str| text.parse().ok().filter(|real: &f64| real.is_finite());
        self.text(key)
            .map(|text| parse(text).ok_or_else(|| self.mistake(key, "a number")))
            .transpose()
    }

    fn values(&self, key: &str, ty: &Type, scope: &Scope) -> Result<Vec<Value>, Mistake> {
        let wrong = || self.mistake(key, &format!("a set of values of {}", scope.show(ty)));
        self.set(key)?
            .into_iter()
            .map(|text| parse_value(text, ty, scope).ok_or_else(wrong))
            .collect()
    }

    fn set(&self, key: &str) -> Result<Vec<&str>, Mistake> {
        let Some(text) = self.text(key).filter(|text| !text.is_empty()) else {
            return Ok(Vec::new());
        };
        let inside = text
            .strip_prefix("Set")
            .and_then(|rest| rest.trim_start().strip_prefix('{')?.strip_suffix('}'));
        Ok(split_list(inside.ok_or_else(|| {
            self.mistake(key, "a set, written `Set{...}`")
        })?))
    }

    fn text(&self, key: &str) -> Option<&str> {
        Some(&self.entries.get(key)?.0)
    }

    fn line(&self, key: &str) -> Option<usize> {
        Some(self.entries.get(key)?.1)
    }

    fn mistake(&self, key: &str, wanted: &str) -> Mistake {
        let found = self.text(key).unwrap_or_default();
        (
            self.line(key),
            format!("`{key}` must be {wanted}, but is `{found}`"),
        )
    }
}

fn parse_value(text: &str, ty: &Type, scope: &Scope) -> Option<Value> {
    match *ty {
        Type::Boolean => text.parse().ok().map(Value::Boolean),
        Type::Integer | Type::UnlimitedNatural => text.parse().ok().map(Value::Integer),
        Type::Real => Value::real(text.parse().ok()?),
        Type::String => Some(Value::string(
            text.strip_prefix('\'')
                .and_then(|rest| rest.strip_suffix('\''))
                .unwrap_or(text),
        )),
        Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
            let name = text.rsplit([':', '#']).next()?;
            let index = scope[class]
                .literals
                .iter()
                .position(|(literal, _)| literal == name)?;
            Some(Value::Literal(class, index as u32))
        }
        _ => None,
    }
}

/// At the commas outside quotes and parentheses.
fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let mut is_quoted = false;
    let items = text.split(|character| {
        match character {
            '\'' => is_quoted = !is_quoted,
            '(' if !is_quoted => depth += 1,
            ')' if !is_quoted => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0 && !is_quoted
    });
    items
        .map(str::trim)
        .filter(|item| !item.is_empty())
        .collect()
}

fn without_line_comment(line: &str) -> &str {
    let is_outside_quotes =
        |&(start, _): &(usize, &str)| line[..start].matches('\'').count().is_multiple_of(2);
    line.match_indices("--")
        .find(is_outside_quotes)
        .map_or(line, |(start, _)| &line[..start])
}

/// The line breaks stay, so that lines keep their numbers.
fn without_block_comments(text: &str) -> String {
    let mut kept = String::new();
    let mut rest = text;
    while let Some((before, inside)) = rest.split_once("/*")
        && let Some((comment, after)) = inside.split_once("*/")
    {
        kept.push_str(before);
        kept.extend(comment.matches('\n'));
        rest = after;
    }
    kept + rest
}
