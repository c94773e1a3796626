//! Runs a tower-lsp service in place of its own `Server`, which ends on malformed input or a panic,
//! outlives `exit`, and lets four slow requests hold back every edit.

use std::io::{BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, mpsc};

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::{framing, uris};

/// `textDocument/codeAction` is handled under this name, as tower-lsp fixes the type of its answer.
pub const CODE_ACTION: &str = "memsyn/codeAction";

enum Outgoing {
    Message(Vec<u8>),
    /// Answered once everything before it has been written.
    Flush(tokio::sync::oneshot::Sender<()>),
}

#[derive(Clone)]
struct Outbox(mpsc::Sender<Outgoing>);

impl Outbox {
    fn new(mut output: impl Write + Send + 'static) -> Self {
        let (sender, queue) = mpsc::channel();
        std::thread::spawn(move || {
            for outgoing in queue {
                match outgoing {
                    // A client that has stopped reading will close our input too.
                    Outgoing::Message(body) => _ = framing::write(&mut output, &body),
                    Outgoing::Flush(done) => _ = done.send(()),
                }
            }
        });
        Self(sender)
    }

    fn send(&self, message: &impl Serialize) {
        if let Ok(body) = serde_json::to_string(message) {
            let _ = self.0.send(Outgoing::Message(uris::unwrap(body).into_bytes()));
        }
    }

    async fn flush(&self) {
        let (done, flushed) = tokio::sync::oneshot::channel();
        let _ = self.0.send(Outgoing::Flush(done));
        let _ = tokio::time::timeout(std::time::Duration::from_millis(500), flushed).await;
    }
}

/// Returns the exit status: 0 after a `shutdown` that succeeded, else 1.
pub async fn run<S: LanguageServer>(
    mut service: LspService<S>,
    socket: ClientSocket,
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> i32 {
    let (outbox, (mut requests, mut responses)) = (Outbox::new(output), socket.split());
    let relay = outbox.clone();
    tokio::spawn(async move {
        while let Some(request) = requests.next().await {
            // tower-lsp writes `null` for no parameters, which JSON-RPC does not allow.
            match (request.params(), request.id()) {
                (Some(Value::Null), Some(id)) => {
                    relay.send(&Request::build(request.method().to_owned()).id(id.clone()).finish())
                }
                _ => relay.send(&request),
            }
        }
    });
    let (sender, mut inbox) = tokio::sync::mpsc::channel(64);
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, input);
        while framing::read(&mut input).is_some_and(|message| sender.blocking_send(message).is_ok())
        {
        }
    });

    let is_shut_down = Arc::new(AtomicBool::new(false));
    while let Some(message) = inbox.recv().await {
        let request = match message.map(classify) {
            Ok(Ok(Incoming::Request(request))) => request,
            Ok(Ok(Incoming::Response(response))) => {
                let _ = responses.send(response).await;
                continue;
            }
            Ok(Err(id)) => {
                outbox.send(&Response::from_error(id, Error::invalid_request()));
                continue;
            }
            Err(cause) => {
                outbox.send(&Response::from_error(
                    Id::Null,
                    Error { message: cause.into(), ..Error::parse_error() },
                ));
                continue;
            }
        };
        if request.method() == "exit"
            || std::future::poll_fn(|context| service.poll_ready(context)).await.is_err()
        {
            break;
        }
        let shutdown = (request.method() == "shutdown").then(|| is_shut_down.clone());
        let (id, outbox) = (request.id().cloned(), outbox.clone());
        let mut handling =
            Box::pin(AssertUnwindSafe(service.call(request)).catch_unwind().map(move |outcome| {
                match (outcome, id) {
                    (Ok(Ok(Some(response))), _) => {
                        shutdown.filter(|_| response.is_ok()).inspect(|it| it.store(true, Relaxed));
                        outbox.send(&response)
                    }
                    // tower-lsp leaves an unknown `$/` request unanswered.
                    (Ok(Ok(None)), Some(id)) => {
                        outbox.send(&Response::from_error(id, Error::method_not_found()))
                    }
                    (Err(_), Some(id)) => {
                        outbox.send(&Response::from_error(id, Error::internal_error()))
                    }
                    _ => {}
                }
            }));
        // Each handler runs to its first `await` before the next message is looked at. That is where
        // edits are applied and snapshots taken, so they happen in the client's order.
        if (&mut handling).now_or_never().is_none() {
            tokio::spawn(handling);
        }
    }
    outbox.flush().await;
    i32::from(!is_shut_down.load(Relaxed))
}

enum Incoming {
    Request(Request),
    Response(Response),
}

/// The error is the id to complain under.
fn classify(mut message: Value) -> Result<Incoming, Id> {
    let id = message
        .get("id")
        .and_then(|id| serde_json::from_value(id.clone()).ok())
        .unwrap_or(Id::Null);
    let Some(fields) = message.as_object_mut() else { return Err(id) };
    match fields.get("method").and_then(Value::as_str) {
        None => return serde_json::from_value(message).map(Incoming::Response).map_err(|_| id),
        // Clients send `null` or `{}` where the protocol has no parameters.
        Some("shutdown") => _ = fields.remove("params"),
        // The typed capabilities refuse values that they do not know, and misspell a field. So they
        // travel as they came, and nothing that we do not read can fail the request.
        Some("initialize") => {
            if let Some(params) = fields.get_mut("params").filter(|it| it.is_object()) {
                *params = json!({
                    "capabilities": {"experimental": params["capabilities"]},
                    "initializationOptions": params["initializationOptions"],
                });
            }
        }
        Some("textDocument/codeAction") => fields["method"] = CODE_ACTION.into(),
        Some(_) => {}
    }
    fields.get_mut("params").into_iter().for_each(uris::wrap);
    serde_json::from_value(message).map(Incoming::Request).map_err(|_| id)
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use tower_lsp::jsonrpc::Result;
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult};

    use super::*;

    struct Faulty;

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn shutdown(&self) -> Result<()> {
            Ok(())
        }
    }

    impl Faulty {
        async fn fail(&self) -> Result<()> {
            panic!("on purpose")
        }
    }

    #[tokio::test]
    async fn a_panic_fails_only_its_request() {
        let ((input, mut client), (answers, output)) =
            (std::io::pipe().unwrap(), std::io::pipe().unwrap());
        for message in [
            json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}),
            json!({"jsonrpc": "2.0", "id": 2, "method": "fail"}),
            json!({"jsonrpc": "2.0", "id": 3, "method": "shutdown"}),
            json!({"jsonrpc": "2.0", "method": "exit"}),
        ] {
            framing::write(&mut client, message.to_string().as_bytes()).unwrap();
        }
        client.flush().unwrap();
        let (service, socket) =
            LspService::build(|_| Faulty).custom_method("fail", Faulty::fail).finish();
        assert_eq!(run(service, socket, input, output).await, 0);
        let mut answers = BufReader::new(answers);
        let answers: Vec<Value> =
            (0..3).map(|_| framing::read(&mut answers).unwrap().unwrap()).collect();
        assert_eq!(answers[1]["error"]["code"], -32603);
        assert_eq!(answers[2], json!({"jsonrpc": "2.0", "id": 3, "result": null}));
    }
}
