//! The dashboard. `App` turns keys and news into jobs, each panel draws from the latest snapshot,
//! and this file does the waiting.

mod answering;
mod app;
mod connection;
mod demo;
mod editor;
mod hints;
mod hot_keys;
mod jobs;
mod keys;
mod panels;
mod plan;
mod screen;
mod theme;

use std::io::{IsTerminal, Write, stdout};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use crossterm::event::{Event, EventStream, KeyEventKind};
use futures_util::StreamExt;
use ratatui::DefaultTerminal;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;
use tokio::task::JoinSet;
use tokio::time::sleep_until;

use app::{App, Job};
use connection::Connection;
pub use demo::{Demo, PhoneText, Playground};
use jobs::Jobs;

use crate::control::ClientError;

const BELL_EVERY: Duration = Duration::from_secs(9);
/// A `q` that no other key follows for so long began no word.
const QUIT_AFTER: Duration = Duration::from_secs(1);

pub async fn run(socket: PathBuf, seat: Option<String>, demo: Option<Demo>) -> Result<()> {
    let connection = Connection { socket, seat };
    let mut app = App::default();
    match connection.first_snapshot().await {
        Ok(snapshot) => app.update(Ok(snapshot)),
        // It may only be starting, so the screen waits for it.
        Err(ClientError::NoGateway(_)) if stdout().is_terminal() => app.update(Err(String::new())),
        Err(error) => return Err(error.into()),
    }
    ensure!(
        stdout().is_terminal(),
        "the dashboard needs a terminal. In a script use `lineclear status`"
    );
    app.colours = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());

    // This also sets a panic hook that restores the terminal.
    let mut terminal = ratatui::try_init()?;
    let ended = attend(&mut terminal, app, connection, demo).await;
    ratatui::restore();
    ended
}

async fn attend(
    terminal: &mut DefaultTerminal,
    mut app: App,
    connection: Connection,
    demo: Option<Demo>,
) -> Result<()> {
    let (feed, mut snapshots) = watch::channel(Err(String::new()));
    let mut following = JoinSet::new();
    following.spawn(connection.clone().follow(feed));
    let (mut texts, send_text) = match demo {
        Some(Demo { playground, texts, send }) => {
            app.playground = Some(playground);
            (texts, Some(send))
        }
        // A channel with no sender never has news.
        None => (watch::Sender::default().subscribe(), None),
    };
    let (mut events, mut jobs) = (EventStream::new(), Jobs::new(connection));
    let mut terminate = signal(SignalKind::terminate())?;
    let mut bell = Bell::default();
    let mut last_key = tokio::time::Instant::now();
    loop {
        terminal.draw(|frame| screen::draw(frame, &app))?;
        bell.ring_for(&app)?;
        let job = tokio::select! {
            Ok(()) = snapshots.changed() => {
                app.update(snapshots.borrow_and_update().clone());
                app.refresh()
            }
            Ok(()) = texts.changed() => {
                if let Some(playground) = &mut app.playground {
                    playground.texts = texts.borrow_and_update().clone();
                }
                None
            }
            Some(news) = jobs.next() => {
                app.hear(news?);
                None
            }
            event = events.next() => match event.transpose()? {
                Some(Event::Key(key)) if key.kind == KeyEventKind::Press => {
                    last_key = tokio::time::Instant::now();
                    app.key(key)
                }
                Some(_) => None,
                None => Some(Job::Quit),
            },
            () = sleep_until(last_key + QUIT_AFTER), if app.is_about_to_quit() => Some(Job::Quit),
            _ = terminate.recv() => Some(Job::Quit),
        };
        match job {
            Some(Job::Quit) => return Ok(()),
            Some(Job::Text { from, text }) => {
                if let Some(send) = &send_text {
                    send(&from, &text);
                }
            }
            Some(Job::Ask(question)) => {
                if let Err(why) = jobs.start(question) {
                    app.fail(why);
                }
            }
            None => {}
        }
    }
}

/// The bell rings for each new alarm, and again until all are acknowledged. The gateway's heartbeat
/// is what brings the loop round to it.
#[derive(Default)]
struct Bell {
    newest: Option<u32>,
    rung: Option<Instant>,
}

impl Bell {
    fn ring_for(&mut self, app: &App) -> std::io::Result<()> {
        let newest = app
            .snapshot
            .status
            .alarms
            .iter()
            .filter(|alarm| !alarm.acknowledged)
            .map(|alarm| alarm.id)
            .max();
        let is_due =
            newest > self.newest || self.rung.is_none_or(|rung| rung.elapsed() >= BELL_EVERY);
        self.newest = newest;
        if newest.is_some() && is_due {
            self.rung = Some(Instant::now());
            stdout().write_all(b"\x07")?;
        }
        stdout().flush()
    }
}

#[cfg(test)]
mod tests;
