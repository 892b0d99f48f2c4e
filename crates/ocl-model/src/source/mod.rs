//! Lowers the languages that `ocl-syntax` parses: a unit for each top-level item.

mod associations;
mod classes;
mod constraints;
mod embedded;
mod oclinecore;
mod state_machines;
mod types;

use std::sync::{Arc, LazyLock};

use ocl_syntax::ast::{Commented, ContextDecl, ImportDecl, ShellCommand};
use ocl_syntax::{
    Grammar, Item, Language, Name, Node, Parse, Problem, ProblemKind, SyntaxKind, TextRange,
    TextSize, Token,
};
use ocl_syntax::{comment_lines, parallel};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::embedded::{embedded_definition, embedded_header};
pub use self::types::lower_type;
use crate::{
    BodyKind, Conventions, Document, Header, Ident, Import, ImportKind, Package, PlacedUnit, Unit,
    UnitBuilder,
};

/// The parse behind a document, whose units match its items one to one, except in a script.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Source {
    pub(crate) parse: Parse,
    /// The package that encloses each item. A script has none.
    packages: Vec<Arc<[Name]>>,
}

pub(crate) fn read(parse: Parse, previous: Option<&Document>) -> Document {
    let (packages, mut problems) = match parse.language() {
        Language::Script => Default::default(),
        _ => enclosing_packages(&parse),
    };
    problems.extend(missing_model_header(&parse));
    let source = Source { parse, packages };
    let units = match source.parse.language() {
        Language::Script => vec![script(&source.parse)],
        _ => units(&source, previous),
    };
    Document {
        units,
        problems,
        is_broken: false,
        source: Some(source),
    }
}

/// Lowers only the items that the previous version lacks.
fn units(source: &Source, previous: Option<&Document>) -> Vec<PlacedUnit> {
    let address = |item: &Item| std::ptr::from_ref(&*item.green).addr();
    let mut lowered = FxHashMap::default();
    if let Some((old, units)) = previous.and_then(|old| Some((old.source.as_ref()?, &old.units))) {
        lowered.extend(
            old.parse
                .items()
                .iter()
                .map(address)
                .zip(old.packages.iter().zip(units)),
        );
    }
    let place = |(): &(), index: usize| {
        let item = &source.parse.items()[index];
        let package = &source.packages[index];
        let unit = match lowered.get(&address(item)) {
            Some((old_package, old)) if *old_package == package => old.unit.clone(),
            _ => Arc::new(
                Lowering::new(&source.parse, item.offset, item.problems.clone(), package)
                    .item(Node::root(&item.green)),
            ),
        };
        PlacedUnit {
            offset: item.offset,
            unit,
        }
    };
    // Starting other threads costs more than a mostly unchanged file does.
    let count = source.packages.len();
    let batch = if count < lowered.len() + 1000 {
        count.max(1)
    } else {
        250
    };
    parallel::map_batched(count, batch, || (), place).collect()
}

/// A script is one body, since each line sees the objects of the lines above.
fn script(parse: &Parse) -> PlacedUnit {
    let mut lowering = Lowering::new(parse, TextSize::default(), parse.problems().collect(), &[]);
    let root = parse.root();
    let mut body = lowering.body(BodyKind::Statements, Node::root(&root), &Arc::default());
    body.broken_at = None;
    for command in Node::root(&root).children().filter_map(ShellCommand::new) {
        if let ShellCommand::Open(uri, range) = command {
            let site = lowering.unit.site(range);
            let kind = ImportKind::Uri;
            lowering.unit.declarations.imports.push(Import {
                uri,
                site,
                kind,
                alias: None,
                names: Vec::new(),
            });
        }
    }
    lowering.place(body, Node::root(&root), TextRange::default());
    PlacedUnit {
        offset: TextSize::default(),
        unit: Arc::new(lowering.unit.finish(Name::default())),
    }
}

fn enclosing_packages(parse: &Parse) -> (Vec<Arc<[Name]>>, Vec<Problem>) {
    let mut open: Vec<(Arc<[Name]>, TextRange)> = Vec::new();
    let mut problems = Vec::new();
    let root: Arc<[Name]> = Arc::default();
    let mut package_of = |item: Node<'_>| {
        if item.kind() == SyntaxKind::PACKAGE_START {
            // Packages do not nest in a constraint file, so an open one lacks its end.
            problems.extend(open.pop().map(unclosed_package));
            let path = item
                .child(SyntaxKind::PATH)
                .into_iter()
                .flat_map(Node::names)
                .map(Token::name)
                .collect();
            open.push((path, item.trimmed_range()));
        } else if item.kind() == SyntaxKind::PACKAGE_END && open.pop().is_none() {
            problems.push(Problem::new(
                ProblemKind::Syntax,
                item.trimmed_range(),
                "this `endpackage` has no `package`",
            ));
        }
        open.last().map_or(&root, |(path, _)| path).clone()
    };
    let packages = parse
        .items()
        .iter()
        .map(|item| package_of(item.node()))
        .collect();
    problems.extend(
        open.pop()
            .filter(|_| parse.language() == Language::Ocl)
            .map(unclosed_package),
    );
    (packages, problems)
}

fn unclosed_package((_, range): (Arc<[Name]>, TextRange)) -> Problem {
    Problem::new(
        ProblemKind::Syntax,
        range,
        "this package has no `endpackage`",
    )
}

fn missing_model_header(parse: &Parse) -> Option<Problem> {
    let first = parse
        .items()
        .iter()
        .map(Item::node)
        .find(|item| item.kind() != SyntaxKind::IMPORT)?;
    let is_fine = parse.language() != Language::Use
        || matches!(
            first.kind(),
            SyntaxKind::MODEL_HEADER | SyntaxKind::TRAILER | SyntaxKind::ERROR
        );
    let range = first.tokens().next().filter(|_| !is_fine)?.range();
    Some(Problem::new(
        ProblemKind::Syntax,
        range,
        "a USE file starts with `model` and a name",
    ))
}

struct Lowering<'a> {
    unit: UnitBuilder,
    /// The text from the start of the item on.
    text: &'a str,
    package: &'a [Name],
    grammar: &'static Grammar,
    /// The codes that comments on the enclosing declarations silence.
    allowed: Vec<Name>,
    /// Where the errors start that may have left a wrong tree, in rising order.
    /// With each, whether it is of another kind than `Syntax`.
    errors: Vec<(TextSize, bool)>,
    /// A header with a syntax error may have been meant as any kind of context.
    is_header_broken: bool,
}

impl<'a> Lowering<'a> {
    fn new(
        parse: &'a Parse,
        offset: TextSize,
        problems: Vec<Problem>,
        package: &'a [Name],
    ) -> Lowering<'a> {
        let errors = problems.iter().filter(|problem| !problem.is_recovered());
        let mut errors: Vec<_> = errors
            .map(|problem| (problem.range.start(), problem.kind != ProblemKind::Syntax))
            .collect();
        errors.sort_unstable();
        Lowering {
            unit: UnitBuilder {
                problems,
                conventions: Conventions::of(parse.language()),
                ..UnitBuilder::default()
            },
            text: &parse.text()[usize::from(offset)..],
            package,
            grammar: parse.dialect().grammar(),
            allowed: Vec::new(),
            errors,
            is_header_broken: false,
        }
    }

    fn item(mut self, node: Node<'_>) -> Unit {
        let item = Commented::item(node);
        self.allowed = allowed_above(&item);

        // A vector's first push makes room for four, and a large model has thousands of units with one.
        let declarations = &mut self.unit.declarations;
        declarations
            .classes
            .reserve_exact(usize::from(node.kind() == SyntaxKind::CLASS));
        declarations
            .associations
            .reserve_exact(usize::from(node.kind() == SyntaxKind::ASSOCIATION));
        match node.kind() {
            SyntaxKind::IMPORT => self.import(ImportDecl { node }),
            SyntaxKind::PACKAGE_START => {
                self.unit.header = node
                    .child(SyntaxKind::PATH)
                    .map(|path| Header::Package(self.path(path)))
            }
            SyntaxKind::MODEL_HEADER => {
                _ = self.declare(&item).map(|name| self.add_package(name, None))
            }
            SyntaxKind::CONTEXT => self.context(ContextDecl { node }),
            SyntaxKind::CLASS => self.class(&item),
            SyntaxKind::ENUM => self.enumeration(&item),
            SyntaxKind::ASSOCIATION => self.association(&item),
            SyntaxKind::ECORE_PACKAGE => self.ecore_package(&item, None, &[]),
            SyntaxKind::EXPR_ROOT => {
                let body = self.body(BodyKind::Query, node, &Arc::default());
                self.place(body, node, node.range());
            }
            _ => {}
        }
        let name = node
            .child(SyntaxKind::TYPE)
            .filter(|_| node.kind() == SyntaxKind::CONTEXT)
            .unwrap_or(node)
            .names()
            .last();
        self.unit.finish(name.map(Token::name).unwrap_or_default())
    }

    fn import(&mut self, written: ImportDecl<'_>) {
        let whole = written.node.trimmed_range();
        let alias = written
            .alias()
            .map(|name| self.unit.declare(name.name(), name.range(), whole, None));

        let import = if let Some(quoted) = written.uri() {
            let mut names: Vec<_> = written.paths().map(|path| self.path(path)).collect();
            names.retain(|path| !path.is_empty());
            Import {
                // A backslash in a URI is a Windows path's separator, not an escape.
                uri: quoted.text[1..quoted.text.len() - 1].into(),
                site: self.unit.site(quoted.range()),
                kind: ImportKind::Uri,
                alias,
                names,
            }
        } else if let Some(path) = written.paths().next()
            && self.unit.problems.is_empty()
        {
            let segments: Vec<Name> = path.names().map(Token::name).collect();
            Import {
                uri: segments.join("::").into(),
                site: self.unit.site(path.range()),
                kind: ImportKind::Package,
                alias,
                names: Vec::new(),
            }
        } else {
            return;
        };
        self.unit.declarations.imports.push(import);
    }

    fn add_package(&mut self, name: Ident, parent: Option<u32>) -> u32 {
        let packages = &mut self.unit.declarations.packages;
        packages.push(Package {
            name,
            id: None,
            parent,
            ns_uri: None,
            ns_prefix: None,
        });
        packages.len() as u32 - 1
    }

    /// Declares the packages that enclose a class in a constraint file, and gives the innermost.
    fn enclosing_package(&mut self, class: &Ident) -> Option<u32> {
        let range = self
            .unit
            .sites
            .get(class.site.0 as usize)
            .map(|site| TextRange::empty(site.whole.start()));
        self.package.iter().fold(None, |parent, name| {
            let name = self.unit.mention(name.clone(), range.unwrap_or_default());
            Some(self.add_package(name, parent))
        })
    }

    fn mention(&mut self, name: Token<'_>) -> Ident {
        self.unit.mention(name.name(), name.range())
    }

    fn path(&mut self, node: Node<'_>) -> Vec<Ident> {
        node.names().map(|name| self.mention(name)).collect()
    }

    fn declare(&mut self, element: &Commented<'_>) -> Option<Ident> {
        let name = element.node.name()?;
        Some(self.declare_as(name.name(), name.range(), element))
    }

    fn declare_as(&mut self, name: Name, range: TextRange, element: &Commented<'_>) -> Ident {
        if self.grammar.reserves_statement_words
            && range.len() == TextSize::of(name.as_str())
            && self.text[range] == name
            && is_reserved_in_use(&name)
        {
            self.report(
                ProblemKind::InvalidModel,
                range,
                format!("USE reserves the word `{name}`; choose another name"),
            );
        }
        self.unit.declare(
            name,
            range,
            element.node.trimmed_range(),
            documentation(element),
        )
    }

    fn report(&mut self, kind: ProblemKind, range: TextRange, message: impl Into<String>) {
        self.unit.problems.push(Problem::new(kind, range, message));
    }
}

/// The parser reads these as names wherever it can, but USE itself would refuse the file.
fn is_reserved_in_use(name: &str) -> bool {
    const WORDS: &str = "Bag Collection OrderedSet Sequence Set Tuple Undefined abstract allInstances \
        associationClass associationclass byUseId create declare delete destroy div enum existential for from \
        import insert into iterate model new oclAsType oclEmpty oclIsKindOf oclIsTypeOf oclUndefined ordered \
        psm redefines states subsets while";
    static RESERVED: LazyLock<FxHashSet<&str>> = LazyLock::new(|| WORDS.split(' ').collect());
    RESERVED.contains(name)
}

/// The comments right above an element or, failing those, the one at the end of its line.
fn documentation(element: &Commented<'_>) -> Option<String> {
    let above = &element.leading[element.detached..];
    let comments = if above.is_empty() {
        element.trailing.as_slice()
    } else {
        above
    };
    let is_directive = |line: &str| {
        ["ocl:", "dialect:", "@model"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let lines = comments
        .iter()
        .flat_map(|comment| comment_lines(comment.text))
        .filter(|line| !is_directive(line));
    let text = lines.collect::<Vec<_>>().join("\n");
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// The codes in each `ocl: allow(a, b)` comment.
pub(crate) fn allowed_codes<'a>(comments: impl Iterator<Item = &'a str>) -> Vec<Name> {
    let list = |line: &'a str| {
        line.strip_prefix("ocl:")?
            .trim_start()
            .strip_prefix("allow(")?
            .split(')')
            .next()
    };
    comments
        .flat_map(comment_lines)
        .filter_map(list)
        .flat_map(|list| list.split(','))
        .map(|code| code.trim().into())
        .collect()
}

/// The codes that the comments above a declaration silence in all of it.
fn allowed_above(element: &Commented<'_>) -> Vec<Name> {
    allowed_codes(element.leading.iter().map(|comment| comment.text))
}
