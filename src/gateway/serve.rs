//! The gateway's loop: take all that is waiting, commit once, answer.

use std::time::Duration;
use std::{io, iter, thread};

use tokio::runtime;
use tokio::sync::mpsc::Receiver;
use tokio::sync::oneshot;

use super::call::Call;
use super::core::{Batch, Core};
use crate::links::port::LinkEvent;
use crate::rules::Sensed;

/// So many are taken from each queue for one commit, so that neither can starve the other.
const MAX_BATCH: usize = 256;
/// Fewer readings are taken, since a flood of them must not hold up a reply for long.
const MAX_READINGS: usize = 64;
/// The longest sleep, which is also how often the indicators' state is renewed.
const LONGEST_WAIT: Duration = Duration::from_secs(15);
/// Time for a link to pass a text on, before the commit behind it is filed.
const FILE_AFTER: Duration = Duration::from_millis(5);

/// Where inputs wait for their batch.
pub struct Queues {
    pub readings: Receiver<Sensed>,
    pub link_events: Receiver<(String, LinkEvent)>,
    pub calls: Receiver<Call>,
}

/// Runs the loop on a thread of its own, since it waits for the disk. The result resolves when the
/// loop ends.
pub fn spawn(core: Core, queues: Queues) -> io::Result<oneshot::Receiver<()>> {
    let (running, ended) = oneshot::channel();
    thread::Builder::new().name("gateway".into()).spawn(move || {
        let _running = running;
        match runtime::Builder::new_current_thread().enable_time().build() {
            Ok(runtime) => runtime.block_on(serve(core, queues)),
            Err(error) => tracing::error!("the gateway's timers cannot start: {error}"),
        }
    })?;
    Ok(ended)
}

async fn serve(mut core: Core, mut queues: Queues) {
    let Queues { readings, link_events, calls } = &mut queues;
    loop {
        let (mut first_readings, mut first_event, mut first_call) = (Vec::new(), None, None);
        tokio::select! {
            1.. = readings.recv_many(&mut first_readings, MAX_READINGS) => {}
            call = calls.recv() => first_call = Some(call.unwrap_or(Call::Stop)),
            Some(event) = link_events.recv() => first_event = Some(event),
            () = tokio::time::sleep(longest_sleep(&core)) => {}
        }
        let next = core.stage(Batch {
            readings: with_waiting(first_readings, readings).take(MAX_READINGS),
            link_events: with_waiting(first_event, link_events).take(MAX_BATCH),
            calls: with_waiting(first_call, calls).take(MAX_BATCH),
        });
        core.finish();
        if next.is_break() {
            core.file();
            return;
        }
    }
}

fn longest_sleep(core: &Core) -> Duration {
    let longest = if core.is_filed() { LONGEST_WAIT } else { FILE_AFTER };
    match core.until_due() {
        Some(until_due) => until_due.min(longest),
        None => longest,
    }
}

/// Gives what woke the loop, and then whatever is in the queue by the time that it is asked.
fn with_waiting<T>(
    first: impl IntoIterator<Item = T>,
    queue: &mut Receiver<T>,
) -> impl Iterator<Item = T> {
    first.into_iter().chain(iter::from_fn(|| queue.try_recv().ok()))
}
