//! The task that owns the state and the journal, and the starting of all that surrounds it.

mod clock;
mod committed;
mod core;
mod crews;
mod inbox;
mod limits;
mod link_events;
mod outbox;
mod preview;
pub mod recent;
mod resume;
mod routing;
mod search;
mod self_test;
mod serve;
#[cfg(test)]
mod simulation;
pub mod snapshot;
mod start;
mod terminal_input;
#[cfg(test)]
mod tests;
pub mod train_graph;
pub mod view;

use std::sync::Arc;

use tokio::sync::{mpsc, oneshot, watch};

pub use clock::Clock;
pub use committed::CommittedState;
pub use start::Gateway;
pub use terminal_input::{Answer, Caller, DayFile, TerminalRequest};

use crate::journal::{Break, Reader};
use crate::site::People;

/// What reaches the gateway's task from anywhere but a link.
#[derive(Debug)]
enum Call {
    Terminal {
        caller: Caller,
        acting_as: Option<String>,
        errand: TerminalRequest,
        answer: oneshot::Sender<Answer>,
    },
    People(People),
    JournalBroken(Break),
    /// Answered with its batch, which begins only once the one before is filed.
    CatchUp(oneshot::Sender<()>),
    Stop,
}

/// How terminals reach a running gateway.
#[derive(Clone)]
pub struct Handle {
    calls: mpsc::Sender<Call>,
    /// What is committed. A slow reader only misses commits; it holds nobody up.
    pub committed: watch::Receiver<Arc<CommittedState>>,
    pub journal: Reader,
    pub clock: Clock,
}

impl Handle {
    /// `None` if the gateway stopped first.
    pub async fn ask(
        &self,
        caller: Caller,
        acting_as: Option<String>,
        errand: TerminalRequest,
    ) -> Option<Answer> {
        let (answer, answered) = oneshot::channel();
        self.call(Call::Terminal { caller, acting_as, errand, answer }).await;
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

    pub fn latest(&self) -> Arc<CommittedState> {
        Arc::clone(&self.committed.borrow())
    }

    async fn call(&self, call: Call) {
        // A gateway that has stopped has no more use for it.
        let _ = self.calls.send(call).await;
    }
}
