//! Puts a user's text into Markdown so that it shows as it was written.

/// Prose in which no character is markup.
pub(crate) fn escape(text: &str) -> String {
    text.replace("\r\n", "\n")
        .split(['\n', '\r'])
        .map(escape_line)
        .collect::<Vec<_>>()
        .join("\n")
}

fn escape_line(line: &str) -> String {
    // Indentation would start a code block.
    let line = line.trim();
    let first_mark = line.find(|c: char| !c.is_ascii_digit());
    let mut escaped = String::new();
    for (at, c) in line.char_indices() {
        let starts_block = Some(at) == first_mark
            && if at == 0 {
                "#-+=".contains(c)
            } else {
                ".)".contains(c)
            };
        if starts_block || "\\`*_[]<>&|~$".contains(c) || line[at..].starts_with("://") {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// A block of OCL, with a fence that nothing in it can close.
pub(crate) fn code_block(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}ocl\n{code}\n{fence}")
}
