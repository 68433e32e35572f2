//! Whether the gateway can do its work.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Mutex;
use tokio::time::{Instant, timeout};

use crate::gateway::{CommittedState, Handle};

const ANSWER_WITHIN: Duration = Duration::from_secs(3);
/// So that no flood of requests can keep the gateway's task busy.
const ANSWER_LASTS: Duration = Duration::from_secs(1);

pub struct Health {
    pub core_answers: bool,
    pub committed: Arc<CommittedState>,
}

pub struct Examiner {
    gateway: Handle,
    last_answer: Mutex<Option<Instant>>,
}

impl Examiner {
    pub fn new(gateway: Handle) -> Self {
        Self { gateway, last_answer: Mutex::default() }
    }

    pub async fn examine(&self) -> Health {
        let answer = async {
            let mut last = self.last_answer.lock().await;
            if last.is_none_or(|at| at.elapsed() > ANSWER_LASTS) {
                super::core_answers(&self.gateway).await;
                *last = Some(Instant::now());
            }
        };
        let core_answers = timeout(ANSWER_WITHIN, answer).await.is_ok();
        Health { core_answers, committed: self.gateway.latest() }
    }

    pub fn journal_entries(&self) -> u64 {
        self.gateway.journal.last_seq()
    }
}

impl Health {
    /// Fixed words and ids only, since anyone who can connect may read them.
    pub fn faults(&self) -> Vec<String> {
        let CommittedState { railway, state, links, store_failed, .. } = &*self.committed;
        let all_down = !links.is_empty() && links.iter().all(|link| !link.up);
        let general = [
            (!self.core_answers, "the core does not answer"),
            (*store_failed, "the store has failed"),
            (all_down, "all links are down"),
        ];
        let suspended = railway.sites.iter().filter(|site| state.site(&site.id).suspended);
        general
            .into_iter()
            .filter(|&(holds, _)| holds)
            .map(|(_, fault)| fault.to_owned())
            .chain(suspended.map(|site| format!("the site {} is suspended", site.id)))
            .collect()
    }
}
