//! Just enough of an editor to type into one document.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

pub(super) struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    version: u64,
    /// The newest version whose diagnostics have arrived.
    published: u64,
    /// That publication, unparsed.
    diagnostics: String,
}

/// A line and a column, from 0.
pub(super) type Position = (usize, usize);

fn position((line, character): Position) -> Value {
    json!({"line": line, "character": character})
}

fn file_uri(path: &Path) -> String {
    let path = path
        .to_string_lossy()
        .replace('\\', "/")
        .replace('%', "%25")
        .replace(' ', "%20");
    format!("file:///{}", path.trim_start_matches('/'))
}

impl Editor {
    /// Returns once the first diagnostics have arrived.
    pub(super) fn open(binary: &Path, file: &Path, text: &str) -> Result<Editor> {
        let mut server = Command::new(binary)
            .arg("--stdio")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (input, output) = server
            .stdin
            .take()
            .zip(server.stdout.take())
            .context("the server has no pipes")?;
        let mut editor = Editor {
            server,
            input,
            output: BufReader::new(output),
            uri: file_uri(file),
            version: 1,
            published: 0,
            diagnostics: String::new(),
        };
        editor.request(
            "initialize",
            json!({"rootUri": file.parent().map(file_uri), "capabilities": {}}),
        )?;
        editor.send(json!({"method": "initialized", "params": {}}))?;
        let document = json!({"uri": editor.uri, "languageId": "use", "version": 1, "text": text});
        editor.send(
            json!({"method": "textDocument/didOpen", "params": {"textDocument": document}}),
        )?;
        editor.await_diagnostics()?;
        Ok(editor)
    }

    /// Replaces `length` characters at a position.
    pub(super) fn edit(&mut self, at: Position, length: usize, text: &str) -> Result<()> {
        self.version += 1;
        let change = json!({"range": {"start": position(at), "end": position((at.0, at.1 + length))}, "text": text});
        let params = json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]});
        self.send(json!({"method": "textDocument/didChange", "params": params}))
    }

    pub(super) fn await_diagnostics(&mut self) -> Result<()> {
        while self.published < self.version {
            self.receive()?;
        }
        Ok(())
    }

    pub(super) fn await_violations(&mut self) -> Result<()> {
        self.await_mention("constraint-violated")
    }

    pub(super) fn await_mention(&mut self, words: &str) -> Result<()> {
        while self.published < self.version || !self.diagnostics.contains(words) {
            self.receive()?;
        }
        Ok(())
    }

    /// A request at a position, which must have an answer.
    pub(super) fn ask(&mut self, method: &str, at: Position) -> Result<()> {
        let answer = self.request(
            method,
            json!({"textDocument": {"uri": self.uri}, "position": position(at)}),
        )?;
        ensure!(!answer.is_null(), "{method} gave nothing at {at:?}");
        Ok(())
    }

    /// Only Linux tells.
    pub(super) fn resident_megabytes(&self) -> Option<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        let kibibytes = status
            .lines()
            .find_map(|line| line.strip_prefix("VmRSS:"))?
            .split_whitespace()
            .next()?;
        Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        self.send(json!({"id": 1, "method": method, "params": params}))?;
        loop {
            let mut message = self.receive()?;
            if message.get("method").is_none() {
                ensure!(message.get("error").is_none(), "{method} failed: {message}");
                return Ok(message["result"].take());
            }
        }
    }

    fn send(&mut self, mut message: Value) -> Result<()> {
        message["jsonrpc"] = json!("2.0");
        let body = message.to_string();
        Ok(self
            .input
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    fn receive(&mut self) -> Result<Value> {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            ensure!(self.output.read_line(&mut header)? > 0, "the server ended");
        }
        let length = header
            .lines()
            .find_map(|line| line.strip_prefix("Content-Length: "))
            .context("no length")?;
        let mut body = vec![0; length.parse()?];
        self.output.read_exact(&mut body)?;
        let body = String::from_utf8(body)?;
        // Parsing thousands of diagnostics in this unoptimised program would take longer than making them.
        if body[..body.floor_char_boundary(80)].contains("textDocument/publishDiagnostics") {
            let version = body
                .rsplit_once("\"version\":")
                .and_then(|(_, rest)| rest.split(['}', ',']).next());
            self.published = version.context("a publication has no version")?.parse()?;
            self.diagnostics = body;
            return Ok(json!({"method": "textDocument/publishDiagnostics"}));
        }
        Ok(serde_json::from_str(&body)?)
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
