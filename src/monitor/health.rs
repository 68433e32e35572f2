//! Whether the gateway can do its work.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::Mutex;
use tokio::time::{Instant, timeout};

use crate::gateway::{CommittedState, Handle};

const ANSWER_WITHIN: Duration = Duration::from_secs(3);
/// An answer is reused for this long, so that no flood of requests can keep the gateway's task busy.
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
    /// The faults are fixed words and ids only, since anyone who can connect may read them.
    pub fn faults(&self) -> Vec<String> {
        let CommittedState { railway, state, links, store_failed, .. } = &*self.committed;
        let mut faults = Vec::new();
        if !self.core_answers {
            faults.push("the core does not answer".to_owned());
        }
        if *store_failed {
            faults.push("the store has failed".to_owned());
        }
        if !links.is_empty() && links.iter().all(|link| !link.up) {
            faults.push("all links are down".to_owned());
        }
        for site in &railway.sites {
            if state.site(&site.id).suspended {
                faults.push(format!("the site {} is suspended", site.id));
            }
        }
        faults
    }
}
