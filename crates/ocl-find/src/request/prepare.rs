//! Turns a request into a question: links its files, and looks up its names.

use std::collections::BTreeMap;
use std::sync::Arc;

use ocl_core::{BodyIndex, ConstraintName, Linkage, Linker, lower};
use ocl_model::{Document, Format, Name};
use ocl_objects::Store;
use ocl_semantics::{ClassId, Externals, Scope, Type, reportable};
use ocl_syntax::TextRange;
use ocl_workspace::{
    Code, Db, Diagnostic, File, Severity, declares_types, dependencies, document, text,
};

use super::names::{NamedInvariant, class_named, invariants_named, operation_named};
use super::{Configuration, Invariants, Request, listed};
use crate::bounds::{Bounds, MAX_OBJECTS, Span};
use crate::example::{Example, is_concrete};
use crate::model_validator::{Activation, Mistake, Section};
use crate::questions::{CallQuestion, Question};

pub(super) struct Prepared<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) linkage: Linkage<'db>,
    pub(super) main_file: File,
    pub(super) question: Question,
    pub(super) invariants: Vec<NamedInvariant>,
    /// The text of each condition that the request gave.
    pub(super) conditions: BTreeMap<BodyIndex, String>,
    /// The concrete classes that the user's own files declare.
    pub(super) classes: Vec<ClassId>,
    /// The context and the two expressions of a comparison.
    pub(super) compared: Option<(ClassId, [BodyIndex; 2])>,
    /// Where each given object is made.
    pub(super) given_places: Vec<(File, TextRange)>,
    /// How many constraints a reader saw but could not hand on.
    pub(super) skipped: usize,
    pub(super) notes: Vec<String>,
}

/// A context's name, and two expressions in it.
pub(super) type Compared<'t> = (&'t str, [&'t str; 2]);

impl<'db> Prepared<'db> {
    pub(super) fn new(
        db: &'db dyn Db,
        request: &Request,
        compared: Option<Compared<'_>>,
    ) -> Result<Prepared<'db>, String> {
        let files = files_of(db, request)?;
        let has_invariants = |&file: &File| {
            ocl_core::constraints(db, file)
                .iter()
                .any(|it| it.invariant.is_some())
        };
        let main_file = files
            .iter()
            .copied()
            .find(has_invariants)
            .unwrap_or(files[0]);
        let linkage = Linkage::around(db, &files);
        let mut linker = Linker::new(db, linkage, main_file);
        let scope = linker.scope();

        let is_own = |class: ClassId| {
            !scope[class].origin.file.is_builtin(db) && !scope[class].origin.file.is_library(db)
        };
        let mut classes: Vec<ClassId> = scope
            .model
            .class_ids()
            .filter(|&class| is_concrete(scope, class) && is_own(class))
            .collect();
        leave_out_metaclasses(scope, &mut classes);
        if classes.is_empty() {
            return Err("the model has no concrete class, so there can be no objects".to_owned());
        }
        for class in scope
            .model
            .class_ids()
            .filter(|&class| is_concrete(scope, class))
        {
            linker.add_class(class);
        }
        scope
            .property_ids()
            .for_each(|property| linker.add_property(property));
        let mut invariants = Vec::new();
        for &file in &files {
            invariants.extend(link_invariants(db, &mut linker, file));
        }

        let section = request
            .configuration
            .as_ref()
            .map(read_section)
            .transpose()?;
        let mut bounds = match (&section, &request.configuration) {
            (Some(section), Some(file)) => section
                .bounds(scope, &classes)
                .map_err(|it| located(file, it))?,
            _ => Bounds::default(),
        };
        add_bounds(&mut bounds, scope, request, &classes, compared.is_some())?;
        let given = request
            .objects
            .map(|file| partial_snapshot(db, linkage, file))
            .transpose()?;

        let object_type = |name: &str| {
            let given = given.and_then(|store| Some(store[store.named(name)?].class));
            let named = || {
                bounds
                    .names
                    .iter()
                    .find(|(_, names)| names.contains(&Name::from(name)))
                    .map(|(&class, _)| class)
            };
            given.or_else(named).map(Type::class)
        };
        let mut conditions = BTreeMap::new();
        let mut add_condition = |text: &str, context: Option<ClassId>| {
            let externals = Externals {
                self_type: context.map(Type::class),
                object: Some(&object_type),
            };
            let index = linker.add_body(lower_condition(scope, text, &externals)?);
            conditions.insert(index, text.to_owned());
            Ok::<_, String>(index)
        };

        let required: Vec<BodyIndex> = request
            .conditions
            .iter()
            .map(|text| add_condition(text, None))
            .collect::<Result<_, _>>()?;
        let compared = match compared {
            Some((context, [first, second])) => {
                let context = class_named(scope, context, is_own)?;
                Some((
                    context,
                    [
                        add_condition(first, Some(context))?,
                        add_condition(second, Some(context))?,
                    ],
                ))
            }
            None => None,
        };
        let call = request
            .call
            .as_ref()
            .map(|name| operation_named(scope, name, is_own))
            .transpose()?;
        call.iter()
            .for_each(|&(_, operation)| linker.add_contract(operation));

        let mut question = Question::new(Arc::new(linker.finish()));
        for invariant in &mut invariants {
            invariant.body = question.program[invariant.id].condition.body;
        }
        question.given = given
            .map(|store| Example::of_store(&question.program, store))
            .unwrap_or_default();
        question.bounds = bounds;
        question.conditions = required;
        question.focus = request
            .focus
            .as_ref()
            .map(|name| class_named(scope, name, is_own))
            .transpose()?;
        question.call = call.map(|(context, operation)| CallQuestion {
            context,
            operation,
            breaks_one_of: Vec::new(),
        });
        question.wants_links = request.breaks.is_none()
            && request.objects.is_none()
            && call.is_none()
            && compared.is_none();

        let units = files.iter().flat_map(|&file| &document(db, file).units);
        let mut prepared = Prepared {
            db,
            linkage,
            main_file,
            question,
            invariants,
            conditions,
            classes,
            compared,
            given_places: request
                .objects
                .zip(given)
                .map_or(Vec::new(), |(file, store)| {
                    store.objects().map(|(_, it)| (file, it.range)).collect()
                }),
            skipped: if request.ignores_invariants {
                0
            } else {
                units
                    .flat_map(|placed| &placed.unit.skipped)
                    .filter(|it| !it.is_inert)
                    .count()
            },
            notes: Vec::new(),
        };
        prepared.choose_invariants(request, section.as_ref())?;
        prepared.require_room_for_given()?;
        Ok(prepared)
    }

    fn choose_invariants(
        &mut self,
        request: &Request,
        section: Option<&Section>,
    ) -> Result<(), String> {
        let question = &mut self.question;
        if request.ignores_invariants {
            question.holding.clear();
        }

        let mut unlisted = Vec::new();
        for invariant in self.invariants.iter().filter(|it| it.is_unlisted) {
            question.holding.retain(|&id| id != invariant.id);
            unlisted.push(format!("`{}`", invariant.full_name()));
        }
        if !unlisted.is_empty() {
            self.notes.push(format!(
                "EMF runs only what a class's `constraints` entry lists, so this leaves out {}",
                listed(unlisted.into_iter())
            ));
        }

        if let (Some(section), Some(file)) = (section, &request.configuration) {
            for invariant in &self.invariants {
                match section
                    .activation(&invariant.class, &invariant.name)
                    .map_err(|it| located(file, it))?
                {
                    Activation::Active => {}
                    Activation::Negated => question.negate(invariant.id),
                    Activation::Inactive => {
                        question.holding.retain(|&id| id != invariant.id);
                        self.notes
                            .push(format!("`{}` is inactive", invariant.full_name()));
                    }
                }
            }
            for switch in section.ignored_switches() {
                self.notes.push(format!("`{switch} = off` has no effect, since every snapshot keeps the rules of composition"));
            }
        }

        match (&request.breaks, &mut question.call) {
            (None, _) => {}
            (Some(wanted), Some(call)) => {
                call.breaks_one_of = invariants_named(&self.invariants, wanted)?
            }
            (Some(Invariants::Any), None) => {
                return Err("breaking `*` needs a call; name one invariant".to_owned());
            }
            (Some(wanted), None) => invariants_named(&self.invariants, wanted)?
                .into_iter()
                .for_each(|id| question.negate(id)),
        }
        Ok(())
    }

    fn require_room_for_given(&self) -> Result<(), String> {
        let question = &self.question;
        for (&class, span) in &question.bounds.objects {
            let count = question
                .given
                .objects
                .iter()
                .filter(|object| object.class == class)
                .count();
            if span.most.is_some_and(|most| count > most as usize) {
                let name = &question.program.scope[class].name;
                return Err(format!(
                    "the snapshot has {count} objects of `{name}`, but the bounds allow {span}"
                ));
            }
        }
        Ok(())
    }
}

/// The request's files and all that they see. They must belong to one model.
fn files_of(db: &dyn Db, request: &Request) -> Result<Vec<File>, String> {
    let mut groups: Vec<Vec<File>> = Vec::new();
    for &file in request.files.iter().chain(&request.objects) {
        let mut group = dependencies(db, file).files.clone();
        group.retain(|&seen| !seen.is_builtin(db) && !ocl_eval::is_snapshot(db, seen));
        if !group.iter().any(|&seen| declares_types(db, seen)) {
            continue;
        }

        let mut joined: Vec<File> = groups
            .extract_if(.., |other| other.iter().any(|it| group.contains(it)))
            .flatten()
            .collect();
        group.retain(|it| !joined.contains(it));
        joined.extend(group);
        groups.push(joined);
    }

    let model = |group: &[File]| {
        group
            .iter()
            .find(|&&file| declares_types(db, file))
            .map(|file| file.name(db))
            .unwrap_or_default()
    };
    match &groups[..] {
        [] => Err("there is no model to find objects of; name its file".to_owned()),
        [group] => Ok(group.clone()),
        [first, second, ..] => Err(format!(
            "the files belong to several models, such as `{}` and `{}`; name the files of one",
            model(first),
            model(second)
        )),
    }
}

/// A profile imports UML's metamodel, but its example is about its stereotypes.
fn leave_out_metaclasses(scope: &Scope, classes: &mut Vec<ClassId>) {
    let is_metaclass = |class: &ClassId| scope.model.is_metaclass(*class);
    if !classes.iter().all(is_metaclass) {
        classes.retain(|class| !is_metaclass(class));
    }
}

fn link_invariants<'db>(
    db: &'db dyn Db,
    linker: &mut Linker<'db>,
    file: File,
) -> Vec<NamedInvariant> {
    if file.is_library(db) {
        return Vec::new();
    }

    let mut invariants = Vec::new();
    for (id, located) in linker.add_invariants(file) {
        let ConstraintName { class, name } = ConstraintName::of(db, &located);
        invariants.push(NamedInvariant {
            id,
            body: BodyIndex(0),
            class,
            name,
            file,
            label: located.label(),
            range: located.range(),
            is_unlisted: located.body().conventions.is_unlisted,
            expression: text(db, file)[located.range()].split_whitespace().collect(),
        });
    }
    invariants
}

/// Its multiplicities need not hold yet.
fn partial_snapshot<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    file: File,
) -> Result<&'db Store, String> {
    let snapshot = ocl_eval::snapshot(db, linkage, file);
    let is_fault =
        |it: &Diagnostic| it.severity == Severity::Error && it.code != Code::MultiplicityViolated;
    match snapshot.diagnostics().into_iter().find(is_fault) {
        Some(fault) => Err(format!(
            "`{}` has an error: {}",
            file.name(db),
            fault.message
        )),
        None => Ok(&snapshot.store),
    }
}

fn read_section(configuration: &Configuration) -> Result<Section, String> {
    Section::read(&configuration.text, configuration.section.as_deref())
        .map_err(|it| located(configuration, it))
}

fn located(configuration: &Configuration, (line, message): Mistake) -> String {
    match line {
        Some(line) => format!("{}:{line}: {message}", configuration.name),
        None => format!("{}: {message}", configuration.name),
    }
}

fn add_bounds(
    bounds: &mut Bounds,
    scope: &Scope,
    request: &Request,
    classes: &[ClassId],
    is_comparison: bool,
) -> Result<(), String> {
    let mut named = BTreeMap::new();
    let mut for_others = None;
    for (name, span) in &request.bounds {
        if span.least > MAX_OBJECTS || span.most.is_some_and(|most| most > MAX_OBJECTS) {
            return Err(format!(
                "the bounds of `{name}` are too large: a class may have at most {MAX_OBJECTS} objects"
            ));
        }
        if name == "*" {
            for_others = Some(*span);
            continue;
        }

        let class = class_named(scope, name, |class| classes.contains(&class))?;
        if !is_concrete(scope, class) && span.least > 0 {
            return Err(format!(
                "`{name}` is abstract, so no object has exactly that class; give bounds to its subclasses"
            ));
        }
        if named
            .insert(class, *span)
            .is_some_and(|other| other != *span)
        {
            return Err(format!("`{name}` has two different bounds"));
        }
    }

    // A plain example shows every class. A question about some of them leaves the others out where it can.
    let is_about_some = request.focus.is_some()
        || request.breaks.is_some()
        || request.objects.is_some()
        || request.call.is_some();
    if request.bounds.is_empty()
        && request.configuration.is_none()
        && !is_about_some
        && !is_comparison
    {
        for_others = Some(Span::at_least(1));
    }
    if let Some(span) = for_others {
        bounds
            .objects
            .extend(classes.iter().map(|&class| (class, span)));
    }
    bounds.objects.extend(named);
    Ok(())
}

fn lower_condition(
    scope: &Arc<Scope>,
    text: &str,
    externals: &Externals<'_>,
) -> Result<ocl_core::Body, String> {
    let document = Document::read(&text.into(), Format::Expression, scope.dialect, None);
    let unit = document.units.first().map(|placed| &placed.unit);
    let mut problems: Vec<Diagnostic> = document
        .problems
        .iter()
        .chain(unit.iter().flat_map(|it| &it.problems))
        .map(Diagnostic::from)
        .collect();

    let lowered = unit.and_then(|unit| unit.bodies.first()).map(|placed| {
        let lowered = lower(scope, &placed.body, externals);
        problems.extend(reportable(&placed.body, lowered.typed.diagnostics));
        lowered.body
    });
    if let Some(error) = problems.iter().find(|it| it.severity == Severity::Error) {
        return Err(format!("`{text}` has an error: {}", error.message));
    }

    let ty = lowered
        .as_ref()
        .and_then(|body| Some(body[body.value?].ty.clone()));
    match (lowered, ty) {
        (Some(body), Some(ty)) if scope.conforms(&ty, &Type::Boolean) => Ok(body),
        (_, Some(ty)) => Err(format!(
            "`{text}` must be a condition, but its type is {}",
            scope.show(&ty)
        )),
        (_, None) => Err("a condition is empty".to_owned()),
    }
}
