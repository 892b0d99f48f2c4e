//! The `ocl-lsp` binary: a language server and a checker for OCL.

mod archive;
mod cli;
mod diagram_json;
mod disk;
mod explanation;
mod guard;
mod huge_pages;
mod lines;
mod server;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::thread;

use anstream::AutoStream;
use ocl_ide::STACK_SIZE;
use tracing_subscriber::EnvFilter;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    huge_pages::forbid();
    start_logging();
    let outcome = match thread::Builder::new()
        .stack_size(STACK_SIZE)
        .spawn(cli::run)
    {
        Ok(thread) => thread.join().unwrap_or(cli::Outcome::CouldNotRun),
        Err(error) => cli::complain(format_args!("cannot start a thread: {error}")),
    };
    ExitCode::from(outcome as u8)
}

fn start_logging() {
    if let Ok(filter) = std::env::var("OCL_LOG") {
        let logger = tracing_subscriber::fmt().with_env_filter(EnvFilter::new(filter));
        logger
            .with_writer(|| AutoStream::always(io::stderr()))
            .with_ansi(io::stderr().is_terminal())
            .init();
    }
}
