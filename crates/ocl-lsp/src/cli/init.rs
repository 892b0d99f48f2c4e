//! `ocl-lsp init`: a small project to start from.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, bail};

use super::{Outcome, print};

const FILES: [(&str, &str); 3] = [
    ("ferries.use", include_str!("init/ferries.use")),
    ("morning.soil", include_str!("init/morning.soil")),
    ("ocl.toml", include_str!("init/settings.toml")),
];

#[derive(clap::Args)]
pub(super) struct Init {
    /// Where to put the files; it is made if it does not exist
    #[arg(value_name = "FOLDER", default_value = ".")]
    folder: PathBuf,
}

impl Init {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        for (name, _) in FILES {
            let path = self.folder.join(name);
            if path.symlink_metadata().is_ok() {
                bail!(
                    "`{}` exists, so nothing was written; name another folder",
                    path.display()
                );
            }
        }

        fs::create_dir_all(&self.folder)
            .with_context(|| format!("cannot make the folder `{}`", self.folder.display()))?;
        for (name, text) in FILES {
            let path = self.folder.join(name);
            let file = OpenOptions::new().write(true).create_new(true).open(&path);
            file.and_then(|mut file| file.write_all(text.as_bytes()))
                .with_context(|| format!("cannot write `{}`", path.display()))?;
        }

        print(|out| {
            writeln!(out, "Wrote ferries.use, morning.soil and ocl.toml.")?;
            writeln!(
                out,
                "In their folder, run `ocl-lsp check`, then `ocl-lsp find`."
            )
        })?;
        Ok(Outcome::Clean)
    }
}
