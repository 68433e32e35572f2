//! A GSM modem on a pseudo-terminal, with the network and the phones behind it.

mod commands;
mod device;
mod network;
mod quirk;
mod store;
mod terminal;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;

use self::device::Device;
pub use self::network::SentText;
pub use self::quirk::Quirk;
use super::pty::Plug;
use crate::gateway::Clock;
use crate::links::sms::pdu::TimeStamp;

/// A simulated modem. Its SIM keeps its messages while programs open and close the port.
/// Dropping it unplugs it.
pub struct SimModem {
    link: PathBuf,
    shared: Arc<Shared>,
    terminal: Mutex<Option<Plug>>,
}

#[derive(Default)]
struct Shared {
    device: Mutex<Device>,
    /// The device may have something to write.
    changed: Notify,
    /// The device may have sent a text.
    commanded: Notify,
}

impl SimModem {
    /// Makes `link` a symbolic link to the modem's port. Call it inside a tokio runtime.
    pub fn start(link: &Path) -> io::Result<Self> {
        let modem =
            Self { link: link.to_owned(), shared: Arc::default(), terminal: Mutex::default() };
        modem.plug_in()?;
        Ok(modem)
    }

    /// Sends the modem a text from a number or a name. One that no phone could send is logged
    /// and dropped.
    pub fn text(&self, from: &str, text: &str) {
        let deliver = |device: &mut Device| {
            let copies = if device.has(Quirk::DoubleDelivery) { 2 } else { 1 };
            device.network.text(from, text, copies)
        };
        if let Err(error) = self.change(deliver) {
            tracing::warn!(%error, "the simulated network dropped a text");
        }
    }

    /// The same for a text that the network has held since `sent_at`.
    pub fn late_text(&self, from: &str, text: &str, sent_at: jiff::Timestamp) {
        let stamp = TimeStamp::utc(sent_at);
        if let Err(error) = self.change(|device| device.network.stamped_text(from, text, 1, stamp))
        {
            tracing::warn!(%error, "the simulated network dropped a text");
        }
    }

    /// Has the network keep the time of a gateway whose clock is set apart from the machine's.
    pub(super) fn follow(&self, clock: Clock) {
        self.change(|device| device.network.clock = clock);
    }

    /// From now on a text sent to this number comes back to the modem, as well as to `next_sent`.
    pub fn set_own_number(&self, number: &str) {
        self.change(|device| device.network.own_number = Some(number.to_owned()));
    }

    /// Delivers a PDU as it is, sound or not. It begins with the SMS centre's address.
    pub fn deliver_pdu(&self, hex: &str) {
        self.change(|device| device.network.queue(hex.to_owned()));
    }

    /// The next whole text sent through the modem. Cancel-safe.
    pub async fn next_sent(&self) -> SentText {
        loop {
            let commanded = self.shared.commanded.notified();
            if let Some(sent) = lock(&self.shared.device).network.take_sent() {
                return sent;
            }
            commanded.await;
        }
    }

    /// How many messages are on the SIM, which holds 30. More wait in the network.
    pub fn stored(&self) -> usize {
        lock(&self.shared.device).sim.used()
    }

    /// The latest commands that the modem was given, oldest first.
    pub fn commands(&self) -> Vec<String> {
        lock(&self.shared.device).history.iter().cloned().collect()
    }

    /// Makes the modem misbehave in these ways, and no others, from now on.
    pub fn set_quirks(&self, quirks: &[Quirk]) {
        self.change(|device| device.quirks = quirks.to_vec());
    }

    /// Restarts the modem under an open port, as a dip in its power would.
    pub fn restart(&self) {
        self.change(Device::restart);
    }

    /// Restarts it without the `RDY` that would tell of it.
    pub fn restart_silently(&self) {
        self.change(Device::power_up);
    }

    /// Takes the port away.
    pub fn unplug(&self) {
        *lock(&self.terminal) = None;
    }

    /// Brings the modem back on a new pseudo-terminal, freshly started.
    pub fn plug_in(&self) -> io::Result<()> {
        self.unplug();
        self.change(Device::power_up);
        *lock(&self.terminal) =
            Some(Plug::new(&self.link, |pty| terminal::carry(pty, Arc::clone(&self.shared)))?);
        Ok(())
    }

    fn change<T>(&self, change: impl FnOnce(&mut Device) -> T) -> T {
        let mut device = lock(&self.shared.device);
        let outcome = change(&mut device);
        device.take_deliveries();
        self.shared.changed.notify_one();
        outcome
    }
}

/// A test that has panicked elsewhere should not fail a second time here.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
