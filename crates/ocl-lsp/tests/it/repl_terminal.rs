//! The repl, typed key by key into a pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use rustix::pty::{self, OpenptFlags};

use crate::project::Project;

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(60);

const PROMPT: &str = "ocl> ";
const UP: &str = "\x1b[A";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

const CHOIR: &str = "
    //- /ocl.toml
    objects = ['monday.soil']
    //- /choir.use
    model Choir class Singer attributes height : Integer end
    //- /monday.soil
    !create ann : Singer
    !ann.height := 171
";

struct Terminal {
    process: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    /// Shown, but not yet waited for.
    unread: String,
}

impl Terminal {
    fn start(project: &Project) -> Terminal {
        let outer = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&outer).unwrap();
        pty::unlockpt(&outer).unwrap();
        let name = pty::ptsname(&outer, Vec::new()).unwrap();
        let inner = || {
            let mut options = File::options();
            options.read(true).write(true);
            options.open(name.to_str().unwrap()).unwrap()
        };

        let mut command = project.command(&["repl"]);
        command.env("TERM", "xterm").env_remove("XDG_STATE_HOME");
        command.stdin(inner()).stdout(inner()).stderr(inner());
        let process = command.spawn().unwrap();

        let keyboard = File::from(outer);
        let mut output = keyboard.try_clone().unwrap();
        let (sender, screen) = channel();
        thread::spawn(move || {
            let mut buffer = [0; 1024];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });

        let mut terminal = Terminal {
            process,
            keyboard,
            screen,
            unread: String::new(),
        };
        terminal.shows(PROMPT);
        terminal
    }

    #[track_caller]
    fn shows(&mut self, text: &str) {
        loop {
            if let Some((_, rest)) = self.unread.split_once(text) {
                self.unread = rest.to_owned();
                return;
            }
            match self.screen.recv_timeout(TIMEOUT) {
                Ok(bytes) => self.unread += &String::from_utf8_lossy(&bytes),
                Err(error) => panic!("{error}; no {text:?} in {:?}", self.unread),
            }
        }
    }

    /// Types the keys, and waits for the answer and the next prompt.
    #[track_caller]
    fn ask(&mut self, keys: &str, answer: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self.shows(answer);
        self.shows(PROMPT);
    }

    fn leave_with(mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        assert!(self.process.wait().unwrap().success());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn tab_completes_and_the_next_session_recalls_the_line() {
    let project = Project::new(CHOIR);
    let mut first = Terminal::start(&project);
    first.ask("ann.hei\t + 1\r", "172 : Integer");
    first.leave_with(CTRL_D);

    let mut second = Terminal::start(&project);
    second.ask(&format!("{UP}0\r"), "181 : Integer");
    second.leave_with(":quit\r");
}

#[test]
fn one_ctrl_c_drops_the_line_and_a_second_leaves() {
    let project = Project::new(CHOIR);
    let mut terminal = Terminal::start(&project);
    terminal.ask(&format!("nonsense {CTRL_C}"), "To leave");
    terminal.ask("6 * 7\r", "42 : Integer");
    terminal.ask(CTRL_C, "To leave");
    terminal.leave_with(CTRL_C);
}
