//! The gateway's loop: take all that is waiting, commit once, answer.

use std::sync::Arc;
use std::time::Duration;
use std::{io, thread};

use tokio::runtime;
use tokio::sync::mpsc::Receiver;
use tokio::sync::oneshot;

use super::Call;
use super::core::Core;
use crate::journal::Doubt;
use crate::links::port::LinkEvent;
use crate::rules::{Input, Sensed};
use crate::site::Railway;

/// Taken from each queue for one commit, so that neither can starve the other.
const MAX_BATCH: usize = 256;
/// Fewer, since a flood of them must not hold up a reply for long.
const MAX_READINGS: usize = 64;
/// The longest sleep, which is also how often the indicators' state is renewed.
const LONGEST_WAIT: Duration = Duration::from_secs(15);
/// Time for a link to pass a text on, before the commit behind it is filed.
const FILE_AFTER: Duration = Duration::from_millis(5);

/// On a thread of its own, since it waits for the disk. What is returned resolves when it ends.
pub fn start(
    core: Core,
    calls: Receiver<Call>,
    links: Receiver<(String, LinkEvent)>,
    readings: Receiver<Sensed>,
) -> io::Result<oneshot::Receiver<()>> {
    let (running, ended) = oneshot::channel();
    thread::Builder::new().name("gateway".into()).spawn(move || {
        let _running = running;
        match runtime::Builder::new_current_thread().enable_time().build() {
            Ok(runtime) => runtime.block_on(serve(core, calls, links, readings)),
            Err(error) => tracing::error!("the gateway's timers cannot start: {error}"),
        }
    })?;
    Ok(ended)
}

async fn serve(
    mut core: Core,
    mut calls: Receiver<Call>,
    mut links: Receiver<(String, LinkEvent)>,
    mut readings: Receiver<Sensed>,
) {
    loop {
        let now = core.time.steady();
        let until_due =
            core.next_deadline().map(|due| Duration::from_millis(due.0.saturating_sub(now.0)));
        let longest = if core.journal.is_filed() { LONGEST_WAIT } else { FILE_AFTER };
        let mut sensed = Vec::new();
        let (call, event) = tokio::select! {
            1.. = readings.recv_many(&mut sensed, MAX_READINGS) => (None, None),
            call = calls.recv() => (Some(call.unwrap_or(Call::Stop)), None),
            Some(event) = links.recv() => (None, Some(event)),
            () = tokio::time::sleep(until_due.unwrap_or(longest).min(longest)) => (None, None),
        };
        core.begin();
        // Before anyone's words, so that no offer is made against what is already known.
        sensed.extend(
            std::iter::from_fn(|| readings.try_recv().ok()).take(MAX_READINGS - sensed.len()),
        );
        if !sensed.is_empty() {
            core.carry_out(Input::Sensed(sensed));
        }
        let events = event.into_iter().chain(std::iter::from_fn(|| links.try_recv().ok()));
        events.take(MAX_BATCH).for_each(|(link, event)| core.link_event(&link, event));
        let calls = call.into_iter().chain(std::iter::from_fn(|| calls.try_recv().ok()));
        let stopping = calls.take(MAX_BATCH).any(|call| core.call(call).is_break());
        core.finish();
        if stopping {
            core.file();
            return;
        }
    }
}

impl Core {
    pub(super) fn call(&mut self, call: Call) -> std::ops::ControlFlow<()> {
        match call {
            Call::Terminal { caller, acting_as, errand, answer } => {
                let reply = self.errand(&caller, acting_as.as_deref(), errand);
                self.held_back.answers.push((answer, reply));
            }
            Call::People(people) => {
                self.railway = Arc::new(Railway { people, sites: self.railway.sites.clone() });
                self.review_crews();
            }
            Call::JournalBroken(found) => self.doubt(&Doubt::Broken(found)),
            Call::CatchUp(done) => self.held_back.receipts.push(done),
            Call::Stop => return std::ops::ControlFlow::Break(()),
        }
        std::ops::ControlFlow::Continue(())
    }
}
