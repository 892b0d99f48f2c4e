//! Wraps tower-lsp's service, to mend what it gets wrong before and after a handler runs.

use std::panic::AssertUnwindSafe;
use std::task::{Context, Poll};

use futures::FutureExt;
use futures::future::{BoxFuture, ready};
use serde_json::Value;
use tower::Service;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ExitedError, LspService};

use super::backend::Backend;
use super::capabilities;
use super::transport::{NOT_A_MESSAGE, NOT_JSON};

pub(super) struct Guarded(pub(super) LspService<Backend>);

impl Service<Request> for Guarded {
    type Response = Option<Response>;
    type Error = ExitedError;
    type Future = BoxFuture<'static, Result<Option<Response>, ExitedError>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), ExitedError>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        let reply = |response| ready(Ok(response)).boxed();
        match request.method() {
            NOT_JSON => reply(Some(Response::from_error(Id::Null, Error::parse_error()))),
            NOT_A_MESSAGE => reply(Some(Response::from_error(
                Id::Null,
                Error::invalid_request(),
            ))),
            // It must not wait in the queue behind the request that it cancels.
            "$/cancelRequest" => {
                let _ = self.0.call(request).now_or_never();
                reply(None)
            }
            // Clients send `null` or `{}` here, which tower-lsp refuses.
            "shutdown" => self.guarded(with_params(request, |_| None)),
            "initialize" => {
                let request = with_params(request, |params| params.map(capabilities::mend_params));
                self.guarded(request)
                    .map(|response| Ok(response?.map(mend_initialize_result)))
                    .boxed()
            }
            _ => self.guarded(request),
        }
    }
}

impl Guarded {
    /// Every request gets a reply, even after a panic or for an unknown `$/` method.
    fn guarded(&mut self, request: Request) -> <Self as Service<Request>>::Future {
        let id = request.id().cloned();
        let handler = AssertUnwindSafe(self.0.call(request)).catch_unwind();
        let reply = handler.map(|outcome| match outcome {
            Ok(Ok(None)) => Ok(id.map(|id| Response::from_error(id, Error::method_not_found()))),
            Ok(response) => response,
            Err(_) => Ok(id.map(|id| Response::from_error(id, Error::internal_error()))),
        });
        reply.boxed()
    }
}

fn with_params(request: Request, change: impl FnOnce(Option<Value>) -> Option<Value>) -> Request {
    let (method, id, params) = request.into_parts();
    let mut builder = Request::build(method);
    if let Some(id) = id {
        builder = builder.id(id);
    }
    if let Some(params) = change(params) {
        builder = builder.params(params);
    }
    builder.finish()
}

fn mend_initialize_result(response: Response) -> Response {
    let (id, result) = response.into_parts();
    Response::from_parts(id, result.map(capabilities::mend_result))
}
