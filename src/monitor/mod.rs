//! What systemd and a monitoring system learn of the gateway.

mod health;
mod http;
mod metrics;
pub mod systemd;

pub use http::Listener;

use crate::gateway::Handle;

/// Resolves once the gateway's task has finished a batch, commit and all, since this call.
/// While that task is stuck or gone, it never does.
async fn core_answers(gateway: &Handle) {
    let mut committed = gateway.committed.clone();
    committed.mark_unchanged();
    gateway.catch_up().await;
    // That also returns if the task has died, but a dead task publishes no commit.
    if committed.changed().await.is_err() {
        std::future::pending().await
    }
}
