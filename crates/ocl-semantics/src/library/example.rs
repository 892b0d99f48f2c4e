//! The example in each operation's documentation.

use ocl_syntax::Dialect;

use super::Library;

#[derive(Debug, Clone, Copy)]
pub struct Example {
    pub expression: &'static str,
    /// As `eval` prints it. An example with none asks what no snapshot records.
    pub value: Option<&'static str>,
    pub dialect: Dialect,
}

impl Example {
    /// Reads the last line of an operation's comment. `dialect` holds unless the line names another.
    pub(super) fn read(line: &'static str, dialect: Dialect) -> Option<Example> {
        let (label, text) = line.split_once(": ")?;
        let dialect = match label {
            "Postcondition" => {
                return Some(Example {
                    expression: text,
                    value: None,
                    dialect,
                });
            }
            "Example" => dialect,
            _ => Dialect::from_name(label.strip_prefix("Example in ")?)?,
        };

        let (expression, value) = text.split_once(" gives ")?;
        Some(Example {
            expression,
            value: Some(value),
            dialect,
        })
    }

    /// One line of Markdown.
    pub fn markdown(&self) -> String {
        match self.value {
            Some(value) => format!("`{}` gives `{value}`", self.expression),
            None => format!("`post: {}`", self.expression),
        }
    }
}

impl Library {
    /// The model that the examples see, as a `.use` file.
    pub const EXAMPLE_MODEL: &str = include_str!("examples.use");
    /// The objects that the examples see, as a `.soil` script.
    pub const EXAMPLE_OBJECTS: &str = include_str!("examples.soil");
    /// The operation that an example with no value is a postcondition of.
    pub const EXAMPLE_CONTEXT: &str = "Shelf::add(book : Book)";
}
