//! The language server.
//!
//! One thread reads the client's messages and applies edits in order. Requests and diagnostics are
//! computed on snapshots on other threads, and the next edit cancels them.

mod backend;
mod capabilities;
mod config;
mod convert;
mod explanations;
mod handlers;
#[cfg(test)]
mod panic_tests;
mod publisher;
mod service;
mod snapshot;
mod startup;
mod state;
mod transport;
mod unpacked;
mod uris;
mod watcher;

use std::sync::Arc;

use anyhow::Context;
use tower_lsp::LspService;

use self::backend::Backend;
use self::service::Guarded;
use self::state::Server;
use crate::cli::Outcome;

/// Handlers only wait for workers. With few slots, edits would queue behind slow requests.
const CONCURRENT_HANDLERS: usize = 4096;
const MAX_WORKERS: usize = 64;

pub(crate) fn run() -> anyhow::Result<Outcome> {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    builder
        .enable_time()
        .thread_stack_size(crate::STACK_SIZE)
        .max_blocking_threads(MAX_WORKERS);
    let runtime = builder.build().context("cannot start the server")?;
    runtime.block_on(async {
        let (service, socket) = LspService::build(|client| Backend(Arc::new(Server::new(client))))
            .custom_method("ocl/status", Backend::status)
            .custom_method("ocl/diagram", Backend::diagram)
            .custom_method("ocl/find", Backend::find)
            .custom_method("ocl/trace", Backend::trace)
            .finish();
        let server = tower_lsp::Server::new(transport::input()?, tokio::io::stdout(), socket);
        server
            .concurrency_level(CONCURRENT_HANDLERS)
            .serve(Guarded(service))
            .await;
        transport::exit()
    })
}
