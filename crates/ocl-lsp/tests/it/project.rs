//! A fixture's files in a temporary folder, and the commands run in it.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use ocl_workspace::fixture::{split_files, trim_indent};
use tower_lsp::lsp_types::Url;

pub(crate) struct Project {
    /// Holds the project's folder, and whatever a test wants outside that.
    _outer: tempfile::TempDir,
    pub(crate) root: PathBuf,
}

pub(crate) struct Output {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl std::fmt::Display for Output {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}exit {}", self.stdout, self.stderr, self.code)
    }
}

impl Project {
    pub(crate) fn new(fixture: &str) -> Project {
        let outer = tempfile::Builder::new().prefix("ocl").tempdir().unwrap();
        let folder = if cfg!(windows) {
            outer.path().to_owned()
        } else {
            outer.path().canonicalize().unwrap()
        };
        let project = Project {
            root: folder.join("project"),
            _outer: outer,
        };
        split_files(&trim_indent(fixture))
            .iter()
            .for_each(|(path, text)| project.write(path, text));
        project
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        ocl_workspace::normalize(&self.root.join(name.trim_start_matches('/')))
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// With pipes for all three streams, and a cache folder of its own.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ocl-lsp"));
        command
            .args(arguments)
            .current_dir(&self.root)
            .env_remove("CLICOLOR_FORCE")
            .env_remove("OCL_LOG");
        command
            .env("XDG_CACHE_HOME", self.path("../cache"))
            .env("HOME", self.path("../home"));
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Output {
        run(self.command(arguments), "")
    }
}

pub(crate) fn run(mut command: Command, input: &str) -> Output {
    let mut child = command.spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        code: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}
