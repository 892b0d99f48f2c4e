//! Reads the class diagrams of a PlantUML file. A line that says nothing about classes is passed over.

mod associations;
mod classes;
mod cursor;
mod includes;
mod lines;
mod members;
mod quotes;
mod relations;
mod types;

use ocl_syntax::{Name, Problem, ProblemKind};
use rustc_hash::{FxHashMap, FxHashSet};

use self::cursor::Cursor;
use self::lines::{Diagram, ends_body};
use self::relations::Relation;
use crate::{ClassKind, Unit, UnitBuilder};

const MAX_DEPTH: usize = 64;

/// Words that start a line only in other kinds of diagram.
const FOREIGN_KEYWORDS: &[&str] = &[
    "participant",
    "actor",
    "activate",
    "usecase",
    "component",
    "state",
    "start",
    "object",
    "node",
    "database",
    "boundary",
    "control",
    "autonumber",
];

/// The package that a line stands in, as an index into the unit's packages.
type Scope = Option<u32>;

/// An error means that a class's brace is left open or a limit is passed.
pub(crate) fn read(text: &str) -> Result<Unit, Problem> {
    let text = lines::without_block_comments(&text.replace('\r', "\n"));
    let text = quotes::straightened(&text);
    let is_fragment = !text.contains("@start");

    let mut reader = Reader::default();
    for mut diagram in lines::diagrams(&text)? {
        if !is_class_diagram(&diagram, is_fragment) {
            continue;
        }
        for &target in &diagram.includes {
            reader.include(target);
        }
        for note in &diagram.ocl_notes {
            let cause = "OCL in a diagram's note is not read";
            reader
                .unit
                .skip(note.range(), cause, "move it into an `.ocl` file");
        }
        reader.notes.extend(diagram.notes.drain(..));
        reader.shapes.extend(&diagram.note_names);
        reader.separator = Some(".");
        reader.declarations(&diagram.lines)?;
    }
    Ok(reader.finish())
}

/// `is_fragment` is whether the file has no `@start` line, and so is there to be included.
fn is_class_diagram(diagram: &Diagram, is_fragment: bool) -> bool {
    let declares_class = |&line: &Cursor| {
        classes::header(line)
            .is_some_and(|it| it.body.is_some() || !matches!(it.keyword, "interface" | "entity"))
    };
    let is_foreign = |&line: &Cursor| {
        let mut rest = line;
        line.text.contains("[*]")
            || (rest.keyword(FOREIGN_KEYWORDS).is_some() && rest.name().is_some())
    };
    let has_structure =
        |&line: &Cursor| relations::relation(line).is_some_and(|it| !it.could_be_message());
    let lines = || diagram.lines.iter();
    if lines().any(declares_class) {
        return true;
    }

    // Its classes may all be declared in another file. A sequence diagram gives itself away by its short arrows.
    let is_part = is_fragment || !diagram.includes.is_empty();
    let has_message = lines().any(|line| line.text.replace("-->", "").contains("->"));
    !lines().any(is_foreign) && (lines().any(has_structure) || is_part && !has_message)
}

#[derive(Default)]
struct Reader<'a> {
    unit: UnitBuilder,
    /// What parts a package's name from its member's.
    separator: Option<&'a str>,
    packages: FxHashMap<(Scope, &'a str), u32>,
    /// The file includes something that cannot be followed, which may declare its classes.
    has_unread_include: bool,
    classes: FxHashMap<(Scope, &'a str), u32>,
    first_by_name: FxHashMap<&'a str, u32>,
    aliases: FxHashMap<&'a str, u32>,
    notes: FxHashMap<&'a str, String>,
    /// The names of notes and other shapes that are no classes.
    shapes: FxHashSet<&'a str>,
    /// The attributes and roles of each class. An attribute that holds objects comes with their class and its index.
    features: FxHashMap<(u32, &'a str), Option<(u32, usize)>>,
    // A line may use a class that a later line declares, so these wait until all are known.
    supertypes: Vec<(u32, Cursor<'a>)>,
    members: Vec<(u32, Cursor<'a>)>,
    outside_members: Vec<(Scope, Cursor<'a>, Cursor<'a>)>,
    relations: Vec<(Scope, Relation<'a>)>,
}

impl<'a> Reader<'a> {
    fn declarations(&mut self, lines: &[Cursor<'a>]) -> Result<(), Problem> {
        let mut open: Vec<Scope> = Vec::new();
        let mut lines = lines.iter().copied().peekable();
        while let Some(line) = lines.next() {
            let scope = open.last().copied().flatten();
            let has_late_brace = lines.next_if(|next| next.text == "{").is_some();
            if let Some(header) = classes::header(line) {
                let body = header.body.or(has_late_brace.then(Cursor::default));
                self.class_declaration(line, &header, body, &mut lines, scope)?;
            } else if let Some(relation) = relations::relation(line) {
                self.relations.push((scope, relation));
            } else if line.text.starts_with('}') {
                open.pop();
            } else if line.text.ends_with('{') || has_late_brace {
                if open.len() >= MAX_DEPTH {
                    let message = format!(
                        "packages nest more than {MAX_DEPTH} deep, so the file is not read"
                    );
                    return Err(Problem::new(
                        ProblemKind::LimitExceeded,
                        line.range(),
                        message,
                    ));
                }
                open.push(self.group(line, scope));
            } else {
                self.other_line(line, scope);
            }
        }
        // PlantUML closes the packages that are still open.
        Ok(())
    }

    fn class_declaration(
        &mut self,
        line: Cursor<'a>,
        header: &classes::Header<'a>,
        mut body: Option<Cursor<'a>>,
        lines: &mut impl Iterator<Item = Cursor<'a>>,
        scope: Scope,
    ) -> Result<(), Problem> {
        let mut members = Vec::new();
        let mut whole = line.range();
        while let Some(mut member) = body {
            if ends_body(member) {
                whole = whole.cover(member.range());
                members.push(member.take(member.text.rfind('}').unwrap_or(0)));
                break;
            }
            members.push(member);
            let is_member =
                |next: &Cursor| !(next.text.ends_with('{') && classes::header(*next).is_some());
            body = Some(
                lines
                    .next()
                    .filter(is_member)
                    .ok_or_else(|| unclosed(line))?,
            );
        }
        let class = self.declare_class(header, whole, scope);
        self.supertypes.extend(
            header
                .supertypes
                .iter()
                .map(|&supertype| (class, supertype)),
        );
        self.members.extend(
            members
                .into_iter()
                .flat_map(|line| line.split(";"))
                .map(|member| (class, member)),
        );
        Ok(())
    }

    /// The scope inside a line that opens a brace. `together` and the like only group for the layout.
    fn group(&mut self, mut line: Cursor<'a>, scope: Scope) -> Scope {
        let keyword = line.keyword(&["package", "namespace", "object", "map", "json"]);
        let Some(mut name) = keyword.and_then(|_| line.name()) else {
            return scope;
        };
        let alias = line.keyword(&["as"]).and_then(|_| line.name());
        self.shapes
            .extend([name].into_iter().chain(alias).map(|name| name.text));
        if name.text.contains(' ') {
            name = alias.unwrap_or(name);
        }
        if matches!(keyword, Some("package" | "namespace")) {
            self.open_packages(&self.segments(name), scope)
        } else {
            scope
        }
    }

    fn other_line(&mut self, line: Cursor<'a>, scope: Scope) {
        let mut rest = line;
        if rest.keyword(&["set"]).is_some()
            && rest.keyword(&["separator", "namespaceSeparator"]).is_some()
        {
            self.separator = Some(rest.text).filter(|separator| !matches!(*separator, "none" | ""));
            return;
        }
        rest = line;
        if let Some(class) = rest.name()
            && rest.eat(":")
        {
            return self.outside_members.push((scope, class, rest));
        }
        rest = line;
        let shapes = [
            "diamond",
            "circle",
            "object",
            "actor",
            "usecase",
            "component",
            "database",
            "package",
        ];
        if rest.eat("<>") || rest.eat("()") || rest.keyword(&shapes).is_some() {
            let names = [rest.name(), rest.keyword(&["as"]).and_then(|_| rest.name())];
            self.shapes
                .extend(names.into_iter().flatten().map(|name| name.text));
        }
    }

    fn finish(mut self) -> Unit {
        // Relations and supertypes declare classes, and must do so before a member's type declares a data type.
        let relations = std::mem::take(&mut self.relations);
        let relations: Vec<_> = relations
            .into_iter()
            .filter_map(|(scope, it)| self.place_relation(it, scope))
            .collect();
        for (scope, name, member) in std::mem::take(&mut self.outside_members) {
            if let Some((class, name)) = self.participant(name, scope) {
                let mention = self.reference(class, name);
                self.class(class)
                    .mentions
                    .push(crate::Mention::Element(mention));
                self.members.push((class, member));
            }
        }
        let supertypes = std::mem::take(&mut self.supertypes);
        for &(class, mut supertype) in &supertypes {
            let scope = self.class(class).package;
            if let Some(name) = supertype.name() {
                self.find_or_add(name, scope, ClassKind::Class);
            }
        }
        for (class, supertype) in supertypes {
            let supertype = self.written_type(supertype, class).ty;
            self.class(class).supertypes.push(supertype);
        }
        // Several diagrams of one file often repeat each other.
        let mut seen = FxHashSet::default();
        for (class, member) in std::mem::take(&mut self.members) {
            if seen.insert((class, member.text)) {
                self.member(member, class);
            }
        }
        self.add_relations(&relations);
        self.open_undeclared_classes();
        self.unit.finish(Name::default())
    }
}

fn unclosed(line: Cursor) -> Problem {
    Problem::new(
        ProblemKind::Syntax,
        line.range(),
        "this `{` is never closed; add a `}`",
    )
}
