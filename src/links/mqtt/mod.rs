//! Field units over MQTT: sensors in, cab units both ways, and each site's state out.

mod feed;
mod indicators;
mod session;
mod tracker;

use std::sync::Arc;
use std::time::Duration;

use lineclear_common::tls;
use rumqttc::{LastWill, MqttOptions, QoS};
use tokio::sync::{mpsc, watch};

pub use feed::Feed;
pub use indicators::{Commit, PublicState};
use tracker::Tracker;

use super::port::{Fault, Health, LinkEvent, Port};
use super::topics;
use crate::rules::Sensed;

/// The gateway's client id, unless the configuration gives another.
pub const USUAL_CLIENT_ID: &str = "lineclear";
/// A larger payload makes its sensor unknown. A cab unit's is cut to this.
const MAX_PAYLOAD_BYTES: usize = 64 << 10;
/// A larger packet costs the connection, since the client cannot skip it.
const MAX_PACKET_BYTES: usize = 16 << 20;
const KEEP_ALIVE: Duration = Duration::from_secs(10);
const RECONNECT_AFTER: Duration = Duration::from_secs(1);

#[derive(Debug, Clone)]
pub struct Remote {
    pub host: String,
    pub port: u16,
    pub client_id: String,
    pub login: Option<(String, String)>,
    /// The certificates are in PEM. With them the connection is by TLS.
    pub certificates: Option<String>,
}

pub struct Link<C> {
    broker: Remote,
    cab_units: bool,
    port: Port,
    tracker: Tracker,
    /// This is apart from `port`, so that a flood of readings never stands before someone's words.
    readings: mpsc::Sender<Sensed>,
    commits: watch::Receiver<Arc<C>>,
}

impl<C: Commit> Link<C> {
    pub fn new(
        broker: Remote,
        cab_units: bool,
        feeds: Vec<Feed>,
        port: Port,
        readings: mpsc::Sender<Sensed>,
        commits: watch::Receiver<Arc<C>>,
    ) -> Self {
        Self { broker, cab_units, port, tracker: Tracker::new(feeds), readings, commits }
    }

    /// Each connection has a client of its own, so nothing stale is sent again after a break.
    pub async fn run(mut self) {
        loop {
            let cause = self.converse().await;
            let detail = format!("{}:{} {cause}", self.broker.host, self.broker.port);
            self.report(LinkEvent::Health(Health { up: false, detail, signal_dbm: None })).await;
            let lost = self.tracker.lose_all();
            self.pass_on(lost).await;
            while let Ok(text) = self.port.outgoing.try_recv() {
                self.not_sent(text.id).await;
            }
            tokio::time::sleep(RECONNECT_AFTER).await;
        }
    }

    fn options(&self) -> MqttOptions {
        let Remote { host, port, client_id, login, certificates } = self.broker.clone();
        let mut options = MqttOptions::new(client_id, host, port);
        options.set_keep_alive(KEEP_ALIVE).set_max_packet_size(MAX_PACKET_BYTES, MAX_PACKET_BYTES);
        options.set_last_will(LastWill::new(topics::STATUS, "offline", QoS::AtLeastOnce, true));
        if let Some((name, password)) = login {
            options.set_credentials(name, password);
        }
        if let Some(pem) = certificates {
            options.set_transport(tls::checked_on_connecting(pem));
        }
        options
    }

    // A gateway that has gone stops this task next, so a failed send needs no handling.

    async fn report(&self, event: LinkEvent) {
        let _ = self.port.events.send((self.port.name.clone(), event)).await;
    }

    async fn pass_on(&self, changes: Vec<Sensed>) {
        for change in changes {
            let _ = self.readings.send(change).await;
        }
    }

    async fn not_sent(&self, id: u64) {
        self.report(LinkEvent::NotSent {
            id,
            cause: "the broker is not connected".into(),
            fault: Fault::Passing,
        })
        .await;
    }
}

#[cfg(test)]
mod tests;
