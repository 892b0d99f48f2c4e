//! What must hold for any input. Each function here panics if it does not.

mod analysis;
mod syntax;

use std::ops::Range;
use std::thread;

use ocl_model::{Format, decode, read_instances};
use ocl_syntax::{Dialect, TextRange, parallel};

/// A line `KIND DIALECT OFFSET`, then the bytes of a file.
pub struct Input<'a> {
    /// A file extension, or `expression`.
    pub kind: &'a str,
    format: Format,
    dialect: Dialect,
    /// Where the text is edited, and where the editor asks.
    offset: usize,
    bytes: &'a [u8],
}

impl Input<'_> {
    pub fn parse(bytes: &[u8]) -> Option<Input<'_>> {
        let (header, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')?);
        let mut words = str::from_utf8(header).ok()?.split(' ');
        let kind = words.next()?;
        Some(Input {
            kind,
            format: if kind == "expression" {
                Format::Expression
            } else {
                Format::from_extension(kind)?
            },
            dialect: Dialect::from_name(words.next()?)?,
            offset: words.next()?.parse().ok()?,
            bytes: &rest[1..],
        })
    }

    pub fn check(&self) {
        thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(parallel::STACK_SIZE);
            builder
                .spawn_scoped(scope, || self.check_on_this_thread())
                .expect("a thread starts");
        });
    }

    fn check_on_this_thread(&self) {
        let decoded = decode(self.bytes);
        let text = decoded.text.as_str();
        assert!(
            decoded
                .encoding
                .encode(text)
                .is_none_or(|bytes| bytes == self.bytes),
            "bytes changed"
        );
        let offset = text.floor_char_boundary(self.offset % (text.len() + 1));
        syntax::check(text, self.format, self.dialect, offset);
        if self.format == Format::Xml {
            check_instances(text);
        }
        analysis::check(self, text, offset);
    }
}

fn check_instances(text: &str) {
    for object in read_instances(text).unwrap_or_default().objects {
        let mut ranges = vec![object.range, object.whole];
        if let Some(ty) = &object.ty {
            ranges.push(ty.range);
        }
        for value in &object.values {
            ranges.extend([value.range, value.feature_range]);
        }

        for range in ranges {
            assert_inside(text, range, &"an object");
        }
    }
}

#[track_caller]
fn assert_inside(text: &str, range: TextRange, owner: &dyn std::fmt::Debug) {
    assert!(
        text.get(Range::<usize>::from(range)).is_some(),
        "{range:?} does not fit the text: {owner:?}"
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_files_beside_every_input_pass() {
        for (name, text) in analysis::NEIGHBOURS {
            let (_, kind) = name.split_once('.').unwrap();
            Input::parse(format!("{kind} use 200\n{text}").as_bytes())
                .unwrap()
                .check();
        }
        Input::parse(b"expression ocl2 2\na.contents->size()")
            .unwrap()
            .check();
    }
}
