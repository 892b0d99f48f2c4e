//! Turns a model's documentation, which many tools save as HTML, into plain text.

use super::text::character;

const BLOCKS: &[&str] = &[
    "p", "br", "div", "li", "ul", "ol", "pre", "tr", "table", "h1", "h2", "h3", "h4",
];
const INLINE: &[&str] = &[
    "a", "b", "i", "u", "em", "strong", "code", "tt", "span", "font", "sub", "sup", "td", "th",
    "html", "body",
];

/// `None` if no text is left. Angle brackets that are no HTML, as in `List<T>` or `a < b`, stay.
pub(crate) fn plain_text(documentation: &str) -> Option<String> {
    let is_html = documentation.contains("</")
        || documentation.contains("<p>")
        || documentation.contains("<br");
    let text = if is_html {
        without_html(documentation)
    } else {
        documentation.to_owned()
    };
    let mut lines: Vec<&str> = text.trim().lines().map(str::trim_end).collect();
    lines.dedup_by(|line, previous| line.is_empty() && previous.is_empty());
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn without_html(html: &str) -> String {
    // The head holds only styles.
    let mut parts = html
        .split_once("</head>")
        .map_or(html, |(_, body)| body)
        .split('<');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (tag, after) = part.split_once('>').unwrap_or_default();
        let name = tag.trim_matches('/').split(' ').next().unwrap_or_default();
        match (BLOCKS.contains(&name), INLINE.contains(&name)) {
            (true, _) => text.extend(["\n", after]),
            (_, true) => text.push_str(after),
            _ => text.extend(["<", part]),
        }
    }
    without_entities(&text)
}

fn without_entities(text: &str) -> String {
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (name, after) = part.split_once(';').unwrap_or_default();
        match character(name).or((name == "nbsp").then_some(' ')) {
            Some(character) => plain.extend(std::iter::once(character).chain(after.chars())),
            None => plain.extend(["&", part]),
        }
    }
    plain
}
