//! What is kept while an instance file, and those that it links to, become one store.

use std::borrow::Cow;
use std::mem;
use std::sync::Arc;

use ocl_model::Name;
use ocl_model::xml::stream_elements;
use ocl_semantics::{ClassId, PropertyId, Scope, Type};
use ocl_syntax::{Problem, TextRange, is_plain_name};
use ocl_workspace::{Code, Db, Diagnostic, File, text};
use rustc_hash::FxHashMap;

use super::elements::ElementReader;
use super::paths::Paths;
use super::references::{Reference, Whereabouts};
use super::vocabulary::Vocabulary;
use super::{Derive, Loaded};
use crate::builder::StoreBuilder;
use crate::value::{ObjectId, Value};

const MAX_PROBLEMS: usize = 200;

pub(super) struct Document<'a> {
    pub(super) file: File,
    /// For another file than the snapshot's own, the reference there that first leads to it.
    pub(super) entry: Option<TextRange>,
    /// `None` for one that could not be bound.
    pub(super) roots: Vec<Option<ObjectId>>,
    /// Its root is a schema's top element, so a path starts one step above that.
    pub(super) has_document_root: bool,
    /// By `xmi:id`, and by the value of an attribute that identifies.
    pub(super) identified: FxHashMap<Name, ObjectId>,
    /// Those that have not been followed yet.
    pub(super) references: Vec<Reference<'a>>,
    /// What the URIs in those lead to.
    pub(super) links: FxHashMap<Name, Whereabouts>,
}

pub(super) struct Loader<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) scope: &'a Scope,
    pub(super) derive: &'a mut Derive<'a>,
    pub(super) builder: StoreBuilder<'a>,
    pub(super) vocabulary: Vocabulary<'a>,
    pub(super) paths: Paths,
    /// The snapshot's own file, then those that references lead to.
    pub(super) documents: Vec<Document<'a>>,
    /// The index of the one that is being read.
    pub(super) current: usize,
    /// Some element made no object, since its class is not known.
    pub(super) has_left_out: bool,
    /// How many objects of each class have been given a number as their name.
    numbered: Vec<u32>,
    problems: Vec<Diagnostic>,
}

impl<'a> Loader<'a> {
    pub(super) fn new(db: &'a dyn Db, scope: &'a Scope, derive: &'a mut Derive<'a>) -> Loader<'a> {
        Loader {
            db,
            scope,
            derive,
            builder: StoreBuilder::new(scope),
            vocabulary: Vocabulary::new(scope),
            paths: Paths::default(),
            documents: Vec::new(),
            current: 0,
            has_left_out: false,
            numbered: vec![0; scope.model.classes.len()],
            problems: Vec::new(),
        }
    }

    /// Makes the file's objects with their values, and gives the index of its document.
    pub(super) fn read(&mut self, file: File, entry: Option<TextRange>) -> Result<usize, Problem> {
        let outer = mem::replace(&mut self.current, self.documents.len());
        self.documents.push(Document {
            file,
            entry,
            roots: Vec::new(),
            has_document_root: false,
            identified: FxHashMap::default(),
            references: Vec::new(),
            links: FxHashMap::default(),
        });

        let first = self.builder.store().count();
        let text = text(self.db, file);
        let mut reader = ElementReader::new(self);
        let result = stream_elements(text, &mut reader);
        let ids = reader.into_ids();

        self.paths.sort();
        self.name_objects(first, ids);
        let index = mem::replace(&mut self.current, outer);
        result.map(|()| index)
    }

    pub(super) fn document(&mut self) -> &mut Document<'a> {
        &mut self.documents[self.current]
    }

    /// `ids` has the `xmi:id`s, in the order of their objects.
    fn name_objects(&mut self, first: u32, ids: Vec<(ObjectId, Cow<'_, str>)>) {
        let mut ids = ids.into_iter().peekable();
        self.builder.store_mut().reserve_names();

        for object in (first..self.builder.store().count()).map(ObjectId) {
            let own = &self.builder.store()[object];
            let class = own.class;
            let layout = self.vocabulary.layout(class);
            let key = layout.key.and_then(|it| plain_text(own.slot(it)?));
            let name = layout.name.and_then(|it| plain_text(own.slot(it)?));
            let id = ids.next_if(|(owner, _)| *owner == object);
            let id = id.map(|(_, id)| Name::from(id));

            for identifier in [&key, &id].into_iter().flatten() {
                let identified = &mut self.document().identified;
                identified.entry(identifier.clone()).or_insert(object);
            }

            let readable_id = id.filter(|it| !it.starts_with('_'));
            let mut written = [key, readable_id, name].into_iter().flatten();
            if !written.any(|name| self.try_name(object, name)) {
                self.number(object, class);
            }
        }
    }

    /// A name must be able to stand in an expression, and must not hide a class.
    fn try_name(&mut self, object: ObjectId, name: Name) -> bool {
        is_plain_name(&name)
            && self.scope.model.classes_named(&name).is_empty()
            && self.builder.store_mut().try_name(object, name)
    }

    pub(super) fn number(&mut self, object: ObjectId, class: ClassId) {
        loop {
            let count = &mut self.numbered[class.0 as usize];
            *count += 1;
            let name = format!("{}{count}", self.scope[class].name);
            if self.builder.store_mut().try_name(object, name.into()) {
                return;
            }
        }
    }

    /// What is wrong in another file is shown at the reference that leads there.
    pub(super) fn report(&mut self, code: Code, range: TextRange, message: String) {
        if self.problems.len() >= MAX_PROBLEMS {
            return;
        }

        let Document { file, entry, .. } = self.documents[self.current];
        self.problems.push(match entry {
            Some(entry) => {
                let message = format!("in `{}`: {message}", file.name(self.db));
                Diagnostic::new(code, entry, message)
            }
            None => Diagnostic::new(code, range, message),
        });
    }

    pub(super) fn class_of(&self, object: ObjectId) -> ClassId {
        self.builder.store()[object].class
    }

    /// A target of the wrong class is reported and left out.
    pub(super) fn add_reference(
        &mut self,
        object: ObjectId,
        property: PropertyId,
        target: ObjectId,
        range: TextRange,
    ) {
        let scope = self.scope;
        let info = &scope[property];
        let class = self.class_of(target);

        if let Some(wanted) = info.element.as_class()
            && wanted != class
            && !scope.conforms(&Type::class(class), &Type::class(wanted))
        {
            let message = format!(
                "`{}` takes a `{}`, not a `{}`",
                info.name,
                scope.show(&info.element),
                scope[class].name
            );
            self.builder.store_mut().mark_unknown(object, property);
            return self.report(Code::InvalidSnapshot, range, message);
        }

        self.builder.add_reference(object, property, target);
    }

    pub(super) fn finish(mut self) -> Loaded {
        drop(self.documents);
        drop(self.paths);
        let (store, excess) = self.builder.finish_with_excess();

        for it in excess.iter().take(MAX_PROBLEMS) {
            let object = &store[it.object];
            let message = format!(
                "`{}` has {} values for `{}`, which takes one",
                object.name, it.count, self.scope[it.property].name
            );
            let problem = Diagnostic::new(Code::MultiplicityViolated, object.range, message);
            self.problems.push(problem);
        }

        self.problems.truncate(MAX_PROBLEMS);
        Loaded {
            store: Arc::new(store),
            problems: self.problems,
        }
    }
}

/// A value as the name or identifier of an object.
pub(super) fn plain_text(value: &Value) -> Option<Name> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(number) => Some(number.to_string().into()),
        Value::Record(record) => plain_text(record.part("")?),
        _ => None,
    }
}
