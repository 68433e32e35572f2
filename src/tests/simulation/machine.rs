//! The computer that the gateway runs on: its disk, its clock, and the process while there is one.

use std::sync::Arc;

use jiff::{SignedDuration, Timestamp};
use tempfile::TempDir;
use tokio::sync::{mpsc, watch};

use super::network::LINKS;
use super::stage::Stage;
use crate::daemon::resume::start_core;
use crate::gateway::{Clock, CommittedState, Core, Outbox};
use crate::journal::{Journal, Recovered};
use crate::links::port::Outgoing;
use crate::site::{Medium, Railway};

pub struct Machine {
    pub process: Option<Process>,
    /// Rises at each death, so that what was meant for an earlier process can be told.
    pub run: u64,
    pub clock_error: SignedDuration,
    hands: watch::Sender<(Timestamp, SignedDuration)>,
    folder: TempDir,
}

pub struct Process {
    pub core: Core,
    links: [mpsc::Receiver<Outgoing>; LINKS.len()],
}

impl Machine {
    pub fn new() -> Self {
        // Each commit waits for its whole file system, which on a busy disk takes far too long.
        let in_memory = std::env::var_os("TMPDIR").is_none().then(|| TempDir::new_in("/dev/shm"));
        Self {
            process: None,
            run: 0,
            clock_error: SignedDuration::ZERO,
            hands: watch::Sender::default(),
            folder: in_memory.and_then(Result::ok).unwrap_or_else(|| TempDir::new().unwrap()),
        }
    }

    pub fn keep_time(&self, stage: &Stage) {
        self.hands.send_replace((stage.now + self.clock_error, stage.elapsed()));
    }

    pub fn wall(&self) -> Timestamp {
        self.hands.borrow().0
    }

    pub fn open_store(&self) -> (Journal, Recovered) {
        let mut journal = Journal::open(self.folder.path()).unwrap();
        let recovered = journal.recover().unwrap();
        (journal, recovered)
    }

    pub fn start(&mut self, railway: Railway, store: (Journal, Recovered), secret: [u8; 32]) {
        let mut outbox = Outbox::default();
        let links = LINKS.map(|name| outbox.add_link(name, Medium::Sms, None));
        let clock = Clock::simulated(self.hands.subscribe());
        let core = start_core(railway, store.0, store.1, outbox, clock, secret).unwrap();
        self.process = Some(Process { core, links });
    }

    /// Whatever is staged, and whatever is only in memory, is lost.
    pub fn kill(&mut self) {
        self.process = None;
        self.run += 1;
    }

    pub fn until_due(&self) -> Option<SignedDuration> {
        Some(self.process.as_ref()?.core.until_due()?.try_into().unwrap())
    }

    /// What a dashboard shows.
    pub fn committed(&self) -> Option<Arc<CommittedState>> {
        Some(self.process.as_ref()?.core.latest())
    }
}

impl Process {
    /// What has been given to the links, and to which.
    pub fn take_outgoing(&mut self) -> Vec<(usize, Outgoing)> {
        let links = self.links.iter_mut().enumerate();
        links.filter_map(|(link, outgoing)| Some((link, outgoing.try_recv().ok()?))).collect()
    }
}
