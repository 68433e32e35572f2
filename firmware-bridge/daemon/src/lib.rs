//! Joins field units on a serial line to MQTT, in both directions.

#![warn(missing_docs, clippy::indexing_slicing)]

mod backoff;
mod bridge;
mod broker;
mod config;
pub mod example;
mod serial;
mod session;
mod station;

use std::time::{SystemTime, UNIX_EPOCH};

pub use bridge::{run, run_until};
pub use config::Config;

/// A boot id that needs no storage. Should the clock be behind, the sender catches up.
fn boot_id() -> u64 {
    let since_epoch = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    since_epoch.as_micros().try_into().unwrap_or_default()
}
