//! Reads the library's notation, one declaration a line. The text is built in, so a mistake in it is a bug.

use std::iter::Peekable;

use ocl_model::CollectionKind;
use ocl_syntax::{Dialect, Lexer, TextRange, TextSize};

use super::{Example, Form, Library, LibraryOperation, LibraryType, Op, Pattern};
use crate::Type;

pub(super) fn read(text: &'static str) -> Library {
    let mut reader = Reader {
        text,
        ..Reader::default()
    };
    for line in text.lines().map(str::trim) {
        if let Some(comment) = line.strip_prefix("--") {
            reader.comment.push(comment.trim());
            continue;
        }

        if let Some(header) = line.strip_prefix("type ") {
            reader.section(header);
        } else if !line.is_empty() && line != "end" {
            reader.operation(line);
        }
        reader.comment.clear();
    }
    reader.library
}

#[derive(Default)]
struct Reader {
    text: &'static str,
    library: Library,
    /// The lines of the comment before the declaration.
    comment: Vec<&'static str>,
    /// The types of the section, as written and as read.
    owners: &'static str,
    receivers: Vec<Pattern>,
}

impl Reader {
    fn range_of(&self, part: &'static str) -> TextRange {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        TextRange::at(TextSize::new(offset as u32), TextSize::of(part))
    }

    /// A section with a comment also declares its first type.
    fn section(&mut self, header: &'static str) {
        self.owners = header;
        self.receivers = Line::new(header).list(Line::pattern);
        if self.comment.is_empty() {
            return;
        }

        let name = Line::new(header).next();
        let is_generic = header[name.len()..].starts_with('(');
        self.library.types.push(LibraryType {
            name: if name == "Type" { "OclType" } else { name },
            spelling: if is_generic { header } else { name },
            documentation: self.comment.join(" "),
            range: self.range_of(name),
        });
    }

    fn operation(&mut self, line: &'static str) {
        let (dialects, signature) = split_dialects(line);
        let mut rest = Line::new(signature);
        let name = rest.next();
        let (form, parameters) = rest.parameters();
        let result = rest.typed();
        let element_bound = rest.0.last().and_then(Type::of_library);

        let owners = self.owners;
        let op = Op::declared(Line::new(owners).next(), name, parameters.len())
            .unwrap_or_else(|| panic!("`{signature}` of {owners} needs a row in library/op.rs"));
        let example = self
            .comment
            .pop()
            .and_then(|line| Example::read(line, dialects[0]))
            .unwrap_or_else(|| panic!("`{signature}` of {owners} needs an example"));
        let description = self.comment.join(" ");

        let index = self.library.operations.len();
        self.library.by_name.entry(name).or_default().push(index);
        self.library.operations.push(LibraryOperation {
            index,
            op,
            name,

            owners,
            signature,
            form,
            parameters,
            result,
            documentation: format!("{description}\n\nExample: {}", example.markdown()),
            description,
            example,
            dialects,
            range: self.range_of(name),
            receivers: self.receivers.clone(),
            element_bound,
        });
    }
}

fn split_dialects(line: &'static str) -> (Vec<Dialect>, &'static str) {
    match line
        .strip_prefix('[')
        .and_then(|rest| rest.split_once("] "))
    {
        Some((names, rest)) => (
            names
                .split(' ')
                .map(|name| Dialect::from_name(name).expect("a dialect"))
                .collect(),
            rest,
        ),
        None => (Dialect::ALL.to_vec(), line),
    }
}

struct Line(Peekable<std::vec::IntoIter<&'static str>>);

impl Line {
    fn new(text: &'static str) -> Line {
        let tokens = Lexer::new(text)
            .filter(|(kind, _)| !kind.is_trivia())
            .map(|(_, text)| text);
        Line(tokens.collect::<Vec<_>>().into_iter().peekable())
    }

    fn next(&mut self) -> &'static str {
        self.0.next().expect("a complete declaration")
    }

    fn eat(&mut self, token: &'static str) -> bool {
        self.0.next_if_eq(&token).is_some()
    }

    fn list<T>(&mut self, element: fn(&mut Line) -> T) -> Vec<T> {
        let mut elements = vec![element(self)];
        while self.eat(",") {
            elements.push(element(self));
        }
        elements
    }

    fn parameters(&mut self) -> (Form, Vec<(&'static str, Pattern)>) {
        if !self.eat("(") {
            return (Form::Property, Vec::new());
        }
        let mut form = Form::Call;
        if self.eat("x") {
            let head: Vec<_> = self.0.by_ref().take_while(|&token| token != "|").collect();
            form = Form::Iterator {
                allows_several: head.contains(&".."),
                has_accumulator: head.contains(&";"),
            };
        }
        let parameters = if self.0.peek() == Some(&")") {
            Vec::new()
        } else {
            self.list(Line::parameter)
        };
        self.eat(")");
        (form, parameters)
    }

    fn parameter(&mut self) -> (&'static str, Pattern) {
        (self.next(), self.typed())
    }

    fn typed(&mut self) -> Pattern {
        assert!(self.eat(":"), "a type follows");
        self.pattern()
    }

    fn pattern(&mut self) -> Pattern {
        let name = self.next();
        let first = if self.eat("(") {
            self.applied(name)
        } else {
            simple(name)
        };
        if self.eat("|") {
            Pattern::Join(Box::new(first), Box::new(self.pattern()))
        } else {
            first
        }
    }

    fn applied(&mut self, name: &str) -> Pattern {
        let mut argument = || Box::new(self.pattern());
        let pattern = match name {
            "Tuple" => Pattern::Tuple(self.list(Line::parameter)),
            "Map" => Pattern::Map(
                argument(),
                Box::new(self.eat(",").then(|| self.pattern()).expect("a value type")),
            ),
            "Self" => Pattern::SourceKind(argument()),
            "Type" => Pattern::Meta(argument()),
            "Like" => Pattern::Like(argument()),
            "Flat" => Pattern::Flat(argument()),
            _ => Pattern::Collection(
                CollectionKind::from_name(name).expect("a collection kind"),
                argument(),
            ),
        };
        self.eat(")");
        pattern
    }
}

fn simple(name: &str) -> Pattern {
    match name {
        "Self" => Pattern::Source,
        "OclState" => Pattern::State,
        "Tuple" => Pattern::Tuple(Vec::new()),
        _ if name.len() == 1 => Pattern::Variable(char::from(name.as_bytes()[0])),
        _ => Pattern::Exact(Type::of_library(name).expect("a library type")),
    }
}
