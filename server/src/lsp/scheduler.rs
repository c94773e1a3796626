//! Analyses each snapshot off the runtime, and publishes what it finds.

use std::sync::{Arc, PoisonError};
use std::time::Duration;

use memsyn_core::budget::{Budget, Outcome, Stop};
use memsyn_core::report::{Analysis, Detail, stopped};
use tokio::task::spawn_blocking;
use tokio::time::{sleep, timeout};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{self as lsp, notification, request};

use super::abilities::Abilities;
use super::documents::{Snapshot, Stage};
use super::to_proto;
use crate::ide::regions;

/// An analysis that ends within this time publishes once, without a flicker.
const AT_ONCE: Duration = Duration::from_millis(25);
/// After this long, old diagnostics are taken down and progress is shown.
const SLOW: Duration = Duration::from_millis(400);
/// The pause in typing after which regions are prepared unasked.
const IDLE: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub struct Scheduler {
    pub client: Client,
    pub abilities: Abilities,
}

impl Scheduler {
    pub async fn analyse(self, snapshot: Arc<Snapshot>) {
        let own = snapshot.clone();
        let mut work = spawn_blocking(move || {
            let mut cache = own.history.cache.lock().unwrap_or_else(PoisonError::into_inner);
            own.budget.spend(0)?;
            Analysis::new(own.document(), &mut cache, &own.budget).map(Arc::new)
        });
        let mut done = timeout(AT_ONCE, &mut work).await;
        if done.is_err() {
            self.publish_reading(&snapshot, false).await;
            done = timeout(SLOW, &mut work).await;
        }
        let done = match done {
            Ok(done) => done,
            Err(_) => {
                self.publish_reading(&snapshot, true).await;
                self.with_progress("Deciding", &snapshot.budget, work).await
            }
        };
        let analysis = match done {
            Ok(Ok(analysis)) if !snapshot.is_stale() => analysis,
            Ok(_) => return,
            Err(panic) => {
                snapshot.stage.send_replace(Stage::Abandoned);
                return self
                    .client
                    .show_message(
                        lsp::MessageType::ERROR,
                        format!("memsyn failed on this text, which is a bug: {panic}"),
                    )
                    .await;
            }
        };
        snapshot.stage.send_replace(Stage::Decided(analysis.clone()));
        self.publish(&snapshot, &analysis).await;

        let _ = timeout(IDLE, snapshot.hurry.notified()).await;
        let (own, examined) = (snapshot.clone(), analysis.clone());
        if let Ok(Ok(true)) = spawn_blocking(move || regions::examine(&examined, &own.budget)).await
        {
            // The rules that never fire can now be greyed out.
            self.publish(&snapshot, &analysis).await;
            let (scheduler, can) = (self.clone(), self.abilities.refreshes_diagnostics);
            tokio::spawn(async move {
                scheduler.refresh_if::<request::WorkspaceDiagnosticRefresh>(can).await
            });
        }
        let (own, prepared) = (snapshot.clone(), analysis.clone());
        let prepare = move || regions::prepare(&prepared, &own.budget);
        if !snapshot.is_stale()
            && let Ok(Err(bug @ Stop::Internal(_))) = spawn_blocking(prepare).await
        {
            self.client.show_message(lsp::MessageType::ERROR, stopped(&bug)).await;
        }
        if !snapshot.is_stale() {
            let mut known =
                (0..analysis.checks.len()).filter_map(|it| regions::Regions::of(&analysis, it));
            if known.any(|it| !it.spec.runs.list.is_empty()) {
                *snapshot.history.with_runs.lock().unwrap_or_else(PoisonError::into_inner) =
                    Some(analysis.clone());
            }
            snapshot.stage.send_replace(Stage::Prepared(analysis));
        }
    }

    /// Publishes the errors that need no solving: if there are any, or else only to take old ones down.
    async fn publish_reading(&self, snapshot: &Arc<Snapshot>, only_to_clear: bool) {
        let own = snapshot.clone();
        let Ok(Some(document)) =
            spawn_blocking(move || (!own.is_stale()).then(|| own.document())).await
        else {
            return;
        };
        let has_errors = document
            .blocks
            .iter()
            .flat_map(|it| &it.diagnostics)
            .chain(&document.diagnostics)
            .any(|it| it.code.is_error());
        if if only_to_clear {
            !has_errors && *snapshot.history.is_marked.lock().await
        } else {
            has_errors
        } {
            self.publish(snapshot, &Arc::new(Analysis::unsolved(document))).await;
        }
    }

    async fn publish(&self, snapshot: &Arc<Snapshot>, analysis: &Arc<Analysis>) {
        if self.abilities.pulls_diagnostics {
            return;
        }
        let Ok(diagnostics) = self.diagnostics(snapshot, analysis).await else { return };
        let mut is_marked = snapshot.history.is_marked.lock().await;
        if !snapshot.is_stale() {
            *is_marked = !diagnostics.is_empty();
            self.client
                .publish_diagnostics(snapshot.uri.clone(), diagnostics, Some(snapshot.version))
                .await;
        }
    }

    pub async fn diagnostics(
        &self,
        snapshot: &Arc<Snapshot>,
        analysis: &Arc<Analysis>,
    ) -> Result<Vec<lsp::Diagnostic>> {
        let (snapshot, analysis, abilities) = (snapshot.clone(), analysis.clone(), self.abilities);
        off_runtime(move || {
            analysis
                .diagnostics(Detail::Digest)
                .iter()
                .map(|(_, it)| to_proto::diagnostic(&snapshot, it, &abilities))
                .collect()
        })
        .await
    }

    pub async fn clear(&self, closed: &Snapshot) {
        if !self.abilities.pulls_diagnostics {
            let _turn = closed.history.is_marked.lock().await;
            self.client.publish_diagnostics(closed.uri.clone(), Vec::new(), None).await;
        }
    }

    /// Sends a request to the client. It is awaited by a task of its own, which no cancellation
    /// drops: tower-lsp panics on a reply that nobody waits for.
    pub async fn ask<R: request::Request<Params: Send, Result: Send> + 'static>(
        &self,
        params: R::Params,
    ) -> Result<R::Result> {
        let client = self.client.clone();
        let asking = tokio::spawn(async move { client.send_request::<R>(params).await });
        asking.await.map_err(|_| Error::internal_error())?
    }

    /// Tells the client that results have changed without an edit.
    pub async fn refresh(&self) {
        let abilities = self.abilities;
        tokio::join!(
            self.refresh_if::<request::WorkspaceDiagnosticRefresh>(abilities.refreshes_diagnostics),
            self.refresh_if::<request::CodeLensRefresh>(abilities.refreshes_lenses),
            self.refresh_if::<request::InlayHintRefreshRequest>(abilities.refreshes_hints),
        );
    }

    async fn refresh_if<R: request::Request<Params = (), Result = ()> + 'static>(&self, can: bool) {
        if can {
            let _ = self.ask::<R>(()).await;
        }
    }

    /// Shows progress until `work` ends or is dropped, if the client can.
    pub async fn with_progress<T>(
        &self,
        title: &'static str,
        budget: &Budget,
        work: impl Future<Output = T>,
    ) -> T {
        let (_running, ended) = tokio::sync::oneshot::channel::<()>();
        if self.abilities.progress {
            tokio::spawn(report_progress(self.client.clone(), title, budget.clone(), ended));
        }
        work.await
    }

    /// Runs work for a request. Cancelling the request or editing the document stops it.
    pub async fn work<T: Send + 'static>(
        &self,
        snapshot: &Snapshot,
        title: &'static str,
        work: impl FnOnce(&Budget) -> Outcome<T> + Send + 'static,
    ) -> Result<T> {
        struct CancelOnDrop(Budget);
        impl Drop for CancelOnDrop {
            fn drop(&mut self) {
                self.0.cancel();
            }
        }
        let guard = CancelOnDrop(snapshot.budget.child());
        let budget = guard.0.clone();
        let mut running = Box::pin(off_runtime(move || work(&budget)));
        let done = match timeout(SLOW, &mut running).await {
            Ok(done) => done,
            Err(_) => self.with_progress(title, &guard.0, running).await,
        };
        match done? {
            Ok(value) if !snapshot.is_stale() => Ok(value),
            Ok(_) | Err(Stop::Cancelled) => Err(modified()),
            Err(stop) => Err(failed(stopped(&stop))),
        }
    }
}

async fn report_progress(
    client: Client,
    title: &'static str,
    budget: Budget,
    mut ended: tokio::sync::oneshot::Receiver<()>,
) {
    let token = lsp::NumberOrString::String(format!("memsyn/{}", client.next_request_id()));
    if client
        .send_request::<request::WorkDoneProgressCreate>(lsp::WorkDoneProgressCreateParams {
            token: token.clone(),
        })
        .await
        .is_err()
    {
        return;
    }
    let send = |progress| {
        client.send_notification::<notification::Progress>(lsp::ProgressParams {
            token: token.clone(),
            value: lsp::ProgressParamsValue::WorkDone(progress),
        })
    };
    send(lsp::WorkDoneProgress::Begin(lsp::WorkDoneProgressBegin {
        title: format!("memsyn: {title}"),
        ..Default::default()
    }))
    .await;
    loop {
        tokio::select! {
            _ = &mut ended => break,
            () = sleep(SLOW) => {
                send(lsp::WorkDoneProgress::Report(lsp::WorkDoneProgressReport { message: Some(budget.progress()), ..Default::default() })).await;
            }
        }
    }
    send(lsp::WorkDoneProgress::End(Default::default())).await;
}

/// A panic fails the one request.
pub async fn off_runtime<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    spawn_blocking(work).await.map_err(|_| Error::internal_error())
}

pub fn modified() -> Error {
    Error::new(ErrorCode::ContentModified)
}

/// The protocol's `RequestFailed`, which clients show to the user.
pub fn failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into(), data: None }
}
