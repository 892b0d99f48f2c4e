//! Reads the library's notation, one declaration a line. The text is built in, so a mistake in it is a bug.

use std::iter::Peekable;

use ocl_model::CollectionKind;
use ocl_syntax::{Dialect, Lexer, TextRange, TextSize};

use super::{Form, Library, LibraryOperation, LibraryType, Op, Pattern};
use crate::Type;

pub(super) fn read(text: &'static str) -> Library {
    let mut library = Library::default();
    let mut documentation: Vec<&str> = Vec::new();
    let (mut owners, mut receivers) = ("", Vec::new());
    for line in text.lines().map(str::trim) {
        let range_of = |part: &str| {
            TextRange::at(
                TextSize::new((part.as_ptr().addr() - text.as_ptr().addr()) as u32),
                TextSize::of(part),
            )
        };
        if let Some(comment) = line.strip_prefix("--") {
            documentation.push(comment.trim());
            continue;
        }
        let documentation = std::mem::take(&mut documentation).join(" ");
        if let Some(header) = line.strip_prefix("type ") {
            (owners, receivers) = (header, Line::new(header).list(Line::pattern));
            let name = Line::new(header).next();
            let spelling = if header[name.len()..].starts_with('(') {
                header
            } else {
                name
            };
            let (name, range) = (
                if name == "Type" { "OclType" } else { name },
                range_of(name),
            );
            library
                .types
                .extend((!documentation.is_empty()).then_some(LibraryType {
                    name,
                    spelling,
                    documentation,
                    range,
                }));
        } else if !line.is_empty() && line != "end" {
            let (dialects, signature) = split_dialects(line);
            let mut rest = Line::new(signature);
            let name = rest.next();
            let (form, parameters) = rest.parameters();
            let op = Op::declared(Line::new(owners).next(), name, parameters.len()).unwrap_or_else(
                || panic!("`{signature}` of {owners} needs a row in library/op.rs"),
            );
            let index = library.operations.len();
            library.by_name.entry(name).or_default().push(index);
            library.operations.push(LibraryOperation {
                index,
                op,
                name,
                family: name.trim_end_matches('2'),
                owners,
                signature,
                form,
                parameters,
                result: rest.typed(),
                documentation,
                dialects,
                range: range_of(name),
                receivers: receivers.clone(),
                element_bound: rest.0.last().and_then(Type::of_library),
            });
        }
    }
    library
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
