//! A finding with its source line and a mark under the span.

use std::io::{self, IsTerminal};
use std::rc::Rc;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ocl_ide::{Code, Severity, TextRange, TextSize};

use super::{Finding, Place, printable};

/// The most that is shown on either side of a span's start. A whole XML file may be one line.
const REACH: TextSize = TextSize::new(1000);

const MAX_UNCHECKED_NOTES: usize = 3;

pub(super) fn renderer() -> Renderer {
    let is_set =
        |name| std::env::var_os(name).is_some_and(|value| !value.is_empty() && value != "0");
    let can_colour =
        io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    let has_colour = !is_set("NO_COLOR") && (can_colour || is_set("CLICOLOR_FORCE"));
    if has_colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    }
}

pub(super) fn render(renderer: &Renderer, finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info | Severity::Hint => Level::INFO,
    };
    let title = level
        .primary_title(printable(&finding.message))
        .id(finding.code.name());
    let (parts, elsewhere): (Vec<_>, Vec<_>) = finding
        .related
        .iter()
        .partition(|(place, _)| is_failed_part(finding, place));

    // The message gives the number of unchecked constraints, and a few of their places are enough.
    let limit = if finding.code == Code::NotChecked {
        MAX_UNCHECKED_NOTES
    } else {
        usize::MAX
    };
    let notes = elsewhere
        .iter()
        .take(limit)
        .map(|(place, note)| Level::NOTE.message(format!("{place}: {}", printable(note))));
    renderer
        .render(&[with_source(Group::with_title(title), &finding.place, &parts).elements(notes)])
}

/// The values of a violated constraint stand under the text that has them.
fn is_failed_part(finding: &Finding, place: &Place) -> bool {
    finding.code == Code::ConstraintViolated
        && Rc::ptr_eq(&place.source, &finding.place.source)
        && TextRange::at(finding.place.range.start(), REACH).contains_range(place.range)
}

fn with_source<'a>(group: Group<'a>, place: &'a Place, parts: &[&'a (Place, String)]) -> Group<'a> {
    let lines = &place.source.lines;
    let range = place.range;
    let name = printable(&place.source.name);
    if lines.text.is_empty() {
        return group.element(Origin::path(name));
    }

    let (line, column) = place.start;
    let line_start = lines.line(line - 1).start().min(range.start());
    let earliest = range.start().checked_sub(REACH).unwrap_or_default();
    let start = lines.clamp(line_start.max(earliest));

    let mut last_line = place.end.0;
    for (part, _) in parts {
        last_line = last_line.max(part.end.0);
    }
    let line_end = lines.line(last_line - 1).end();
    let end = lines.clamp(line_end.clamp(range.start(), range.start() + REACH));

    let text = &lines.text[TextRange::new(start, end)];
    // The renderer knows no lone CR as a line end.
    let text = if text.contains('\n') {
        text.to_owned()
    } else {
        text.replace('\r', "\n")
    };
    // It shows ASCII's control characters as signs, but not these. The stand-in is as long, so spans hold.
    let text = text.replace(|c| matches!(c, '\u{80}'..='\u{9f}'), "¿");

    let span = TextRange::new(range.start(), range.end().min(end)) - start;
    let mut snippet = Snippet::source(text).line_start(line as usize);
    snippet = snippet.annotation(AnnotationKind::Primary.span(span.into()));
    for (part, values) in parts {
        let span = TextRange::new(part.range.start().min(end), part.range.end().min(end)) - start;
        let annotation = AnnotationKind::Context.span(span.into());
        snippet = snippet.annotation(annotation.label(printable(values)));
    }

    if start == line_start {
        return group.element(snippet.path(name));
    }
    let origin = Origin::path(name)
        .line(line as usize)
        .char_column(column as usize);
    group.element(origin).element(snippet)
}
