//! A panic costs one reply. The server runs in this process, on a disk that panics.

use std::sync::atomic::{AtomicI64, Ordering};

use serde_json::{Value, json};
use tower::Service;
use tower_lsp::jsonrpc::{Request, Result};
use tower_lsp::lsp_types::Url;

use super::*;
use crate::guard::faulty;

async fn ask(service: &mut Guarded, method: &'static str, params: Option<Value>) -> Value {
    static NEXT_ID: AtomicI64 = AtomicI64::new(0);
    let mut request = Request::build(method).id(NEXT_ID.fetch_add(1, Ordering::Relaxed));
    if let Some(params) = params {
        request = request.params(params);
    }
    json!(service.call(request.finish()).await.unwrap())
}

fn place_in(name: &str) -> Option<Value> {
    let uri = Url::from_file_path(faulty::path(name)).unwrap();
    Some(json!({"textDocument": {"uri": uri}, "position": {"line": 0, "character": 0}}))
}

async fn panicking_handler(_: &Backend) -> Result<()> {
    panic!("a bug in a handler")
}

#[tokio::test]
async fn the_server_goes_on_after_a_panic() {
    let builder = LspService::build(|client| {
        let server = Server::new(client);
        server.state.lock().host = faulty::host();
        Backend(Arc::new(server))
    });
    let service = &mut Guarded(
        builder
            .custom_method("test/panic", panicking_handler)
            .finish()
            .0,
    );
    ask(service, "initialize", Some(json!({"capabilities": {}}))).await;

    assert_eq!(
        ask(service, "test/panic", None).await["error"]["code"],
        -32603
    );
    assert_eq!(
        ask(service, "textDocument/hover", place_in(faulty::BAD)).await["error"]["code"],
        -32603
    );
    for (name, code) in [
        (faulty::IMPORTS_BAD, "internal-error"),
        (faulty::GOOD, "syntax-error"),
    ] {
        let reply = ask(service, "textDocument/diagnostic", place_in(name)).await;
        assert_eq!(reply["result"]["items"][0]["code"], code, "{reply}");
    }
}
