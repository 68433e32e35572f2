//! The task that owns the state and the journal, and the starting of all that surrounds it.

mod board;
mod clock;
mod core;
mod crews;
mod desk;
mod effects;
mod inbox;
mod limits;
mod outbox;
mod post;
pub mod recent;
mod resume;
mod search;
mod self_test;
mod serve;
#[cfg(test)]
mod simulation;
pub mod snapshot;
mod start;
#[cfg(test)]
mod tests;
mod traffic;
pub mod view;

use std::sync::Arc;

use tokio::sync::{mpsc, oneshot, watch};

pub use board::Board;
pub use clock::Clock;
pub use desk::{Answer, Caller, DayFile, Errand};
pub use start::Gateway;

use crate::journal::{Break, Reader};
use crate::site::People;

/// What reaches the gateway's task from anywhere but a link.
#[derive(Debug)]
enum Call {
    Terminal {
        caller: Caller,
        acting_as: Option<String>,
        errand: Errand,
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
    /// What is committed. A slow reader only misses boards; it holds nobody up.
    pub board: watch::Receiver<Arc<Board>>,
    pub journal: Reader,
    pub clock: Clock,
}

impl Handle {
    /// `None` if the gateway stopped first.
    pub async fn ask(
        &self,
        caller: Caller,
        acting_as: Option<String>,
        errand: Errand,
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

    pub fn latest(&self) -> Arc<Board> {
        Arc::clone(&self.board.borrow())
    }

    async fn call(&self, call: Call) {
        // A gateway that has stopped has no more use for it.
        let _ = self.calls.send(call).await;
    }
}
