//! Gives a model to a file whose classes no model declares.

use ocl_model::Format;
use ocl_syntax::{Fix, Parse, TextEdit, name_of};
use ocl_workspace::{Code, Db, Diagnostic, File, document, nearby_models};

use super::import::{MAX_OFFERS, after_heading, import};
use crate::support::source_text::line_end;

pub(super) fn fixes(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Vec<Fix> {
    let mut fixes = Vec::new();
    if diagnostic.code != Code::NoModel || file.format(db) != Format::Ocl {
        return fixes;
    }
    let Some(parse) = document(db, file).parse() else {
        return fixes;
    };

    let written = &parse.text()[diagnostic.range];
    let models = nearby_models(db, file).filter(|&model| model != file);
    for model in models.take(MAX_OFFERS) {
        fixes.push(import(db, file, parse, model, &name_of(written)));
    }

    let before = parse.text()[..diagnostic.range.start().into()].trim_end();
    if !written.is_empty() && (before.ends_with("context") || before.ends_with(" :")) {
        fixes.push(declaration(parse, written));
    }
    fixes
}

fn declaration(parse: &Parse, class: &str) -> Fix {
    let text = format!("class {class}\nattributes\nend\n\n").replace('\n', line_end(parse.text()));
    let edit = TextEdit::insert(after_heading(parse), text);
    Fix::guess(format!("Declare the class `{class}` here"), vec![edit])
}
