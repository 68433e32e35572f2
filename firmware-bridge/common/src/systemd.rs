//! The notices of a `Type=notify` service. Outside systemd none is sent.

use std::convert::Infallible;
use std::{future, slice};

use sd_notify::NotifyState;

/// A slow turn of the program's work then has most of the watchdog's time to itself.
const PINGS_PER_TIMEOUT: u32 = 4;

/// Sends the notices. One that fails does not stop the program.
#[derive(Debug, Clone, Copy)]
pub struct Notifier {
    warn: fn(&str),
}

impl Notifier {
    /// `warn` is told of each notice that fails, for the program to log.
    pub const fn new(warn: fn(&str)) -> Self {
        Self { warn }
    }

    /// Says that the program has started.
    pub fn ready(self) {
        self.notify(NotifyState::Ready);
    }

    /// Says that the program has begun to stop.
    pub fn stopping(self) {
        self.notify(NotifyState::Stopping);
    }

    /// Pings the watchdog for ever, if there is one. Each ping first waits for `sign_of_life`, so
    /// the pings stop when that hangs, or when the task that polls this future does.
    pub async fn feed_watchdog(self, sign_of_life: impl AsyncFn()) -> Infallible {
        let Some(timeout) = sd_notify::watchdog_enabled() else { return future::pending().await };
        loop {
            sign_of_life().await;
            self.notify(NotifyState::Watchdog);
            tokio::time::sleep(timeout / PINGS_PER_TIMEOUT).await;
        }
    }

    fn notify(self, state: NotifyState) {
        if let Err(error) = sd_notify::notify(slice::from_ref(&state)) {
            (self.warn)(&format!("systemd was not told {state}: {error}"));
        }
    }
}
