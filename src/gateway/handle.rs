//! How terminals and the daemon reach a running gateway.

use std::sync::Arc;

use tokio::sync::{mpsc, oneshot, watch};

use super::call::{Answer, Call, TerminalRequest};
use super::caller::Caller;
use super::clock::Clock;
use super::committed::CommittedState;
use super::core::Core;
use crate::journal::{Break, Reader};
use crate::site::People;

#[derive(Clone)]
pub struct Handle {
    calls: mpsc::Sender<Call>,
    /// What is committed. A slow reader only misses commits; it holds nobody up.
    pub committed: watch::Receiver<Arc<CommittedState>>,
    pub journal: Reader,
    pub clock: Clock,
}

impl Handle {
    pub fn new(core: &Core, calls: mpsc::Sender<Call>, clock: Clock) -> Self {
        Self { calls, committed: core.subscribe(), journal: core.reader(), clock }
    }

    /// The result is `None` if the gateway stopped first.
    pub async fn ask(
        &self,
        caller: Caller,
        acting_as: Option<String>,
        request: TerminalRequest,
    ) -> Option<Answer> {
        let (answer, answered) = oneshot::channel();
        self.call(Call::Terminal { caller, acting_as, request, answer }).await;
        answered.await.ok()
    }

    pub async fn replace_people(&self, people: People) {
        self.call(Call::People(people)).await;
    }

    /// Waits until what is due has been done, and whatever has been answered can be read back.
    pub async fn catch_up(&self) {
        let (done, caught_up) = oneshot::channel();
        self.call(Call::CatchUp(done)).await;
        // A gateway that has stopped has nothing more to write.
        let _ = caught_up.await;
    }

    pub async fn stop(&self) {
        self.call(Call::Stop).await;
    }

    /// Blocks its thread, so it is not for a task.
    pub fn report_break(&self, found: Break) {
        // A gateway that has stopped finds the break again at its next start.
        let _ = self.calls.blocking_send(Call::JournalBroken(found));
    }

    pub fn latest(&self) -> Arc<CommittedState> {
        Arc::clone(&self.committed.borrow())
    }

    async fn call(&self, call: Call) {
        // A gateway that has stopped has no more use for it.
        let _ = self.calls.send(call).await;
    }
}
