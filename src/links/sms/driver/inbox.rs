//! Messages on their way from the modem's store to the gateway's disk.
//!
//! A modem reuses an index as soon as it is free, so deleting one twice would destroy an unread
//! message. Hence nothing is fetched until all that was fetched before has been dealt with.

use std::collections::VecDeque;

use tokio::sync::oneshot::{self, error::TryRecvError};

use super::arrival::{Arrival, Meaning};
use crate::links::port::LinkEvent;
use crate::links::sms::at::{Notice, Store};

const MAX_FETCHES: usize = 256;
const MAX_PUSHED: usize = 256;

/// One visit to a store; `None` is whichever store the modem has selected.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fetch {
    All(Option<Store>),
    One(Option<Store>, u32),
}

#[derive(Default)]
pub(super) struct Inbox {
    fetches: VecDeque<Fetch>,
    ready: VecDeque<Arrival>,
    offered: Option<(Arrival, oneshot::Receiver<()>)>,
    deletable: Option<u32>,
    /// Pushed messages that the gateway did not store. This is their only copy.
    declined: Vec<Arrival>,
}

impl Inbox {
    pub fn note(&mut self, notices: impl Iterator<Item = Notice>) {
        for notice in notices {
            match notice {
                Notice::Stored { store, index } if self.fetches.len() < MAX_FETCHES => {
                    self.plan(Fetch::One(store, index));
                }
                Notice::Stored { .. } => tracing::debug!("left a message for the next sweep"),
                Notice::Pushed { pdu } if self.pushed() < MAX_PUSHED => {
                    self.ready.push_back(Arrival::new(None, &pdu));
                }
                Notice::Pushed { .. } => tracing::error!("lost a pushed message: too many wait"),
            }
        }
    }

    pub fn plan_sweep(&mut self, stores: &[Store]) {
        self.ready.extend(self.declined.drain(..));
        if stores.is_empty() {
            self.plan(Fetch::All(None));
        }
        for &store in stores {
            self.plan(Fetch::All(Some(store)));
        }
    }

    pub fn next_fetch(&mut self) -> Option<Fetch> {
        if !self.can_fetch() {
            return None;
        }
        self.fetches.pop_front()
    }

    /// An index says nothing of age, since the lowest free one is used first.
    pub fn add_fetched(&mut self, mut arrivals: Vec<Arrival>) {
        arrivals.sort_by_key(|arrival| arrival.index);
        arrivals.dedup_by_key(|arrival| arrival.index);
        arrivals.sort_by_key(|arrival| arrival.sent_at);
        self.ready.extend(arrivals);
    }

    /// Says what to tell the gateway next. It hears of one message at a time, which keeps their
    /// order.
    pub fn next_event(&mut self) -> Option<LinkEvent> {
        if !self.can_offer() {
            return None;
        }
        let arrival = self.ready.pop_front()?;
        match &arrival.meaning {
            Meaning::Message(incoming) => {
                let (stored, verdict) = oneshot::channel();
                let incoming = incoming.clone();
                self.offered = Some((arrival, verdict));
                Some(LinkEvent::Received { incoming, stored })
            }
            Meaning::Report(report) => {
                self.deletable = arrival.index;
                Some(LinkEvent::Report {
                    to: report.to.to_string(),
                    reference: report.reference,
                    delivered: report.delivered()?,
                })
            }
        }
    }

    /// Waits until the gateway has stored or declined the message on offer. It is cancel-safe.
    pub async fn verdict(&mut self) {
        let stored = match &mut self.offered {
            Some((_, verdict)) => verdict.await.is_ok(),
            None => std::future::pending().await,
        };
        self.settle(stored);
    }

    /// Gives the index of a message that the gateway has no more need of.
    pub fn take_deletable(&mut self) -> Option<u32> {
        match self.offered.as_mut().map(|(_, verdict)| verdict.try_recv()) {
            None | Some(Err(TryRecvError::Empty)) => {}
            Some(verdict) => self.settle(verdict.is_ok()),
        }
        self.deletable.take()
    }

    pub fn has_work(&self) -> bool {
        self.deletable.is_some()
            || (self.can_offer() && !self.ready.is_empty())
            || (self.can_fetch() && !self.fetches.is_empty())
    }

    /// The modem that comes back may hold another SIM. A sweep finds whatever is still there.
    pub fn forget_indexes(&mut self) {
        self.fetches.clear();
        self.ready.retain(|arrival| arrival.index.is_none());
        self.offered.take_if(|(arrival, _)| arrival.index.is_some());
        self.deletable = None;
    }

    fn plan(&mut self, fetch: Fetch) {
        if !self.fetches.contains(&fetch) {
            self.fetches.push_back(fetch);
        }
    }

    fn settle(&mut self, stored: bool) {
        match self.offered.take() {
            Some((arrival, _)) if stored => self.deletable = arrival.index,
            Some((arrival, _)) if arrival.index.is_none() => self.declined.push(arrival),
            _ => {}
        }
    }

    fn can_offer(&self) -> bool {
        self.offered.is_none() && self.deletable.is_none()
    }

    fn can_fetch(&self) -> bool {
        self.deletable.is_none() && self.held().all(|arrival| arrival.index.is_none())
    }

    fn pushed(&self) -> usize {
        self.held().filter(|arrival| arrival.index.is_none()).count()
    }

    fn held(&self) -> impl Iterator<Item = &Arrival> {
        let offered = self.offered.iter().map(|(arrival, _)| arrival);
        offered.chain(&self.ready).chain(&self.declined)
    }
}
