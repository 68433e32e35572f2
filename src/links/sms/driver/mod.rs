//! Keeps one modem serving the gateway, through whatever befalls it.
//!
//! Nothing here logs a text, a PDU or the PIN: they hold secrets.

mod arrival;
mod checkup;
mod fuzz;
mod gateway;
mod inbox;
mod modem;
mod network;
mod outage;
mod service;
mod sim_card;
#[cfg(test)]
mod tests;
mod timing;

use std::convert::Infallible;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use tokio::task::JoinHandle;

pub use self::checkup::{Finding, check};
pub use self::fuzz::{fuzz_at, fuzz_pdu};
use self::gateway::{Gateway, Stop};
use self::inbox::Inbox;
use self::modem::Modem;
use self::service::Service;
use self::timing::Timing;
use crate::links::port::Port;
use crate::links::serial;

/// How to reach one modem.
#[derive(Clone, PartialEq, Eq)]
pub struct ModemSettings {
    /// The port is opened afresh after every fault, so a name under `/dev/serial/by-id` follows the
    /// modem.
    pub port: PathBuf,
    pub baud: u32,
    pub pin: Option<String>,
    /// A file that remembers, across restarts, which PINs must not be tried again.
    pub pin_guard: PathBuf,
}

impl fmt::Debug for ModemSettings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("ModemSettings")
            .field("port", &self.port)
            .field("baud", &self.baud)
            .field("pin_guard", &self.pin_guard)
            .finish_non_exhaustive()
    }
}

/// Drives the modem until `port.outgoing` closes. Faults are reported as `Health` and retried.
pub async fn run(settings: ModemSettings, port: Port) {
    run_with(settings, port, Timing::default()).await;
}

async fn run_with(settings: ModemSettings, port: Port, timing: Timing) {
    let mut link = Link {
        settings,
        timing,
        gateway: Gateway::new(port),
        inbox: Inbox::default(),
        // If it began at 0, a restart would repeat references under which a phone may still hold a
        // part.
        concat_reference: getrandom::u32().unwrap_or_default() as u8,
        closing: None,
    };
    let mut pause = timing.first_reopen;
    while let Err(Stop::Outage(outage)) = link.open_and_serve().await {
        if link.gateway.is_up() {
            pause = timing.first_reopen;
        }
        link.gateway.report_health(outage.health()).await;
        if link.rest(pause).await.is_err() {
            return;
        }
        pause = timing.longest_reopen.min(pause * 2);
    }
}

/// What outlives one opening of the port.
struct Link {
    settings: ModemSettings,
    timing: Timing,
    gateway: Gateway,
    inbox: Inbox,
    concat_reference: u8,
    closing: Option<JoinHandle<()>>,
}

impl Link {
    /// Refuses texts for this long, and for as long as the port is still closing.
    async fn rest(&mut self, pause: Duration) -> Result<(), Stop> {
        self.gateway.pause(pause).await?;
        while self.closing.as_ref().is_some_and(|closing| !closing.is_finished()) {
            self.gateway.pause(pause).await?;
        }
        Ok(())
    }

    async fn open_and_serve(&mut self) -> Result<Infallible, Stop> {
        let mut modem = Modem::open(&self.settings.port, self.settings.baud, self.timing).await?;
        let stop = Service::new(self, &mut modem).run().await;
        self.inbox.note(modem.channel.take_notices());
        self.inbox.forget_indexes();
        self.closing = Some(serial::close(modem));
        stop
    }
}
