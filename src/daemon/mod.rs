//! Starting and stopping the gateway with all that surrounds it: the store first, then the links
//! and the terminals.

mod error;
mod links;
pub mod resume;

use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;

use error::StartError;
use links::Links;

use crate::config::Config;
use crate::control;
use crate::gateway::{self, Clock, Handle, Outbox, Queues};
use crate::journal::{Journal, RunMark};
use crate::site::Railway;

const QUEUE_LENGTH: usize = 1024;
const READINGS_QUEUED: usize = 16_384;

/// A running gateway, with its links and its control socket. It needs tokio's multi-threaded runtime.
pub struct Daemon {
    pub handle: Handle,
    pub broker_port: Option<u16>,
    core_ended: oneshot::Receiver<()>,
    tasks: JoinSet<()>,
}

impl Daemon {
    pub async fn start(
        config: &Config,
        railway: Railway,
        clock: Clock,
    ) -> Result<Self, StartError> {
        let mut journal = Journal::open(&config.data_dir())?;
        let mark = RunMark(config.mark());
        let recovered = resume::recover(&mut journal, &mark, &clock)?;
        resume::require_held_sections(&railway, &recovered.state)?;
        let unverified = recovered.unverified;

        // Whatever else can fail comes before the first write, which each new try would repeat.
        let (events, event_queue) = mpsc::channel(QUEUE_LENGTH);
        let (mut outbox, mut tasks) = (Outbox::default(), JoinSet::new());
        let links = Links::prepare(config, &railway.sites, &mut outbox, events, &mut tasks).await?;
        let socket = control::Listener::bind(&config.socket())
            .map_err(|error| StartError::Socket(config.socket(), error))?;
        let mut secret = [0; 32];
        getrandom::fill(&mut secret).map_err(StartError::NoEntropy)?;

        let core = resume::start_core(railway, journal, recovered, outbox, clock.clone(), secret)?;
        let (calls, call_queue) = mpsc::channel(QUEUE_LENGTH);
        let handle = Handle::new(&core, calls, clock);
        resume::leave_mark(&mark, &handle);

        let (readings, reading_queue) = mpsc::channel(READINGS_QUEUED);
        let broker_port = links.broker_port();
        tasks.spawn(socket.serve(handle.clone()));
        links.spawn(&mut tasks, readings, &handle);
        resume::verify_in_background(handle.clone(), unverified);
        let queues =
            Queues { readings: reading_queue, link_events: event_queue, calls: call_queue };
        let core_ended = gateway::spawn(core, queues).map_err(StartError::Thread)?;
        Ok(Self { handle, broker_port, core_ended, tasks })
    }

    /// Resolves only if the gateway's task has died, which must end the process.
    pub async fn died(&mut self) {
        let _ = (&mut self.core_ended).await;
    }

    pub async fn stop(mut self) {
        self.handle.stop().await;
        self.died().await;
        self.tasks.shutdown().await;
    }
}
