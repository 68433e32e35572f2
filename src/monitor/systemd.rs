//! What the gateway tells systemd.

use std::convert::Infallible;

use lineclear_common::systemd::Notifier;

use crate::gateway::Handle;

const SYSTEMD: Notifier = Notifier::new(|failure| tracing::warn!("{failure}. Check NOTIFY_SOCKET"));

pub fn ready() {
    SYSTEMD.ready();
}

pub fn stopping() {
    SYSTEMD.stopping();
}

/// A failed store does not stop the pings: a restart would not mend the disk, and the gateway
/// still passes on `DANGER`.
pub async fn feed_watchdog(gateway: Handle) -> Infallible {
    SYSTEMD.feed_watchdog(async || super::core_answers(&gateway).await).await
}
