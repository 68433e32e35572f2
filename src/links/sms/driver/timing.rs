//! Every interval and time limit of the driver.

use std::time::Duration;

#[derive(Debug, Clone, Copy)]
pub(super) struct Timing {
    /// The time for one try at greeting a modem that may be booting.
    pub greeting: Duration,
    /// The time for a command that the modem can answer by itself. This is the watchdog.
    pub command: Duration,
    /// The time for a command that has to wait for the SIM.
    pub sim: Duration,
    /// The time for the network to take one part.
    pub send: Duration,
    /// The time between sweeps of the stores.
    pub sweep: Duration,
    /// The time between checks of a link that is up.
    pub check: Duration,
    /// The time between checks while waiting for the SIM or the network.
    pub recheck: Duration,
    pub first_reopen: Duration,
    pub longest_reopen: Duration,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            greeting: Duration::from_secs(1),
            command: Duration::from_secs(5),
            sim: Duration::from_secs(30),
            send: Duration::from_secs(130),
            sweep: Duration::from_secs(10),
            check: Duration::from_secs(3),
            recheck: Duration::from_secs(1),
            first_reopen: Duration::from_millis(100),
            longest_reopen: Duration::from_secs(2),
        }
    }
}
