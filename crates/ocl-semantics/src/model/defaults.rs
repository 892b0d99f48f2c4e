//! Whether a default value that is written as plain text is a value of its attribute's type.

use ocl_model::{ClassKind, Property, TypeRef};
use ocl_workspace::Code;

use super::{Fault, Model, PropertyInfo};
use crate::Type;

pub(super) fn default_fault(
    model: &Model,
    written: &Property,
    info: &PropertyInfo,
) -> Option<Fault> {
    let literal = written
        .default_literal
        .as_ref()
        .filter(|_| written.has_typed_default)?;
    let text = literal.trim();

    let wanted = match info.ty {
        Type::Boolean => {
            let is_boolean = matches!(&*text.to_ascii_lowercase(), "true" | "false" | "1" | "0");
            (!is_boolean).then_some("`true` or `false`".to_owned())
        }
        Type::Integer => {
            // A data type of the model may stand for Java's `char`.
            let may_be_character =
                text.chars().count() == 1 && matches!(written.ty, TypeRef::Named(..));
            (!is_integer(text) && !may_be_character).then_some("a whole number".to_owned())
        }
        Type::Real => {
            let is_real = [text, text.trim_end_matches(['f', 'F', 'd', 'D'])]
                .iter()
                .any(|it| it.parse::<f64>().is_ok());
            (!is_real).then_some("a number".to_owned())
        }
        Type::Class(id, _) if model[id].kind == ClassKind::Enum => {
            let class = &model[id];
            let is_literal = model.literal_index(id, text).is_some()
                || class
                    .literal_texts
                    .iter()
                    .any(|(spelling, _)| spelling == literal);
            (!is_literal).then(|| format!("a literal of `{}`", class.name))
        }
        _ => None,
    }?;

    let message = format!(
        "the default of `{}` must be {wanted}, but is `{literal}`",
        info.name
    );
    Some(Fault::new(Code::InvalidModel, message).error_if(false))
}

fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}
