//! Starts rmqtt with safe settings, and stops it.

use std::net::SocketAddr;
use std::num::NonZeroU16;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, anyhow};
use rmqtt::context::ServerContext;
use rmqtt::fitter::{DefaultFitter, FitterManager};
use rmqtt::net::Builder;
use rmqtt::server::MqttServer;
use rmqtt::types::{ConnectInfo, FitterType, Id, ListenerConfig};
use tokio::sync::oneshot;

use super::guard::Guard;
use super::retained::Retained;
use super::roster::Roster;
use super::{GATEWAY, accounts};

const MAX_CLIENTS: usize = 4096;
const MAX_PACKET_BYTES: u32 = 1 << 20;
const UNIT_QUEUE: usize = 1000;
/// Ten seconds of the fastest flood that the gateway is made for.
const GATEWAY_QUEUE: usize = 100_000;
const GATEWAY_IN_FLIGHT: NonZeroU16 = NonZeroU16::MIN.saturating_add(1023);

/// The built-in broker. Dropping it closes the port and every connection.
///
/// It has a thread and a runtime of its own: a flood then takes no turns from permits, and the
/// tasks that rmqtt spawns and never stops end with that runtime.
pub struct Broker {
    address: SocketAddr,
    password: String,
    running: Option<(oneshot::Sender<()>, JoinHandle<()>)>,
}

impl Broker {
    pub async fn start(listen: SocketAddr, accounts_file: PathBuf) -> anyhow::Result<Self> {
        accounts::check(&accounts_file)?;
        let password = accounts::new_password()?;
        let gateway_hash = blake3::hash(password.as_bytes());
        let (report, started) = oneshot::channel();
        let (stop, stopped) = oneshot::channel();
        let serve = move || {
            let runtime = match tokio::runtime::Builder::new_current_thread().enable_all().build() {
                Ok(runtime) => runtime,
                Err(error) => return drop(report.send(Err(error.into()))),
            };
            runtime.block_on(async {
                match open(listen, Roster::read(accounts_file), gateway_hash).await {
                    Ok((server, address)) => {
                        drop(report.send(Ok(address)));
                        tokio::select! { _ = server.run() => {}, _ = stopped => {} }
                    }
                    Err(error) => drop(report.send(Err(error))),
                }
            });
        };
        let thread = thread::Builder::new()
            .name("broker".into())
            .spawn(serve)
            .context("cannot start the broker's thread. Check the limit on processes")?;
        let address = started.await.context("the broker stopped as it started. See the log")??;
        Ok(Self { address, password, running: Some((stop, thread)) })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Gives the user name and password that may do anything, until this broker stops.
    pub fn gateway_login(&self) -> (String, String) {
        (GATEWAY.into(), self.password.clone())
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            // The wait is brief, and leaves the port free for the next broker.
            if thread.join().is_err() {
                tracing::error!("the broker had crashed. Please report this with the log");
            }
        }
    }
}

async fn open(
    listen: SocketAddr,
    roster: Roster,
    gateway_hash: blake3::Hash,
) -> anyhow::Result<(MqttServer, SocketAddr)> {
    let listener = settings(listen).bind().map_err(|error| {
        anyhow!(
            "the broker cannot listen on {listen}: {error}. Choose another `listen`, or give the \
             `url` of the broker that is there"
        )
    })?;
    let address = listener.local_addr()?;
    let context = ServerContext::new()
        // It polls the CPU, and would refuse the gateway when the machine is busy.
        .busy_check_enable(false)
        .mqtt_max_sessions(MAX_CLIENTS.cast_signed())
        .build()
        .await;
    let gateway = settings(listen).max_mqueue_len(GATEWAY_QUEUE).max_inflight(GATEWAY_IN_FLIGHT);
    *context.extends.fitter_mgr_mut().await = Box::new(Limits { gateway: Arc::new(gateway) });
    *context.extends.retain_mut().await = Box::<Retained>::default();
    Guard::install(&context, roster, gateway_hash).await;
    Ok((MqttServer::new(context).listener_by_id(listener, address.port()).build(), address))
}

fn settings(listen: SocketAddr) -> Builder {
    Builder::new()
        .name(GATEWAY)
        .laddr(listen)
        .reuseaddr(Some(true))
        .nodelay(true)
        .allow_anonymous(false)
        .max_connections(MAX_CLIENTS)
        // Logins are taken one at a time, so that a client id is still free when it has been found
        // so.
        .max_handshaking_limit(1)
        .handshake_timeout(Duration::from_secs(10))
        .max_clientid_len(256)
        .max_packet_size(MAX_PACKET_BYTES)
        .max_mqueue_len(UNIT_QUEUE)
        .max_subscriptions(MAX_CLIENTS * 4)
        .max_topic_levels(32)
        .max_session_expiry_interval(Duration::from_secs(300))
}

/// Gives the long queue to the gateway alone, which hears every sensor.
struct Limits {
    gateway: ListenerConfig,
}

impl FitterManager for Limits {
    fn create(&self, client: Arc<ConnectInfo>, id: Id, usual: ListenerConfig) -> FitterType {
        let is_gateway = id.username.as_deref() == Some(GATEWAY);
        let limits = if is_gateway { self.gateway.clone() } else { usual };
        Arc::new(DefaultFitter::new(client, id, limits))
    }
}
