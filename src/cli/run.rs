//! `lineclear run`

use std::io::{IsTerminal, stderr};
use std::pin::pin;

use anyhow::{Result, bail};
use jiff::Timestamp;
use tokio::signal::unix::{SignalKind, signal};
use tracing_subscriber::EnvFilter;

use crate::config::Config;
use crate::daemon::Daemon;
use crate::gateway::{Clock, Handle};
use crate::monitor::{self, systemd};
use crate::site::Railway;

pub async fn run(config: &Config) -> Result<()> {
    let filter =
        EnvFilter::try_from_env("LINECLEAR_LOG").unwrap_or_else(|_| "lineclear=info".into());
    let logs = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_target(false)
        .log_internal_errors(false);
    logs.with_writer(stderr).with_ansi(stderr().is_terminal()).init();
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut hangup = signal(SignalKind::hangup())?;

    let railway = config.railway()?;
    warn_about(&railway);
    // The port is bound first, so that one in use stops the start before any text is taken in.
    let metrics = match config.metrics_address()? {
        Some(address) => Some(monitor::Listener::bind(address).await?),
        None => None,
    };
    let mut daemon = Daemon::start(config, railway, Clock::default()).await?;
    tracing::info!("serving terminals at {}", config.socket().display());
    if config.devices()?.is_empty() {
        tracing::info!("no modem or radio is configured, so no SMS is sent or received");
    }
    let metrics = metrics.map(|listener| tokio::spawn(listener.serve(daemon.handle.clone())));
    let mut watchdog = pin!(systemd::feed_watchdog(daemon.handle.clone()));
    systemd::ready();
    loop {
        tokio::select! {
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            _ = hangup.recv() => reload_people(config, &daemon.handle).await,
            never = &mut watchdog => match never {},
            () = daemon.died() => bail!("the gateway stopped by itself. Nothing stored is lost: start it again"),
        }
    }
    systemd::stopping();
    if let Some(server) = metrics {
        server.abort();
    }
    daemon.stop().await;
    tracing::info!("stopped");
    Ok(())
}

async fn reload_people(config: &Config, gateway: &Handle) {
    let sites = gateway.latest().railway.sites.clone();
    match config.people(&sites) {
        Ok(people) => {
            let railway = Railway { sites, people };
            warn_about(&railway);
            gateway.replace_people(railway.people).await;
            tracing::info!("the people were read anew");
        }
        Err(problems) => tracing::error!("the earlier list of people stays in use. {problems}"),
    }
}

fn warn_about(railway: &Railway) {
    for warning in &railway.people.warnings {
        tracing::warn!("{warning}");
    }
    for warning in railway.validity_warnings(Timestamp::now()) {
        tracing::warn!("{warning}");
    }
}
