//! Holds each message until the gateway has stored it, and drops its repeats.

use std::collections::VecDeque;
use std::future::pending;
use std::time::Duration;

use tokio::sync::oneshot;
use tokio::time::{Instant, sleep_until};

use crate::links::port::{Content, Incoming, LinkEvent};

const MAX_WAITING: usize = 256;
const MAX_REMEMBERED: usize = 1024;
/// Radios retry for minutes, and the reference tells a retry from the same words sent anew.
const NUMBERED_WINDOW: Duration = Duration::from_secs(300);
/// This is long enough for a repeater's echo, and short enough for a person to ask again.
const UNNUMBERED_WINDOW: Duration = Duration::from_secs(30);

pub(super) struct Heard<R> {
    pub content: Content,
    /// The sender's number for the message.
    pub reference: Option<String>,
    pub receipt: Option<R>,
}

pub(super) enum Step<R> {
    Offer(LinkEvent),
    Stored(Option<R>),
}

struct Remembered {
    content: Content,
    reference: Option<String>,
    until: Instant,
}

pub(super) struct Inbox<R> {
    /// Only the first is on offer, so that a failure to store it cannot reorder them.
    waiting: VecDeque<Heard<R>>,
    offer: Option<oneshot::Receiver<()>>,
    not_before: Instant,
    offer_again: Duration,
    stored: VecDeque<Remembered>,
}

impl<R> Inbox<R> {
    pub fn new(offer_again: Duration) -> Self {
        let (waiting, stored) = Default::default();
        Self { waiting, offer: None, not_before: Instant::now(), offer_again, stored }
    }

    /// Gives back the receipt of a message that is stored already: its sender missed the first.
    pub fn admit(&mut self, heard: Heard<R>) -> Option<R> {
        let now = Instant::now();
        self.stored.retain(|old| old.until > now);
        let key = (&heard.content, &heard.reference);
        if self.stored.iter().any(|old| (&old.content, &old.reference) == key) {
            return heard.receipt;
        }
        if self.waiting.len() >= MAX_WAITING {
            tracing::warn!("too many radio messages wait to be stored; one goes unacknowledged");
        } else if !self.waiting.iter().any(|old| (&old.content, &old.reference) == key) {
            self.waiting.push_back(heard);
        }
        None
    }

    /// It is cancel-safe.
    pub async fn next(&mut self) -> Step<R> {
        if let Some(offer) = &mut self.offer {
            let is_stored = offer.await.is_ok();
            self.offer = None;
            if is_stored {
                return Step::Stored(self.retire_first());
            }
            self.not_before = Instant::now() + self.offer_again;
        }
        let Some(first) = self.waiting.front() else { return pending().await };
        let incoming =
            Incoming { fingerprint: None, sent_at: None, content: first.content.clone() };
        sleep_until(self.not_before).await;
        let (stored, offer) = oneshot::channel();
        self.offer = Some(offer);
        Step::Offer(LinkEvent::Received { incoming, stored })
    }

    fn retire_first(&mut self) -> Option<R> {
        let Heard { content, reference, receipt } = self.waiting.pop_front()?;
        if self.stored.len() >= MAX_REMEMBERED {
            self.stored.pop_front();
        }
        let window = if reference.is_some() { NUMBERED_WINDOW } else { UNNUMBERED_WINDOW };
        self.stored.push_back(Remembered { content, reference, until: Instant::now() + window });
        receipt
    }
}
