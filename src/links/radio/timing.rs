//! How long the radio links wait. Tests shorten these.

use std::time::Duration;

#[derive(Debug, Clone, Copy)]
pub(super) struct Timing {
    pub first_reopen: Duration,
    pub longest_reopen: Duration,
    /// The time for a device to connect, take bytes or answer a command.
    pub answer: Duration,
    /// The time for a TETRA radio to finish answering its first command.
    pub settle: Duration,
    /// The time for a TETRA radio to say whether a message left; some never do.
    pub result: Duration,
    /// The time between checks on an idle TETRA radio.
    pub watchdog: Duration,
    /// The wait for an APRS acknowledgement, before the next try.
    pub acknowledgement: Duration,
    /// The pause before a message that the gateway could not store is offered again.
    pub offer_again: Duration,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            first_reopen: Duration::from_secs(1),
            longest_reopen: Duration::from_secs(15),
            answer: Duration::from_secs(5),
            settle: Duration::from_millis(300),
            result: Duration::from_secs(5),
            watchdog: Duration::from_secs(10),
            acknowledgement: Duration::from_secs(10),
            offer_again: Duration::from_secs(2),
        }
    }
}
