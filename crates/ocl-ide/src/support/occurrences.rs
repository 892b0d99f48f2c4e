//! Every name in a file with what it stands for, gathered from what the checker recorded.

mod declarations;
mod instances;
mod symbol;
mod tuples;

use ocl_model::{
    Context, Document, Format, Header, Ident, Member, OffsetMap, PlacedBody, PlacedUnit, Site,
};
use ocl_semantics::{
    Declaration, ExprId, ExprKind, Externals, ParameterInfo, Root, Scope, Statement, StatementKind,
    Target, Type, Typed, Variable, VariableId, VariableKind, header_mentions, infer, library,
    scope,
};
use ocl_syntax::SyntaxKind::{L_PAREN, OPERATION, SUPER_ARGUMENTS, TYPE};
use ocl_syntax::{Node, TextRange, TextSize};
use ocl_workspace::{Db, File, document, locate, text};
use rustc_hash::FxHashMap;

pub(crate) use self::instances::{instance_mentions, is_written_by_name};
pub(crate) use self::symbol::*;
use self::tuples::{TuplePart, declared_parts};

#[derive(Debug, Clone)]
pub(crate) struct Occurrence<'db> {
    /// In the file.
    pub(crate) range: TextRange,
    pub(crate) referent: Referent,
    pub(crate) usage: Usage,
    /// Of the body that it stands in.
    pub(crate) map: Option<&'db OffsetMap>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    Declaration,
    Name,
    /// A reference by an id or a diagram's alias.
    Link,
}

/// What is under the cursor: a name, an expression's own token, or both.
pub(crate) struct Spot<'db> {
    pub(crate) range: TextRange,
    pub(crate) occurrence: Option<Occurrence<'db>>,
    /// The outermost expression that the token stands for.
    pub(crate) expression: Option<(Typed, ExprId)>,
}

impl Spot<'_> {
    pub(crate) fn ty(&self, scope: &Scope) -> Option<Type> {
        let of_expression = self
            .expression
            .as_ref()
            .map(|(typed, id)| typed[*id].ty.clone());
        of_expression.or_else(|| self.occurrence.as_ref()?.referent.ty(scope))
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
    pub(crate) fn at(self, offset: TextSize) -> Option<Spot<'db>> {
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

    fn holding(self, offset: TextSize) -> Option<Spot<'db>> {
        let index = self.document.unit_at(offset)?;
        let unit = &self.document.units[index];
        let mut found = self.outside_bodies(index);
        let mut expression = None;
        if let Some(body) = unit
            .unit
            .bodies
            .iter()
            .find(|it| (it.range() + unit.offset).contains(offset))
        {
            let typed = self.infer(body);
            self.add_body(unit, body, &typed, &mut found);
            let inner = body.map.to_body(offset - unit.offset);
            let id = typed
                .expression_ids()
                .rfind(|&id| typed[id].name.contains(inner));
            expression = id.map(|id| {
                (
                    body.map.range_to_file(typed[id].name) + unit.offset,
                    typed,
                    id,
                )
            });
        }
        let holding = found.into_iter().filter(|it| it.range.contains(offset));
        let occurrence = holding.min_by_key(|it| (it.range.len(), it.usage));
        let range = occurrence
            .as_ref()
            .map(|it| it.range)
            .or(expression.as_ref().map(|it| it.0))?;
        let expression = expression
            .filter(|it| it.0 == range)
            .map(|(_, typed, id)| (typed, id));
        Some(Spot {
            range,
            occurrence,
            expression,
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
        let (units, end) = (
            &self.document.units,
            TextSize::of(&**text(self.db, self.file)),
        );
        let mut found = Vec::new();
        for (index, unit) in units.iter().enumerate() {
            let end = units.get(index + 1).map_or(end, |next| next.offset);
            // XML is one unit, whose links by id no search of the text finds.
            if units.len() > 1 && !is_wanted(TextRange::new(unit.offset.min(end), end)) {
                continue;
            }
            found.extend(self.outside_bodies(index));
            for body in unit
                .unit
                .bodies
                .iter()
                .filter(|body| is_wanted(body.range() + unit.offset))
            {
                self.add_body(unit, body, &self.infer(body), &mut found);
            }
        }
        found.retain(|it| !it.range.is_empty());
        found.sort_by_key(|it| (it.range.start(), it.range.end(), it.usage));
        found.dedup_by_key(|it| it.range);
        found
    }

    pub(crate) fn outside_bodies(self, index: usize) -> Vec<Occurrence<'db>> {
        let unit = &self.document.units[index];
        let mut named = declarations::of_unit(self.db, self.file, index);
        let mentions = header_mentions(self.scope, &unit.unit).into_iter();
        named.extend(mentions.map(|(site, target)| (site, Referent::Element(target), Usage::Name)));
        if let Some(Header::Context(context)) = &unit.unit.header {
            self.add_context(unit, context, &mut named);
        }
        for placed in unit
            .unit
            .bodies
            .iter()
            .filter(|it| !it.body.context.variables.is_empty())
        {
            self.add_context(unit, &placed.body.context, &mut named);
        }
        let place = |(site, referent, usage)| {
            Some(Occurrence {
                range: site_range(unit, site)?,
                referent,
                usage,
                map: None,
            })
        };
        let mut found: Vec<_> = named.into_iter().filter_map(place).collect();
        self.add_handed_on(index, &mut found);
        if let Some(item) = self
            .document
            .parse()
            .and_then(|parse| parse.items().get(index))
        {
            found.extend(
                in_syntax(item.node(), None).map(|(range, referent, usage)| Occurrence {
                    range,
                    referent,
                    usage,
                    map: None,
                }),
            );
        }
        if self.scope.format == Format::Xml {
            found.extend(instance_mentions(self.db, self.file).iter().flatten().map(
                |&(range, target)| {
                    let is_name = !matches!(target, Target::Literal(..))
                        || is_written_by_name(self.db, self.scope, target);
                    let usage = if is_name { Usage::Name } else { Usage::Link };
                    Occurrence {
                        range,
                        referent: Referent::Element(target),
                        usage,
                        map: None,
                    }
                },
            ));
        }
        found
    }

    /// The variables that a context declares.
    fn add_context(
        self,
        unit: &PlacedUnit,
        context: &Context,
        named: &mut Vec<(Site, Referent, Usage)>,
    ) {
        let resolved = self.scope.resolve_context(context);
        let mut add = |name: &Ident, ty: &Type, kind| {
            let Some(range) = site_range(unit, name.site) else {
                return;
            };
            let local = Local {
                name: name.text.clone(),
                ty: ty.clone(),
                kind,
                place: LocalPlace::Written(range),
            };
            let referent = self.variable(local, resolved.subject);
            let usage = if matches!(referent, Referent::Local(_)) {
                Usage::Declaration
            } else {
                Usage::Name
            };
            named.push((name.site, referent, usage));
        };
        for (name, ty) in context
            .self_names
            .iter()
            .zip(resolved.self_type.iter().cycle())
        {
            add(name, ty, VariableKind::Context);
        }
        for ((variable, ty), index) in context.variables.iter().zip(&resolved.variables).zip(0..) {
            add(&variable.name, ty, VariableKind::Participant(index));
        }
        if let Member::Operation(signature) = &context.member {
            for ((parameter, ty), index) in signature
                .parameters
                .iter()
                .zip(&resolved.parameters)
                .zip(0..)
            {
                add(&parameter.name, ty, VariableKind::Parameter(index));
            }
        }
    }

    /// The parameters that a data type's constructor hands to its parent's.
    fn add_handed_on(self, index: usize, found: &mut Vec<Occurrence<'db>>) {
        let Some(item) = self
            .document
            .parse()
            .and_then(|parse| parse.items().get(index))
        else {
            return;
        };
        for operation in item.node().children_of(OPERATION) {
            for token in operation
                .child(SUPER_ARGUMENTS)
                .into_iter()
                .flat_map(Node::names)
            {
                let parameter = found.iter().find(|it| {
                    matches!(it.referent, Referent::Parameter(..))
                        && operation.range().contains_range(it.range)
                        && it.referent.name(self.scope) == token.name()
                });
                let mention = |it: &Occurrence<'db>| Occurrence {
                    range: token.range(),
                    usage: Usage::Name,
                    ..it.clone()
                };
                found.extend(parameter.map(mention));
            }
        }
    }

    fn add_body(
        self,
        unit: &PlacedUnit,
        body: &'db PlacedBody,
        typed: &Typed,
        found: &mut Vec<Occurrence<'db>>,
    ) {
        let to_file = |range| body.map.range_to_file(range) + unit.offset;
        let entered = entered_parameters(typed);
        let variable = |id: VariableId| {
            if let Some(parameter) = entered.get(&id) {
                return parameter.clone();
            }
            let Variable {
                name,
                ty,
                kind,
                declaration,
                ..
            } = &typed[id];
            let written = match *declaration {
                Declaration::Body(range) => Some(to_file(range)),
                Declaration::Unit(site) => site_range(unit, site),
                Declaration::Implicit => None,
            };
            let implied = LocalPlace::Implied(body.range().start() + unit.offset, id);
            let place = written.map_or(implied, LocalPlace::Written);
            self.variable(
                Local {
                    name: name.clone(),
                    ty: ty.clone(),
                    kind: kind.clone(),
                    place,
                },
                typed.subject,
            )
        };
        let mut add = |range, referent, usage| {
            found.push(Occurrence {
                range: to_file(range),
                referent,
                usage,
                map: Some(&body.map),
            })
        };
        for id in typed.variable_ids() {
            if let Declaration::Body(range) = typed[id].declaration {
                add(range, variable(id), Usage::Declaration);
            }
        }
        for id in typed
            .expression_ids()
            .filter(|&id| !typed[id].name.is_empty())
        {
            let object = |name| {
                typed
                    .variable_ids()
                    .rfind(|&it| typed[it].kind == VariableKind::Local && typed[it].name == name)
            };
            let referent = match &typed[id].kind {
                ExprKind::Variable(id) | ExprKind::LocalCall { function: id, .. } => {
                    Some(variable(*id))
                }
                ExprKind::Object(name) | ExprKind::PresumedObject(name) => {
                    object(name.as_str()).map(variable)
                }
                ExprKind::TuplePart { source, name, .. } => {
                    TuplePart::read(&typed[*source].ty, name, &typed[id].ty)
                        .map(Referent::TuplePart)
                }
                _ => typed.target(id).map(Referent::Element),
            };
            referent
                .into_iter()
                .for_each(|referent| add(typed[id].name, referent, Usage::Name));
        }
        for (range, referent, usage) in in_syntax(Node::root(&body.body.syntax), Some(typed)) {
            add(range, referent, usage);
        }
        for &(range, target) in &typed.mentions {
            add(range, Referent::Element(target), Usage::Name);
        }
    }

    /// A context's parameter is the model's own where both must have one name.
    fn variable(self, local: Local, subject: Option<Target>) -> Referent {
        let (VariableKind::Parameter(index), Some(owner @ Target::Operation(id))) =
            (&local.kind, subject)
        else {
            return Referent::Local(local);
        };
        let is_declared_by = |declared: &ParameterInfo| match local.place {
            LocalPlace::Written(range) if !self.scope.rules.repeats_signatures => {
                declared.origin.file == self.file
                    && locate(self.db, declared.origin).is_some_and(|site| site.range == range)
            }
            _ => declared.name == local.name,
        };
        let is_the_models = self.scope[id]
            .parameters
            .get(*index as usize)
            .is_some_and(is_declared_by);
        if is_the_models {
            Referent::Parameter(owner, *index)
        } else {
            Referent::Local(local)
        }
    }
}

/// The names that the checker keeps no record of: a tuple's parts, and the `Set` of `Set(T)` and its kin.
fn in_syntax(
    root: Node<'_>,
    typed: Option<&Typed>,
) -> impl Iterator<Item = (TextRange, Referent, Usage)> {
    let generic = root
        .descendants()
        .filter(|it| it.kind() == TYPE && it.has(L_PAREN))
        .filter_map(|ty| {
            let name = ty.name()?;
            Some((
                name.range(),
                Referent::Element(Target::LibraryType(library().type_named(name.text)?)),
                Usage::Name,
            ))
        });
    let parts = declared_parts(root, typed).into_iter();
    parts
        .map(|(range, part)| (range, Referent::TuplePart(part), Usage::Declaration))
        .chain(generic)
}

/// The variables that a script's `openter` brings about for the operation's parameters.
fn entered_parameters(typed: &Typed) -> FxHashMap<VariableId, Referent> {
    let mut found = FxHashMap::default();
    for root in &typed.roots {
        if let Root::Statement(Statement {
            kind: StatementKind::Enter { call, variables },
            ..
        }) = root
            && let Some(operation @ Target::Operation(_)) = typed.target(*call)
        {
            let after_self = variables.iter().skip(1).zip(0..);
            found
                .extend(after_self.map(|(&id, index)| (id, Referent::Parameter(operation, index))));
        }
    }
    found
}

fn site_range(unit: &PlacedUnit, site: Site) -> Option<TextRange> {
    Some(unit.unit.site(site)?.range + unit.offset)
}
