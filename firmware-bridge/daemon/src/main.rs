//! The daemon: `lineclear-bridge bridge.toml`.

use std::{env, io, path::Path};

use anyhow::{Context, Result, bail};
use lineclear_bridge::Config;
use lineclear_common::systemd::Notifier;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tracing::{error, info, warn};

const USAGE: &str = "usage: lineclear-bridge <bridge.toml>";
const SYSTEMD: Notifier = Notifier::new(|failure| warn!("{failure}; check NOTIFY_SOCKET"));

struct Signals {
    terminate: Signal,
    interrupt: Signal,
    hangup: Signal,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [path] = arguments.as_slice() else { bail!(USAGE) };
    if path == "--help" || path == "-h" {
        println!("{USAGE}");
        return Ok(());
    }
    let path = Path::new(path);
    let mut next = Some(Config::read(path)?);
    tracing_subscriber::fmt().with_writer(io::stderr).with_ansi(false).with_target(false).init();
    let mut signals = Signals::listen().context("cannot listen for signals")?;

    // Ready without port or broker, since the bridge waits for both.
    SYSTEMD.ready();
    while let Some(config) = next.take() {
        let stop = async { next = signals.next_config(path).await };
        tokio::select! {
            () = lineclear_bridge::run_until(config, stop) => {}
            // This task runs the bridge too, so whatever blocks the bridge stops the pings.
            never = SYSTEMD.feed_watchdog(async || {}) => match never {},
        }
    }
    Ok(())
}

impl Signals {
    fn listen() -> io::Result<Self> {
        Ok(Self {
            terminate: signal(SignalKind::terminate())?,
            interrupt: signal(SignalKind::interrupt())?,
            hangup: signal(SignalKind::hangup())?,
        })
    }

    /// What to go on with after a SIGHUP, or `None` when it is time to stop.
    async fn next_config(&mut self, path: &Path) -> Option<Config> {
        loop {
            tokio::select! {
                _ = self.terminate.recv() => break,
                _ = self.interrupt.recv() => break,
                _ = self.hangup.recv() => match Config::read(path) {
                    Ok(config) => {
                        info!("the configuration was read anew");
                        return Some(config);
                    }
                    Err(fault) => error!("the earlier configuration stays in use. {fault:#}"),
                },
            }
        }
        SYSTEMD.stopping();
        None
    }
}
