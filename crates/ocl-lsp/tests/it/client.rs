//! A scripted LSP client that talks to the built binary over standard input and output.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::project::Project;

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(60);

pub(crate) struct Client {
    pub(crate) process: Child,
    incoming: Receiver<Value>,
    /// Received, but not yet asked for.
    pub(crate) backlog: Vec<Value>,
    next_id: u64,
    /// The server's.
    pub(crate) capabilities: Value,
}

impl Client {
    /// A client with no capabilities.
    pub(crate) fn new(project: &Project) -> Client {
        Client::with(project, json!({}))
    }

    /// `params` adds to those of `initialize`.
    pub(crate) fn with(project: &Project, params: Value) -> Client {
        let mut process = project
            .command(&[])
            .stderr(Stdio::inherit())
            .spawn()
            .unwrap();
        let (sender, incoming) = channel();
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        thread::spawn(
            move || while read_message(&mut stdout).is_some_and(|it| sender.send(it).is_ok()) {},
        );
        let mut client = Client {
            process,
            incoming,
            backlog: Vec::new(),
            next_id: 0,
            capabilities: Value::Null,
        };
        let mut all = json!({"rootUri": project.uri(""), "capabilities": {}});
        all.as_object_mut()
            .unwrap()
            .extend(params.as_object().unwrap().clone());
        client.capabilities = client.request("initialize", all)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub(crate) fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[
                format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
                body,
            ]
            .concat(),
        );
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// Returns the id to pass to [`response`](Self::response).
    pub(crate) fn start_request(&mut self, method: &str, params: Value) -> Value {
        self.next_id += 1;
        self.send(
            json!({"jsonrpc": "2.0", "id": self.next_id, "method": method, "params": params}),
        );
        json!(self.next_id)
    }

    pub(crate) fn response(&mut self, id: &Value) -> Value {
        self.wait_for(|message| message.get("method").is_none() && message["id"] == *id)
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start_request(method, params);
        let mut response = self.response(&id);
        assert!(response.get("error").is_none(), "{response}");
        response["result"].take()
    }

    /// Waits for a request from the server, replies, and returns its parameters.
    pub(crate) fn answer(&mut self, method: &str, result: Value) -> Value {
        let mut request = self.wait_for(|message| message["method"] == method);
        self.send(json!({"jsonrpc": "2.0", "id": request["id"], "result": result}));
        request["params"].take()
    }

    /// As version 1.
    pub(crate) fn open(&mut self, uri: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": "ocl", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// `range` is the start's line and character, then the end's.
    pub(crate) fn edit(&mut self, uri: &str, version: u32, range: [u32; 4], text: &str) {
        let [start, end] = [0, 2].map(|at| json!({"line": range[at], "character": range[at + 1]}));
        let changes = json!([{"range": {"start": start, "end": end}, "text": text}]);
        let document = json!({"uri": uri, "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    /// The next diagnostics published for this version.
    pub(crate) fn diagnostics(&mut self, uri: &str, version: u32) -> Vec<Value> {
        let mut message =
            self.wait_for(|it| is_publication(it, uri) && it["params"]["version"] == version);
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }

    /// Takes publications until one has just these codes.
    pub(crate) fn expect_codes(&mut self, uri: &str, expected: &[&str]) {
        loop {
            let message = self.wait_for(|message| is_publication(message, uri));
            if codes(message["params"]["diagnostics"].as_array().unwrap()) == expected {
                return;
            }
        }
    }

    #[track_caller]
    pub(crate) fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.backlog.iter().position(&is_wanted) {
            return self.backlog.remove(index);
        }
        loop {
            match self.incoming.recv_timeout(TIMEOUT) {
                Ok(message) if is_wanted(&message) => return message,
                Ok(message) => self.backlog.push(message),
                Err(error) => panic!("{error}; the backlog is {:#?}", self.backlog),
            }
        }
    }

    /// Waits for the end of the process, leaving its standard input as it is.
    pub(crate) fn exit_code(&mut self) -> Option<i32> {
        let start = Instant::now();
        while start.elapsed() < TIMEOUT {
            match self.process.try_wait().unwrap() {
                Some(status) => return status.code(),
                None => thread::sleep(Duration::from_millis(5)),
            }
        }
        panic!("the server lives on");
    }

    fn send(&mut self, message: Value) {
        self.send_body(message.to_string().as_bytes());
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub(crate) fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics
        .iter()
        .map(|diagnostic| diagnostic["code"].as_str().unwrap())
        .collect()
}

/// The parameters of a request about a whole document.
pub(crate) fn document(uri: &str) -> Value {
    json!({"textDocument": {"uri": uri}})
}

fn is_publication(message: &Value, uri: &str) -> bool {
    message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == uri
}

fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut headers = input
        .by_ref()
        .lines()
        .map_while(Result::ok)
        .take_while(|line| !line.is_empty());
    let length = headers
        .next()?
        .strip_prefix("Content-Length: ")?
        .parse()
        .ok()?;
    headers.for_each(drop);
    let mut body = vec![0; length];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
