//! Joins the parts of long texts. It has no clock and no I/O, so the gateway can store it in the
//! same transaction as the part that changed it.

mod partial;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use self::partial::Partial;
use super::pdu::MAX_PARTS;
use crate::links::port::Part;

const TIME_LIMIT_MS: u64 = 10 * 60 * 1000;
const MAX_PART_UNITS: usize = 160;
const MAX_OPEN_PER_SENDER: usize = 4;
const MAX_OPEN: usize = 64;
const MAX_TRACES: usize = 256;

/// The long texts that still lack a part.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assembly {
    /// The oldest comes first.
    open: Vec<Partial>,
    /// The texts given up, each with the time at which that happened, for `expire` to hand over.
    abandoned: VecDeque<(u64, Unfinished)>,
    traces: VecDeque<Trace>,
}

/// What one more part led to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Joined {
    /// There is nothing to act on: parts are missing, or this one has been seen before.
    Waiting,
    Whole(String),
    /// This is said for the first part to come; the others are `Waiting`.
    TooLong,
}

/// A text that will never be whole.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unfinished {
    pub from: String,
    /// The parts before the first gap.
    pub beginning: Option<String>,
    /// The parts that came after a gap.
    #[serde(default)]
    pub remainder: Vec<String>,
}

/// What is remembered of a part that is done with, so that its double joins no later text.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Trace {
    digest: [u8; 8],
    at_ms: u64,
    fate: Fate,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Fate {
    /// Its text was joined or refused.
    Settled,
    /// Another text took its reference.
    Displaced,
}

impl Assembly {
    /// Adds a part to the text with the same sender, reference and total.
    pub fn add(&mut self, from: &str, part: Part, now_ms: u64) -> Joined {
        self.retire(now_ms);
        if part.total > MAX_PARTS || part.units.len() > MAX_PART_UNITS {
            return self.refuse(from, &part, now_ms);
        }
        let fate = self.fate(digest(from, &part));
        if fate == Some(Fate::Settled) || !(1..=part.total).contains(&part.index) {
            return Joined::Waiting;
        }

        // Two texts under one reference: no part held so far can be trusted to belong to either.
        let is_rival = |open: &mut Partial| {
            open.is_for(from, &part) && (fate == Some(Fate::Displaced) || open.contradicts(&part))
        };
        let rival = self.open.extract_if(.., is_rival).next();
        if let Some(rival) = rival {
            self.leave_traces(&rival, Fate::Displaced, now_ms);
            self.abandon(rival, now_ms);
        }
        match fate {
            Some(_) => Joined::Waiting,
            None => self.join(from, part, now_ms),
        }
    }

    /// Hands over, once each, the texts that ran out of time or had to make way.
    pub fn expire(&mut self, now_ms: u64) -> Vec<Unfinished> {
        self.retire(now_ms);
        self.abandoned.drain(..).map(|(_, text)| text).collect()
    }

    /// Says when `expire` next has something to hand over. It may be in the past.
    pub fn next_deadline(&self) -> Option<u64> {
        let limits = self.open.iter().map(|open| open.began_ms.saturating_add(TIME_LIMIT_MS));
        limits.chain(self.abandoned.iter().map(|&(at_ms, _)| at_ms)).min()
    }

    fn join(&mut self, from: &str, part: Part, now_ms: u64) -> Joined {
        match self.open.iter_mut().find(|open| open.is_for(from, &part)) {
            Some(open) => open.insert(part),
            None => self.open.push(Partial::new(from, part, now_ms)),
        }
        let whole = self.open.extract_if(.., |open| open.is_whole()).next();
        let Some(whole) = whole else {
            self.keep_within_bounds(from, now_ms);
            return Joined::Waiting;
        };
        self.leave_traces(&whole, Fate::Settled, now_ms);
        Joined::Whole(whole.beginning().unwrap_or_default())
    }

    fn refuse(&mut self, from: &str, part: &Part, at_ms: u64) -> Joined {
        let any_part = Part { index: 0, units: Vec::new(), ..*part };
        let digest = digest(from, &any_part);
        if self.fate(digest).is_some() {
            return Joined::Waiting;
        }
        let fate = Fate::Settled;
        push_bounded(&mut self.traces, Trace { digest, at_ms, fate }, MAX_TRACES);
        Joined::TooLong
    }

    /// A clock that has stepped far back leaves the age unknown, which counts as too old.
    fn retire(&mut self, now_ms: u64) {
        let is_old = |since_ms: u64| now_ms.abs_diff(since_ms) >= TIME_LIMIT_MS;
        self.traces.retain(|trace| !is_old(trace.at_ms));
        let old: Vec<_> = self.open.extract_if(.., |open| is_old(open.began_ms)).collect();
        for partial in old {
            self.abandon(partial, now_ms);
        }
    }

    fn keep_within_bounds(&mut self, from: &str, now_ms: u64) {
        let from_sender = self.open.iter().filter(|open| open.from == from).count();
        let (sender_over, all_over) =
            (from_sender > MAX_OPEN_PER_SENDER, self.open.len() > MAX_OPEN);
        let must_go = |open: &mut Partial| {
            if sender_over { open.from == from } else { all_over }
        };
        let oldest = self.open.extract_if(.., must_go).next();
        if let Some(oldest) = oldest {
            self.abandon(oldest, now_ms);
        }
    }

    fn abandon(&mut self, partial: Partial, now_ms: u64) {
        let text = Unfinished {
            beginning: partial.beginning(),
            remainder: partial.remainder(),
            from: partial.from,
        };
        push_bounded(&mut self.abandoned, (now_ms, text), 2 * MAX_OPEN);
    }

    fn leave_traces(&mut self, partial: &Partial, fate: Fate, at_ms: u64) {
        for part in partial.parts() {
            let digest = digest(&partial.from, part);
            push_bounded(&mut self.traces, Trace { digest, at_ms, fate }, MAX_TRACES);
        }
    }

    fn fate(&self, digest: [u8; 8]) -> Option<Fate> {
        let trace = self.traces.iter().find(|trace| trace.digest == digest);
        trace.map(|trace| trace.fate)
    }
}

fn digest(from: &str, part: &Part) -> [u8; 8] {
    let mut hasher = blake3::Hasher::new();
    // 0xFF is in no UTF-8, so it ends the sender.
    hasher.update(from.as_bytes()).update(&[0xFF, part.total, part.index]);
    for unit in [part.reference].iter().chain(&part.units) {
        hasher.update(&unit.to_be_bytes());
    }
    let mut digest = [0; 8];
    hasher.finalize_xof().fill(&mut digest);
    digest
}

fn push_bounded<T>(queue: &mut VecDeque<T>, item: T, limit: usize) {
    if queue.len() >= limit {
        queue.pop_front();
    }
    queue.push_back(item);
}
