//! `unknown-code`: an `ocl: allow(...)` comment that names no diagnostic, and so silences nothing.

use ocl_model::Unit;
use ocl_syntax::{Fix, TextEdit, TextRange, TextSize};

use ocl_workspace::{Code, Db, Diagnostic, File, document, nearest_name, text};

const OPENING: &str = "allow(";

pub(super) fn codes_in(unit: &Unit) -> impl Iterator<Item = &str> {
    let allowed = unit.bodies.iter().flat_map(|it| &it.body.allowed);
    allowed
        .map(|name| name.as_str())
        .filter(|name| !name.is_empty() && Code::from_name(name).is_none())
}

/// Bodies keep no ranges of their comments, so the codes are looked up in the unit's text.
pub(super) fn check(db: &dyn Db, file: File, index: usize) -> Vec<Diagnostic> {
    let units = &document(db, file).units;
    let text = text(db, file);
    let Some(placed) = units.get(index) else {
        return Vec::new();
    };
    let end = units
        .get(index + 1)
        .map_or(text.len(), |next| next.offset.into());
    let own = text.get(placed.offset.into()..end).unwrap_or_default();
    let unknown: rustc_hash::FxHashSet<&str> = codes_in(&placed.unit).collect();

    let mut found = Vec::new();
    for (start, _) in own.match_indices(OPENING) {
        if !own[..start].trim_end().ends_with("ocl:") {
            continue;
        }

        let (before, rest) = own.split_at(start + OPENING.len());
        let list = rest.split([')', '\n']).next().unwrap_or_default();
        let mut offset = placed.offset + TextSize::of(before);
        for item in list.split(',') {
            let name = item.trim();
            if unknown.contains(name) {
                let blank = TextSize::of(item) - TextSize::of(item.trim_start());
                found.push(report(
                    name,
                    TextRange::at(offset + blank, TextSize::of(name)),
                ));
            }
            offset += TextSize::of(item) + TextSize::of(',');
        }
    }
    found
}

fn report(name: &str, range: TextRange) -> Diagnostic {
    let nearest = nearest_name(name, Code::ALL.iter().map(|code| code.name()));
    let advice = nearest.map_or(", so this silences nothing".to_owned(), |it| {
        format!("; did you mean `{it}`?")
    });
    let fix =
        nearest.map(|it| Fix::guess(format!("Write `{it}`"), vec![TextEdit::replace(range, it)]));
    Diagnostic::new(
        Code::UnknownCode,
        range,
        format!("no diagnostic has the code `{name}`{advice}"),
    )
    .with_fixes(fix)
}
