//! Reads the client's frames, and ends the process when the client is done.
//!
//! tower-lsp stops at the first bad frame, and does not stop at `exit`. So it gets only sound frames.

use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use serde_json::Value;
use tokio::io::{AsyncWriteExt, DuplexStream};
use tower_lsp::jsonrpc::{Request, Response};

/// Stand-ins for frames that tower-lsp cannot take.
pub(super) const NOT_JSON: &str = "$/ocl/notJson";
pub(super) const NOT_A_MESSAGE: &str = "$/ocl/notAMessage";

/// Leaves room for the largest file with every character escaped.
const MAX_FRAME_SIZE: u64 = 8 * ocl_ide::MAX_FILE_SIZE as u64;
const MAX_HEADER_SIZE: u64 = 1 << 20;
/// How long the last replies may take.
const GRACE: Duration = Duration::from_millis(500);

static IS_SHUT_DOWN: AtomicBool = AtomicBool::new(false);

/// Ends the process with the code that LSP prescribes.
pub(super) fn exit() -> ! {
    std::process::exit(if IS_SHUT_DOWN.load(Ordering::Relaxed) {
        0
    } else {
        1
    })
}

/// The sound frames of standard input, up to `exit`.
pub(super) fn input() -> io::Result<DuplexStream> {
    let (sender, mut frames) = tokio::sync::mpsc::unbounded_channel();
    thread::Builder::new().spawn(move || {
        let mut stdin = io::stdin().lock();
        while let Some(body) = read_frame(&mut stdin).and_then(sound_body) {
            let _ = sender.send(body);
        }
        drop(sender);
        thread::sleep(GRACE);
        exit()
    })?;
    let (mut writer, reader) = tokio::io::duplex(1 << 20);
    tokio::spawn(async move {
        while let Some(body) = frames.recv().await {
            writer
                .write_all(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes())
                .await?;
            writer.write_all(body.as_bytes()).await?;
        }
        io::Result::Ok(())
    });
    Ok(reader)
}

/// Ends the process once the client's has ended, even if something else keeps standard input open.
#[cfg(unix)]
pub(super) async fn exit_with(client_process: u32) {
    use rustix::process::{Pid, test_kill_process};
    let Some(pid) = i32::try_from(client_process).ok().and_then(Pid::from_raw) else {
        return;
    };
    let is_alive = || test_kill_process(pid) != Err(rustix::io::Errno::SRCH);
    // A process that was never visible lives on another machine or outside this container.
    if is_alive() {
        while is_alive() {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        exit();
    }
}

#[cfg(not(unix))]
pub(super) async fn exit_with(_client_process: u32) {}

/// `None` at the end of the input. A frame with no usable length has an empty body.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let length = read_length(input)?;
    let mut body = Vec::new();
    let read = input.take(length).read_to_end(&mut body).ok()?;
    (read as u64 == length).then_some(body)
}

/// Reads a frame's headers, up to the empty line after them.
fn read_length(input: &mut impl BufRead) -> Option<u64> {
    let mut length = 0;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        let mut limited = input.by_ref().take(MAX_HEADER_SIZE);
        if limited.read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }

        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            return Some(length);
        }
        has_header |= !line.is_empty();

        // After a wrong length, the rest of a body stands before the next header.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = match value.trim().parse() {
                Ok(length) if length <= MAX_FRAME_SIZE => length,
                _ => 0,
            };
        }
    }
}

/// `None` for `exit`.
fn sound_body(body: Vec<u8>) -> Option<String> {
    let stand_in = |method| Some(Request::build(method).finish().to_string());
    let mut body =
        String::from_utf8(body).unwrap_or_else(|it| String::from_utf8_lossy(it.as_bytes()).into());
    let parsed = serde_json::from_str::<Value>(&body).or_else(|_| {
        body = without_lone_surrogates(&body);
        serde_json::from_str(&body)
    });
    let Ok(message) = parsed else {
        return stand_in(NOT_JSON);
    };

    if message.get("method").is_none() {
        let is_response = message.is_object() && serde_json::from_str::<Response>(&body).is_ok();
        return if is_response {
            Some(body)
        } else {
            stand_in(NOT_A_MESSAGE)
        };
    }

    let Ok(request) = serde_json::from_str::<Request>(&body) else {
        return stand_in(NOT_A_MESSAGE);
    };
    IS_SHUT_DOWN.fetch_or(request.method() == "shutdown", Ordering::Relaxed);
    (request.method() != "exit").then_some(body)
}

/// A JavaScript string may hold half an emoji. Dropping that edit would put the texts out of step.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut result = String::new();
    let mut rest = json;
    while let Some(backslash) = rest.find('\\') {
        let (before, escape) = rest.split_at(backslash);
        let (length, is_lone) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, false),
            (Some(0xD800..=0xDFFF), _) => (6, true),
            _ => (escape.ceil_char_boundary(2), false),
        };

        result.push_str(before);
        if is_lone {
            result.push_str("\\ufffd");
        } else {
            result.push_str(&escape[..length]);
        }
        rest = &escape[length..];
    }
    result + rest
}
