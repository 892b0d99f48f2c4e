//! Imports the file that declares an unknown name.

use ocl_model::Format;
use ocl_syntax::{Fix, Item, Parse, SyntaxKind, TextEdit, TextSize, ast, name_of};
use ocl_workspace::{
    Code, Db, Diagnostic, File, declares_types, dependencies, document, import_path,
    searched_models, unseen_declarers,
};

use crate::support::source_text::{end_of_item, line_end};

pub(super) const MAX_OFFERS: usize = 3;

pub(super) fn fixes(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Vec<Fix> {
    let format = file.format(db);
    let is_feature = matches!(
        diagnostic.code,
        Code::UnknownProperty | Code::UnknownOperation
    );
    let is_type = matches!(
        diagnostic.code,
        Code::UnknownType | Code::UnknownName | Code::NoModel
    );
    let has_imports = matches!(format, Format::Ocl | Format::Use | Format::OclInEcore);
    let parse = document(db, file).parse();
    let Some(parse) = parse.filter(|_| has_imports && (is_feature || is_type)) else {
        return Vec::new();
    };

    let name = name_of(&parse.text()[diagnostic.range]);
    let mut fixes = Vec::new();
    for declarer in unseen_declarers(db, file, &name) {
        let fits = match format {
            Format::Use => is_type && declarer.format(db) == Format::Use,
            _ => is_type || declarer.format(db) == Format::Ocl,
        };
        if !fits {
            continue;
        }

        let fix = import(db, file, parse, declarer, &name);
        if !fixes.contains(&fix) {
            fixes.push(fix);
        }
        if fixes.len() == MAX_OFFERS {
            break;
        }
    }
    fixes
}

pub(super) fn import(db: &dyn Db, file: File, parse: &Parse, declarer: File, name: &str) -> Fix {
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
    let brought = &dependencies(db, declarer).files;
    let mut targets = Vec::new();
    if brought.iter().any(|&it| declares_types(db, it)) {
        targets.extend(searched_models(db, file).filter(|it| !brought.contains(it)));
    }
    targets.push(declarer);

    let newline = line_end(parse.text());
    let lines: Vec<String> = targets.into_iter().map(statement).collect();
    let lines = lines.join(newline);
    let edit = match parse.items().iter().take_while(|it| is_header(it)).last() {
        Some(item) => TextEdit::insert(end_of_item(item), format!("{newline}{lines}")),
        None => TextEdit::insert(after_heading(parse), format!("{lines}{newline}{newline}")),
    };

    let title = format!("Import `{}`", import_path(db, file, declarer));
    Fix::guess(title, vec![edit])
}

fn is_header(item: &Item) -> bool {
    ast::ImportDecl::cast(item.node()).is_some() || ast::ModuleHeader::cast(item.node()).is_some()
}

/// After the dialect's comment and a file's heading, but before the comments that belong to its first item.
pub(super) fn after_heading(parse: &Parse) -> TextSize {
    let mut start = TextSize::default();
    let Some(first) = parse.items().first() else {
        return start;
    };

    let mut is_pinned = false;
    let tokens = first.node().descendant_tokens();
    for token in tokens.take_while(|token| token.kind.is_trivia()) {
        if token.kind != SyntaxKind::WHITESPACE {
            is_pinned = token.offset == TextSize::default() && token.text.contains("dialect:");
        } else if is_pinned || token.text.matches('\n').count() > 1 {
            start = token.offset + TextSize::of(token.text.trim_end_matches([' ', '\t']));
        }
    }
    start
}
