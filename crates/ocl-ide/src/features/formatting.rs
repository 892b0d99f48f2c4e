//! Formats a file with the options of its `ocl.toml` and of the editor.

use ocl_syntax::{FormatOptions, Formatted, TextRange};
use ocl_workspace::{Db, File, document, settings};

/// `preferred` holds where `ocl.toml` is silent.
pub(crate) fn format(
    db: &dyn Db,
    file: File,
    range: Option<TextRange>,
    preferred: FormatOptions,
) -> Formatted {
    let Some(parse) = document(db, file)
        .parse()
        .filter(|_| !file.is_read_only(db))
    else {
        return Formatted::default();
    };
    let settings = settings(db, file);
    let options = FormatOptions {
        line_width: settings.line_width.unwrap_or(preferred.line_width),
        indent_width: settings.indent_width.unwrap_or(preferred.indent_width),
        // A project that fixes the indentation gets the same from every editor as from `fmt`.
        use_tabs: preferred.use_tabs && settings.indent_width.is_none(),
    };
    ocl_syntax::format(parse, range, options)
}
