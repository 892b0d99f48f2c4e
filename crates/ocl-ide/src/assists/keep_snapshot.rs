//! Lists a snapshot in `ocl.toml`, so that it is run when it is closed too.

use ocl_syntax::{TextEdit, TextSize};
use ocl_workspace::{Db, File, SETTINGS_FILE, relative, settings, text, workspace_root};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SettingsEdit {
    pub title: String,
    pub file: File,
    /// The file has to be created first.
    pub is_new: bool,
    pub edit: TextEdit,
}

pub(crate) fn edit(db: &dyn Db, snapshot: File) -> Option<SettingsEdit> {
    let is_listed = settings(db, snapshot).objects.contains(&snapshot);
    if is_listed || snapshot.is_read_only(db) || !ocl_eval::is_snapshot(db, snapshot) {
        return None;
    }

    let folder = workspace_root(db, snapshot);
    let file = db.file(&folder.join(SETTINGS_FILE));
    let path = relative(folder, snapshot.path(db));
    let entry = format!("\"{}\"", path.replace('\\', "\\\\").replace('"', "\\\""));

    let text = text(db, file);
    let edit = match list_start(text) {
        Some(start) if text[start..].trim_start().starts_with(']') => insertion(start, entry),
        Some(start) => insertion(start, format!("{entry}, ")),
        None => insertion(0, format!("objects = [{entry}]\n")),
    };

    Some(SettingsEdit {
        title: format!(
            "Always run `{}`: list it in {SETTINGS_FILE}",
            snapshot.name(db)
        ),
        file,
        is_new: !file.exists(db),
        edit,
    })
}

fn insertion(offset: usize, text: String) -> TextEdit {
    TextEdit::insert(TextSize::new(offset as u32), text)
}

/// The offset after the `[` of `objects = [`.
fn list_start(settings: &str) -> Option<usize> {
    let mut offset = 0;
    for line in settings.split_inclusive('\n') {
        if let Some((key, value)) = line.split_once('=')
            && key.trim().trim_matches(['"', '\'']) == "objects"
        {
            return Some(offset + key.len() + 1 + value.find('[')? + 1);
        }
        offset += line.len();
    }
    None
}
