//! Finds the OCL in an Ecore file's annotations, and gives each piece its context.

use std::sync::Arc;

use ocl_syntax::{Name, TextRange};

use super::Reader;
use super::annotations::{GEN_MODEL, detail};
use crate::embedded::{Formality, Rule, formality, has_ocl_words, is_labelled, of_class};
use crate::xml::links::href;
use crate::xml::sniff::ECORE_NAMESPACE;
use crate::xml::text::Text;
use crate::xml::tree::Element;
use crate::{BodyKind, Context, Conventions, Member, Signature};

const DELEGATE: &str = "http://www.eclipse.org/emf/2002/Ecore/OCL";
const MESSAGE_SUFFIX: &str = "$message";

/// How an annotation's source uses its details.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Convention {
    /// Eclipse OCL's own: every detail is an expression.
    Delegate,
    /// Other tools use much the same keys, but also keep prose there.
    Loose,
    /// Only the detail with this key is OCL.
    Only(&'static str),
}

impl Convention {
    fn holds_ocl_under(self, key: &str) -> bool {
        match self {
            Convention::Delegate => true,
            Convention::Loose => !matches!(key, "description" | "documentation" | "message"),
            Convention::Only(wanted) => key == wanted,
        }
    }
}

/// A detail that holds OCL.
struct Entry<'a> {
    detail: Element<'a>,
    key: &'a str,
    text: Text<'a>,
    /// The source of its annotation.
    source: &'a str,
    /// It is an invariant that EMF does not run.
    is_unlisted: bool,
}

impl<'a> Entry<'a> {
    fn new(detail: Element<'a>, source: &'a str) -> Option<Entry<'a>> {
        let text = detail.text_or_child("value").filter(|it| !it.is_blank())?;
        let key = detail.get("key").unwrap_or_default();
        Some(Entry {
            detail,
            key,
            text,
            source,
            is_unlisted: false,
        })
    }

    /// Whether its source selects Eclipse's classic evaluator. The source with no variant does so
    /// unless a preference says otherwise, and the tools with sources of their own are built on it.
    fn is_classic(&self) -> bool {
        let is_older_tool = ["/ocl/examples/OCL", "/gmf/2005/constraints"]
            .iter()
            .any(|ending| self.source.ends_with(ending));
        is_older_tool || matches!(self.source.strip_prefix(DELEGATE), Some("" | "/LPG"))
    }

    fn label(&self) -> TextRange {
        match self.detail.text("key").filter(|key| !key.is_blank()) {
            Some(key) => key.range_of(0..key.value.trim_end_matches(MESSAGE_SUFFIX).len()),
            None => self.detail.tag_range(),
        }
    }
}

impl Reader<'_> {
    fn convention(&self, annotation: Element) -> Option<Convention> {
        let source = annotation.get("source")?;
        let variant = source.strip_prefix(DELEGATE);
        if matches!(variant, Some("" | "/Pivot" | "/LPG" | "/Debug")) {
            return Some(Convention::Delegate);
        }

        match source {
            "http://www.eclipse.org/uml2/1.1.0/GenModel" => Some(Convention::Only("body")),
            "http://www.eclipse.org/gmf/2005/constraints" => Some(Convention::Only("ocl")),
            "http://www.eclipse.org/ocl/examples/OCL" | "http://www.bluexml.com/OCL" | "OCL" => {
                Some(Convention::Loose)
            }
            _ => {
                let is_named = self.own_sources.iter().any(|own| own == source);
                let is_older = source.starts_with("http://www.eclipse.org/OCL/1.0.0/");
                (is_named || is_older).then_some(Convention::Loose)
            }
        }
    }

    fn entries<'a>(&self, element: Element<'a>) -> Vec<Entry<'a>> {
        let mut entries = Vec::new();
        for annotation in element.children("eAnnotations") {
            if let Some(convention) = self.convention(annotation) {
                let source = annotation.get("source").unwrap_or_default();
                let details = annotation.children("details");
                let all = details.filter_map(|detail| Entry::new(detail, source));
                entries.extend(all.filter(|entry| convention.holds_ocl_under(entry.key)));
            }
        }
        entries
    }

    /// On a package, only a `context` header can say what the OCL is about.
    pub(super) fn package_constraints(&mut self, package: Element) {
        for entry in self.entries(package) {
            if is_labelled(&entry.text.value) {
                let path = self.packages.iter().map(|name| name.text.clone()).collect();
                let context = Arc::new(Context::of_unknown_type(path));
                self.add_rule(BodyKind::Invariant, "", entry, context);
            }
        }
    }

    pub(super) fn invariants(&mut self, classifier: Element, context: &Arc<Context>) {
        let list = detail(classifier, ECORE_NAMESPACE, "constraints");
        let listed = list.and_then(|it| it.get("value")).unwrap_or_default();

        for mut entry in self.entries(classifier) {
            let is_definition = matches!(entry.key, "def" | "define");
            if is_definition && !is_labelled(&entry.text.value) {
                continue;
            }
            let (name, kind) = message_or(entry.key, BodyKind::Invariant);
            let is_listed = listed.split_whitespace().any(|it| it == name);
            entry.is_unlisted = entry.source.starts_with(DELEGATE) && !is_listed;
            self.add_rule(kind, name, entry, context.clone());
        }
    }

    pub(super) fn feature_bodies(&mut self, feature: Element, context: impl Fn() -> Context) {
        for entry in self.entries(feature) {
            let (kind, context) = match entry.key {
                "derivation" | "derive" | "body" => (BodyKind::Derivation, Arc::new(context())),
                "initial" | "init" => (BodyKind::Initial, Arc::new(context())),
                "ocl" => (BodyKind::Invariant, of_class(&context())),
                _ if is_labelled(&entry.text.value) => (BodyKind::Derivation, Arc::new(context())),
                _ => continue,
            };
            self.add_rule(kind, "", entry, context);
        }
    }

    /// Returns whether OCL gives the operation's result.
    pub(super) fn operation_bodies(
        &mut self,
        operation: Element,
        signature: &Signature,
        class: &Arc<Context>,
    ) -> bool {
        let entries = self.entries(operation);
        if entries.is_empty() {
            return false;
        }
        let context = Arc::new(Context {
            member: Member::Operation(signature.clone()),
            ..Context::clone(class)
        });

        let mut has_body = false;
        for entry in entries {
            let clause = entry.key.trim_end_matches(MESSAGE_SUFFIX);
            let (keyword, name) = clause.split_once('_').unwrap_or((clause, ""));
            if keyword == "body" && is_invariant(operation) {
                let (_, kind) = message_or(entry.key, BodyKind::Invariant);
                self.add_rule(kind, &signature.name.text, entry, class.clone());
                continue;
            }

            let kind = match keyword {
                "body" if constrains_result(&entry.text.value) => BodyKind::BodyCondition,
                "body" => BodyKind::Result,
                "pre" => BodyKind::Precondition,
                "post" => BodyKind::Postcondition,
                _ if is_labelled(&entry.text.value) => BodyKind::Postcondition,
                _ => continue,
            };
            has_body |= keyword == "body";
            let (_, kind) = message_or(entry.key, kind);
            self.add_rule(kind, name, entry, context.clone());
        }
        has_body
    }

    fn add_rule(&mut self, kind: BodyKind, name: &str, entry: Entry, context: Arc<Context>) {
        let rule = Rule {
            kind,
            name: (!name.is_empty()).then(|| Name::from(name)),
            label: entry.label(),
            context,
        };
        self.read_details.insert(entry.detail.key());
        let conventions = Conventions {
            is_classic: entry.is_classic(),
            is_unlisted: entry.is_unlisted,
            ..self.unit.conventions
        };
        self.rules
            .push((rule, entry.text.into_owned(), conventions));
    }

    /// Records the OCL at or below `element` that no rule was made of.
    pub(super) fn skip_unread(&mut self, element: Element) {
        for child in element.elements() {
            if child.tag() != "eAnnotations" {
                self.skip_unread(child);
                continue;
            }

            // GenModel holds prose and Java, and `duplicates` repeats what other classes declare.
            let source = child.get("source").unwrap_or_default();
            if !matches!(source, GEN_MODEL | "duplicates") {
                self.skip_unread_details(child, source);
                self.skip_unread(child);
            }
        }
    }

    fn skip_unread_details(&mut self, annotation: Element, source: &str) {
        let convention = self.convention(annotation);
        for detail in annotation.children("details") {
            if self.read_details.contains(&detail.key()) {
                continue;
            }
            let Some(entry) = Entry::new(detail, source) else {
                continue;
            };

            match convention {
                Some(convention) if convention.holds_ocl_under(entry.key) => self.unit.skip_inert(
                    entry.text.range(),
                    "the annotation's key has no meaning where it stands",
                    "put an invariant on its class, `derivation` or `initial` on a feature, and `body`, `pre` or `post` on an operation",
                ),
                None if self.seems_ocl(source, &entry) => self.unit.skip(
                    entry.text.range(),
                    format!("the annotation source `{source}` is not known to hold OCL"),
                    "list it under `annotation-sources` in `ocl.toml`",
                ),
                _ => {}
            }
        }
    }

    fn seems_ocl(&self, source: &str, entry: &Entry) -> bool {
        // Eclipse OCL's further sources hold imports and settings.
        if source.starts_with("http://www.eclipse.org/OCL/")
            || !Convention::Loose.holds_ocl_under(entry.key)
        {
            return false;
        }

        let text = &entry.text.value;
        let mut words = source.split(|c: char| !c.is_ascii_alphabetic());
        let is_called_ocl =
            source.contains("OCL") || words.any(|word| word.eq_ignore_ascii_case("ocl"));
        let has_call = text.contains("self.") || text.contains('(');
        let is_candidate = is_called_ocl || is_labelled(text) || (has_call && has_ocl_words(text));
        is_candidate && formality(text, is_called_ocl, self.dialect) == Formality::Ocl
    }
}

/// `Name$message` is the message of the constraint `Name`.
fn message_or(key: &str, kind: BodyKind) -> (&str, BodyKind) {
    key.strip_suffix(MESSAGE_SUFFIX)
        .map_or((key, kind), |name| (name, BodyKind::Message))
}

/// EMF also writes an invariant as an operation that takes a diagnostic chain and a context map.
fn is_invariant(operation: Element) -> bool {
    let takes_diagnostics =
        |parameter| href(parameter, "eType").is_some_and(|ty| ty.last_name() == "EDiagnosticChain");
    operation.children("eParameters").count() == 2
        && operation
            .child("eParameters")
            .is_some_and(takes_diagnostics)
}

/// A model converted from UML keeps its bodies in the form `result = (...)`.
fn constrains_result(body: &str) -> bool {
    body.trim_start()
        .strip_prefix("result")
        .is_some_and(|rest| rest.trim_start().starts_with('='))
}
