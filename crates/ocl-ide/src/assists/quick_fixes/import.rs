//! Imports the file that declares an unknown name.

use ocl_model::Format;
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::{Fix, Parse, TextEdit, TextSize, name_of};
use ocl_workspace::{
    Code, Db, Diagnostic, File, declares_types, dependencies, document, import_path,
    searched_models, unseen_declarers,
};

use crate::support::source_text::{end_of_item, line_end};

const MAX_OFFERS: usize = 3;

pub(super) fn fixes(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Vec<Fix> {
    use Code::*;
    let is_unknown = matches!(
        diagnostic.code,
        UnknownType | UnknownName | UnknownProperty | UnknownOperation | NoModel
    );
    let has_imports = matches!(
        file.format(db),
        Format::Ocl | Format::Use | Format::OclInEcore
    );
    let Some(parse) = document(db, file)
        .parse()
        .filter(|_| is_unknown && has_imports)
    else {
        return Vec::new();
    };
    let name = name_of(&parse.text()[diagnostic.range]);
    let is_feature = matches!(diagnostic.code, UnknownProperty | UnknownOperation);
    let mut fixes = Vec::new();
    for declarer in unseen_declarers(db, file, &name) {
        let fits = match file.format(db) {
            Format::Use => !is_feature && declarer.format(db) == Format::Use,
            _ => !is_feature || declarer.format(db) == Format::Ocl,
        };
        let fix = fits.then(|| import(db, file, parse, declarer, &name));
        fixes.extend(fix.filter(|fix| !fixes.contains(fix)));
        if fixes.len() == MAX_OFFERS {
            break;
        }
    }
    fixes
}

fn import(db: &dyn Db, file: File, parse: &Parse, declarer: File, name: &str) -> Fix {
    let statement = |target: File| {
        let path = import_path(db, file, target);
        let quote = if path.contains('\'') { '"' } else { '\'' };
        match file.format(db) {
            Format::Use => format!("import {name} from \"{path}\""),
            Format::OclInEcore => format!("import {quote}{path}{quote};"),
            _ => format!("import {quote}{path}{quote}"),
        }
    };
    // An import that brings a model ends the search for one, so what the search had found must be named too.
    let brings_model = dependencies(db, declarer)
        .files
        .iter()
        .any(|&seen| declares_types(db, seen));
    let kept = searched_models(db, file)
        .filter(|it| brings_model && !dependencies(db, declarer).files.contains(it));
    let newline = line_end(parse.text());
    let lines = kept
        .chain([declarer])
        .map(statement)
        .collect::<Vec<_>>()
        .join(newline);
    let header = parse
        .items()
        .iter()
        .take_while(|it| matches!(it.node().kind(), IMPORT | MODULE_HEADER))
        .last();
    let edit = match header {
        Some(item) => TextEdit::insert(end_of_item(item), format!("{newline}{lines}")),
        None => TextEdit::insert(after_heading(parse), format!("{lines}{newline}{newline}")),
    };
    Fix::guess(
        format!("Import `{}`", import_path(db, file, declarer)),
        vec![edit],
    )
}

/// After the dialect's comment and a file's heading, but before the comments that belong to its first item.
fn after_heading(parse: &Parse) -> TextSize {
    let edge = parse
        .items()
        .iter()
        .take(1)
        .flat_map(|item| item.node().descendant_tokens());
    let (mut start, mut is_pinned) = (TextSize::default(), false);
    for token in edge.take_while(|token| token.kind.is_trivia()) {
        if token.kind != WHITESPACE {
            is_pinned = token.offset == TextSize::default() && token.text.contains("dialect:");
        } else if is_pinned || token.text.matches('\n').count() > 1 {
            start = token.offset + TextSize::of(token.text.trim_end_matches([' ', '\t']));
        }
    }
    start
}
