//! Puts a user's text into Markdown so that it shows as it was written.

/// Prose in which no character is markup.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let mut follows_text = false;
    for (index, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let line = escape_line(line);
        // Without two spaces before it, a line end within a paragraph shows as a space.
        if follows_text && !line.is_empty() {
            escaped.push_str("  ");
        }
        if index > 0 {
            escaped.push('\n');
        }

        escaped.push_str(&line);
        follows_text = !line.is_empty();
    }
    escaped
}

fn escape_line(line: &str) -> String {
    // Indentation would start a code block.
    let line = line.trim();
    let first_mark = line.find(|c: char| !c.is_ascii_digit());
    let mut escaped = String::new();
    for (at, c) in line.char_indices() {
        let marks = if at == 0 { "#-+=" } else { ".)" };
        let starts_block = Some(at) == first_mark && marks.contains(c);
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
