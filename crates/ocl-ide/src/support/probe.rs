//! Reads half-typed text as if a name stood at the cursor, which makes most of it parse.

use std::sync::Arc;

use ocl_model::{Body, CollectionKind, Document, Header, Name, OffsetMap, PlacedBody};
use ocl_semantics::{
    ExprId, Externals, Place, Scope, Target, Type, Typed, Variable, VariableKind, body_at, infer,
    scope,
};
use ocl_syntax::ast::{Call, EcorePackage};
use ocl_syntax::{GreenNode, Language, Node, Parse, TextRange, TextSize, Token};
use ocl_workspace::{Db, File, annotation_sources, document, text};

use crate::support::enclosing::TokenInTree;

pub(crate) const MARKER: &str = "markerAtCursor";

/// What stands before the OCL in Ecore and in UML.
const BODY_OPENERS: [&str; 7] = [
    "value=\"",
    "value='",
    "<value>",
    "body=\"",
    "body='",
    "<body>",
    "<![CDATA[",
];

/// Offsets are those of the file with the marker in it or, for OCL inside another format, those of the body.
pub(crate) struct Probe<'db> {
    pub(crate) scope: &'db Scope,
    /// Where the marker starts.
    pub(crate) cursor: TextSize,
    pub(crate) body: Option<Arc<Body>>,
    /// Empty outside a body.
    pub(crate) typed: Typed,
    body_start: TextSize,
    tree: (GreenNode, TextSize),
    package: Vec<Name>,
    /// The way from an embedded body to its unit, and where that starts.
    embedded: Option<(OffsetMap, TextSize)>,
}

impl<'db> Probe<'db> {
    pub(crate) fn new(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Probe<'db>> {
        let mut probe = match document(db, file).parse() {
            Some(_) => Probe::in_source(db, file, offset)?,
            None => Probe::in_embedded(db, file, offset)
                .or_else(|| Probe::in_blank(db, file, offset))?,
        };
        if let Some(body) = &probe.body {
            probe.typed = infer(probe.scope, body, &Externals::default());
            probe.package.clone_from(&body.context.package);
        }
        Some(probe)
    }

    fn in_source(db: &'db dyn Db, file: File, cursor: TextSize) -> Option<Probe<'db>> {
        let scope = scope(db, file);
        let text = with_marker(text(db, file), cursor)?;
        let document = Document::read(&text, scope.format, scope.dialect, Some(document(db, file)));
        let item = document.parse()?.item_at(cursor)?;
        let placed = &document.units[document.unit_at(cursor)?];

        let mut bodies = placed.unit.bodies.iter();
        let body = bodies.find(|body| (body.range() + placed.offset).contains(cursor));
        let package = match &placed.unit.header {
            Some(Header::Context(context)) => context.package.clone(),
            _ => {
                let around = TokenInTree::at(item.node(), cursor)?.ancestors;
                let packages = around.into_iter().rev().filter_map(EcorePackage::cast);
                packages
                    .filter_map(EcorePackage::name)
                    .map(Token::name)
                    .collect()
            }
        };

        Some(Probe {
            scope,
            cursor,
            body: body.map(|placed| placed.body.clone()),
            typed: Typed::default(),
            body_start: body.map_or_else(TextSize::default, |body| {
                body.range().start() + placed.offset
            }),
            tree: (item.green.clone(), item.offset),
            package,
            embedded: None,
        })
    }

    fn in_embedded(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Probe<'db>> {
        let scope = scope(db, file);
        let located = body_at(db, file, offset)?;
        let cursor = located.offset_to_body(offset);
        let text = with_marker(&located.body().syntax.to_string(), cursor)?;
        let parse = Parse::new(&text, Language::Expression, scope.dialect);
        let syntax = parse.items().first()?.green.clone();

        let body = Arc::new(Body {
            syntax,
            ..located.body().clone()
        });
        let unit_start = located.range().start() - located.placed.range().start();
        Some(Probe::of_embedded(
            scope,
            cursor,
            body,
            (located.placed.map.clone(), unit_start),
        ))
    }

    /// XML has no body where its text is still blank, so the file is read again with the marker in it.
    fn in_blank(db: &'db dyn Db, file: File, offset: TextSize) -> Option<Probe<'db>> {
        let scope = scope(db, file);
        let text = text(db, file);
        let before = text.get(..offset.into())?.trim_end();
        if !BODY_OPENERS.iter().any(|opener| before.ends_with(opener)) {
            return None;
        }
        let document = Document::read_with_annotations(
            &with_marker(text, offset)?,
            scope.format,
            scope.dialect,
            annotation_sources(db, file),
            None,
        );
        let placed = &document.units[document.unit_at(offset)?];
        let inner = offset.checked_sub(placed.offset)?;
        let mut bodies = placed.unit.bodies.iter();
        let PlacedBody { body, map, .. } = bodies.find(|it| it.range().contains(inner))?;
        Some(Probe::of_embedded(
            scope,
            map.to_body(inner),
            body.clone(),
            (map.clone(), placed.offset),
        ))
    }

    fn of_embedded(
        scope: &'db Scope,
        cursor: TextSize,
        body: Arc<Body>,
        place: (OffsetMap, TextSize),
    ) -> Probe<'db> {
        Probe {
            scope,
            cursor,
            tree: (body.syntax.clone(), TextSize::default()),
            body: Some(body),
            typed: Typed::default(),
            body_start: TextSize::default(),
            package: Vec::new(),
            embedded: Some(place),
        }
    }

    /// The top-level declaration, or the embedded expression, that holds the cursor.
    pub(crate) fn root(&self) -> Node<'_> {
        Node::at(&self.tree.0, self.tree.1)
    }

    pub(crate) fn place(&self) -> Place<'_> {
        self.scope.place(&self.package)
    }

    /// Takes a range of the text without the marker.
    pub(crate) fn range_to_file(&self, range: TextRange) -> TextRange {
        self.embedded
            .as_ref()
            .map_or(range, |(map, start)| map.range_to_file(range) + start)
    }

    pub(crate) fn escape(&self, text: &str) -> String {
        self.embedded
            .as_ref()
            .map_or_else(|| text.to_owned(), |(map, _)| map.escape(text))
    }

    pub(crate) fn expression(&self, node: Node<'_>) -> Option<ExprId> {
        let range = node.range().checked_sub(self.body_start)?;
        self.typed
            .expression_ids()
            .find(|&id| self.typed[id].range == range)
    }

    /// What the name resolved to.
    pub(crate) fn target(&self, name: Token<'_>) -> Option<Target> {
        let range = name.range().checked_sub(self.body_start)?;
        let mut ids = self.typed.expression_ids();
        let id = ids.find(|&id| self.typed[id].name == range)?;
        self.typed.target(id)
    }

    /// Innermost first.
    pub(crate) fn variables(&self) -> impl Iterator<Item = &Variable> {
        let inside_marker = self.cursor - self.body_start + TextSize::new(1);
        self.typed
            .variables_at(inside_marker)
            .rev()
            .map(|id| &self.typed[id])
    }

    /// The types whose features a bare name may be, in the order in which it tries them.
    pub(crate) fn implicit_sources(&self) -> impl Iterator<Item = &Type> {
        let iterators = self
            .variables()
            .filter(|it| it.name.is_empty() && it.kind == VariableKind::Iterator);
        let sources = iterators.chain(self.typed.selves.last().map(|&id| &self.typed[id]));
        let count = if self.scope.rules.searches_outer_sources {
            usize::MAX
        } else {
            1
        };
        sources
            .map(|variable| &variable.ty)
            .filter(|ty| **ty != Type::Error)
            .take(count)
    }

    /// The type whose features may follow the call's `.` or `->`.
    pub(crate) fn receiver(&self, call: &Call<'_>) -> Option<Type> {
        let ty = &self.typed[self.expression(call.source?)?].ty;
        let receiver = match (call.is_arrow(), ty.element()) {
            (true, None) if *ty != Type::Error => Type::collection(CollectionKind::Set, ty.clone()),
            (false, Some(element)) => element.flattened().clone(),
            _ => ty.clone(),
        };
        Some(receiver).filter(|ty| *ty != Type::Error)
    }

    pub(crate) fn type_at_path(&self, path: &[Name]) -> Option<Type> {
        let (last, prefix) = path.split_last()?;
        Some(self.scope.model.type_named(&self.place(), prefix, last)?.0)
    }
}

fn with_marker(text: &str, offset: TextSize) -> Option<Arc<str>> {
    let (before, after) = text.split_at_checked(offset.into())?;
    Some([before, MARKER, after].concat().into())
}
