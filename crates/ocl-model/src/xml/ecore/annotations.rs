//! What Ecore keeps in annotations: documentation, imports and OCL.

use std::sync::Arc;

use ocl_syntax::{Name, TextRange};

use super::Reader;
use crate::xml::links::{href, import};
use crate::xml::text::Text;
use crate::xml::tree::Element;
use crate::{BodyKind, Context, ImportKind, Member, Signature};

const GEN_MODEL: &str = "http://www.eclipse.org/emf/2002/GenModel";
const IMPORT: &str = "http://www.eclipse.org/OCL/Import";
const MESSAGE_SUFFIX: &str = "$message";

pub(super) fn with_source<'a>(
    element: Element<'a>,
    source: &'static str,
) -> impl Iterator<Item = Element<'a>> {
    element
        .children("eAnnotations")
        .filter(move |annotation| annotation.get("source") == Some(source))
}

pub(super) fn detail<'a>(
    element: Element<'a>,
    source: &'static str,
    key: &str,
) -> Option<Element<'a>> {
    let mut details =
        with_source(element, source).flat_map(|annotation| annotation.children("details"));
    details.find(|detail| detail.get("key") == Some(key))
}

pub(super) fn documentation(element: Element) -> Option<String> {
    crate::xml::prose::plain_text(detail(element, GEN_MODEL, "documentation")?.get("value")?)
}

/// How an annotation's source uses its details.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Convention {
    /// Eclipse OCL's own: every detail is an expression.
    Delegate,
    /// Earlier tools, which use much the same keys, but also keep prose and whole declarations there.
    Older,
    /// Only the detail with this key is OCL.
    Only(&'static str),
}

fn convention(source: &str) -> Option<Convention> {
    if let Some(variant) = source.strip_prefix("http://www.eclipse.org/emf/2002/Ecore/OCL") {
        return matches!(variant, "" | "/Pivot" | "/LPG" | "/Debug")
            .then_some(Convention::Delegate);
    }
    match source {
        "http://www.eclipse.org/uml2/1.1.0/GenModel" => Some(Convention::Only("body")),
        "http://www.eclipse.org/gmf/2005/constraints" => Some(Convention::Only("ocl")),
        "http://www.eclipse.org/ocl/examples/OCL" | "http://www.bluexml.com/OCL" | "OCL" => {
            Some(Convention::Older)
        }
        _ => source
            .starts_with("http://www.eclipse.org/OCL/1.0.0/")
            .then_some(Convention::Older),
    }
}

/// A detail that holds OCL.
struct Entry<'a> {
    key: &'a str,
    label: TextRange,
    text: Text<'a>,
}

fn entries(element: Element<'_>) -> impl Iterator<Item = Entry<'_>> {
    element.children("eAnnotations").flat_map(|annotation| {
        let convention = annotation.get("source").and_then(convention);
        let details = convention.map(|convention| {
            annotation
                .children("details")
                .map(move |it| (it, convention))
        });
        details
            .into_iter()
            .flatten()
            .filter_map(|(detail, convention)| entry(detail, convention))
    })
}

fn entry(detail: Element<'_>, convention: Convention) -> Option<Entry<'_>> {
    let key = detail.get("key").unwrap_or_default();
    let mut text = detail.text_or_child("value")?;
    if convention != Convention::Delegate {
        text = text.without_header();
    }
    let first_word = text
        .value
        .split(|c: char| c.is_whitespace() || c == ':')
        .find(|word| !word.is_empty())?;
    let is_ocl = match convention {
        Convention::Delegate => true,
        Convention::Only(wanted) => key == wanted,
        Convention::Older => {
            !matches!(
                key,
                "description" | "documentation" | "message" | "def" | "define"
            ) && !matches!(first_word, "context" | "package" | "def")
        }
    };
    let label = detail.text("key").filter(|_| !key.is_empty()).map_or_else(
        || detail.tag_range(),
        |text| {
            text.range_of(
                0..text
                    .value
                    .strip_suffix(MESSAGE_SUFFIX)
                    .unwrap_or(&text.value)
                    .len(),
            )
        },
    );
    is_ocl.then_some(Entry { key, label, text })
}

impl Reader {
    pub(super) fn imports(&mut self, package: Element) {
        for detail in
            with_source(package, IMPORT).flat_map(|annotation| annotation.children("details"))
        {
            let Some(uri) = detail.text("value").filter(|uri| !uri.value.is_empty()) else {
                continue;
            };
            let alias = detail.text("key").filter(|alias| !alias.value.is_empty());
            let alias = alias.map(|alias| {
                self.unit
                    .declare(&*alias.value, alias.range(), detail.range(), None)
            });
            import(
                &mut self.unit,
                &uri.value,
                uri.range(),
                ImportKind::Uri,
                alias,
            );
        }
    }

    pub(super) fn invariants(&mut self, classifier: Element, context: &Arc<Context>) {
        for entry in entries(classifier) {
            let (name, kind) = message_or(entry.key, BodyKind::Invariant);
            self.embed(kind, name, entry, context.clone());
        }
    }

    pub(super) fn feature_bodies(&mut self, feature: Element, context: impl Fn() -> Context) {
        for entry in entries(feature) {
            let (kind, context) = match entry.key {
                "derivation" | "derive" | "body" => (BodyKind::Derivation, context()),
                "initial" | "init" => (BodyKind::Initial, context()),
                "ocl" => (
                    BodyKind::Invariant,
                    Context {
                        member: Member::None,
                        ..context()
                    },
                ),
                _ => continue,
            };
            self.embed(kind, "", entry, Arc::new(context));
        }
    }

    /// Returns whether OCL gives the operation's result.
    pub(super) fn operation_bodies(
        &mut self,
        operation: Element,
        signature: &Signature,
        class: &Arc<Context>,
    ) -> bool {
        let mut has_body = false;
        let mut context = None;
        for entry in entries(operation) {
            let clause = entry.key.strip_suffix(MESSAGE_SUFFIX).unwrap_or(entry.key);
            let (keyword, name) = clause.split_once('_').unwrap_or((clause, ""));
            let kind = match keyword {
                "body" if is_invariant(operation) => {
                    self.embed(
                        message_or(entry.key, BodyKind::Invariant).1,
                        &signature.name.text,
                        entry,
                        class.clone(),
                    );
                    continue;
                }
                "body" if constrains_result(&entry.text.value) => BodyKind::BodyCondition,
                "body" => BodyKind::Result,
                "pre" => BodyKind::Precondition,
                "post" => BodyKind::Postcondition,
                _ => continue,
            };
            has_body |= keyword == "body";
            let member = || Member::Operation(signature.clone());
            let context = context.get_or_insert_with(|| {
                Arc::new(Context {
                    member: member(),
                    ..Context::clone(class)
                })
            });
            self.embed(message_or(entry.key, kind).1, name, entry, context.clone());
        }
        has_body
    }

    fn embed(&mut self, kind: BodyKind, name: &str, entry: Entry, context: Arc<Context>) {
        let name = (!name.is_empty()).then(|| Name::from(name));
        self.unit.embed(
            kind,
            name,
            entry.label,
            context,
            &entry.text.value,
            entry.text.map,
            self.dialect,
        );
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
