//! Starting and stopping: the store first, then the links and the terminals.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;

use tokio::sync::{mpsc, oneshot};
use tokio::task::JoinSet;

use super::core::Core;
use super::outbox::Outbox;
use super::resume::{require_held_sections, verify_in_background};
use super::self_test::SelfTest;
use super::{Call, Clock, Handle, serve};
use crate::config::{Broker, Config, Driver};
use crate::input::Problems;
use crate::journal::{Doubt, Journal, RunMark, StoreError};
use crate::links::port::Port;
use crate::links::{mqtt, radio, sms, terminal};
use crate::rules::PermitNumber;
use crate::site::{Medium, PersonId, Railway, SectionId, SiteId};

const QUEUE_LENGTH: usize = 1024;
const READINGS_QUEUED: usize = 16_384;

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(
        "{permit} of {holder} holds the section `{section}` at {site}, which the configuration has \
         dropped or changed. Put it back until the permit has ended"
    )]
    SectionDropped { permit: PermitNumber, holder: PersonId, section: SectionId, site: SiteId },
    #[error("the control socket {0} cannot be made: {1}. Check that folder, or set `socket`")]
    Socket(PathBuf, io::Error),
    #[error(transparent)]
    Config(#[from] Problems),
    #[error(transparent)]
    Broker(anyhow::Error),
    #[error("the system gives no random numbers, so no code can be made: {0}")]
    NoEntropy(getrandom::Error),
    #[error("no thread can be started: {0}. Check the limits on tasks and memory")]
    Thread(io::Error),
}

/// A running gateway. It needs tokio's multi-threaded runtime.
pub struct Gateway {
    pub handle: Handle,
    pub broker_port: Option<u16>,
    core: oneshot::Receiver<()>,
    links: JoinSet<()>,
}

impl Gateway {
    pub async fn start(
        config: &Config,
        railway: Railway,
        clock: Clock,
    ) -> Result<Self, StartError> {
        let mut journal = Journal::open(&config.data_dir())?;
        let mut recovered = journal.recover()?;
        let mark = RunMark(config.mark());
        // A break or a restore brings all that a lost store would, and a failed write does not.
        if matches!(recovered.doubt, None | Some(Doubt::FailedWrite)) {
            recovered.doubt = mark.doubt(&journal.reader(), clock.wall()).or(recovered.doubt);
        }
        require_held_sections(&railway, &recovered.state)?;
        let unverified = recovered.unverified;

        let (events, link_events) = mpsc::channel(QUEUE_LENGTH);
        let mut outbox = Outbox::default();
        let mut port = |name: &str, medium, self_test| Port {
            name: name.to_owned(),
            outgoing: outbox.add_link(name, medium, self_test),
            events: events.clone(),
        };
        let mut drivers = Vec::new();
        for device in config.devices()? {
            let self_test = device
                .self_test
                .map(|test| SelfTest::new(test.number.to_string(), test.every, test.within));
            drivers.push((port(&device.name, device.driver.medium(), self_test), device.driver));
        }
        let feeds = config.feeds(&railway.sites)?;
        let (readings, reading_queue) = mpsc::channel(READINGS_QUEUED);

        // Whatever else can fail comes before the first write, which each new try would repeat.
        let mut links = JoinSet::new();
        let remote = match config.broker()? {
            Some(Broker::Remote(remote)) => Some(remote),
            Some(Broker::BuiltIn(address)) => {
                Some(start_broker(address, config, &mut links).await?)
            }
            None => None,
        };
        let broker_port = remote.as_ref().map(|remote| remote.port);
        let field = remote.map(|remote| (remote, port(mqtt::NAME, Medium::Cab, None)));
        let socket = terminal::Listener::bind(&config.socket())
            .map_err(|e| StartError::Socket(config.socket(), e))?;
        let mut secret = [0; 32];
        getrandom::fill(&mut secret).map_err(StartError::NoEntropy)?;

        let core = Core::resume(railway, journal, recovered, outbox, clock.clone(), secret)?;
        if let Err(error) = mark.leave(&core.journal.reader(), clock.wall(), core.state.last.permit)
        {
            tracing::warn!(
                "{} cannot be written: {error}. A lost data folder would go unnoticed. \
                 Set `mark` to a file that the gateway may write, outside that folder",
                mark.0.display()
            );
        }
        let (calls, call_queue) = mpsc::channel(QUEUE_LENGTH);
        let handle = Handle {
            calls,
            committed: core.committed.subscribe(),
            journal: core.journal.reader(),
            clock,
        };

        links.spawn(socket.serve(handle.clone()));
        for (port, driver) in drivers {
            match driver {
                Driver::Sms(settings) => links.spawn(sms::run(settings, port)),
                Driver::Tetra(settings) => links.spawn(radio::tetra::run(settings, port)),
                Driver::Kiss(settings) => links.spawn(radio::kiss::run(settings, port)),
            };
        }
        if let Some((remote, port)) = field {
            let (trusts, committed) = (config.trusts_units(), handle.committed.clone());
            links.spawn(mqtt::Link::new(remote, trusts, feeds, port, readings, committed).run());
        }
        verify_in_background(handle.clone(), unverified);
        Ok(Self {
            handle,
            core: serve::start(core, call_queue, link_events, reading_queue)
                .map_err(StartError::Thread)?,
            links,
            broker_port,
        })
    }

    /// Resolves only if the gateway's task has died, which must end the process.
    pub async fn died(&mut self) {
        let _ = (&mut self.core).await;
    }

    pub async fn stop(mut self) {
        self.handle.call(Call::Stop).await;
        self.died().await;
        self.links.shutdown().await;
    }
}

#[cfg(feature = "broker")]
async fn start_broker(
    address: SocketAddr,
    config: &Config,
    links: &mut JoinSet<()>,
) -> Result<mqtt::Remote, StartError> {
    let broker = crate::links::broker::Broker::start(address, config.units_file())
        .await
        .map_err(StartError::Broker)?;
    let (address, login) = (broker.address(), Some(broker.gateway_login()));
    links.spawn(async move {
        let _running = broker;
        std::future::pending().await
    });
    let host = match address {
        _ if address.ip().is_unspecified() => "localhost".to_owned(),
        SocketAddr::V4(address) => address.ip().to_string(),
        SocketAddr::V6(address) => format!("[{}]", address.ip()),
    };
    Ok(mqtt::Remote {
        host,
        port: address.port(),
        client_id: "lineclear".into(),
        login,
        certificates: None,
    })
}

#[cfg(not(feature = "broker"))]
async fn start_broker(
    _: SocketAddr,
    _: &Config,
    _: &mut JoinSet<()>,
) -> Result<mqtt::Remote, StartError> {
    Err(StartError::Broker(anyhow::anyhow!("this lineclear was built without its broker")))
}
