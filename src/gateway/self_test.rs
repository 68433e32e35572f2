//! A modem texts its own number now and then. A SIM that is out of credit is registered and may
//! even seem to send, so nothing else would show it before a driver waits in vain.

use jiff::SignedDuration;

use crate::links::port::Outgoing;
use crate::rules::Steady;

/// No journal entry has this number, so no real text does.
pub const ID: u64 = 0;
const WORDS: &str = "lineclear self-test ";
/// A failed test is repeated this soon, so that a SIM that has been topped up is soon trusted again.
const RETRY_WITHIN: SignedDuration = SignedDuration::from_mins(30);

#[derive(Debug, Clone)]
pub struct SelfTest {
    number: String,
    every: SignedDuration,
    within: SignedDuration,
    due: Steady,
    /// The text under way, and when to give it up.
    awaited: Option<(String, Steady)>,
    has_failed: bool,
}

impl SelfTest {
    /// The first one is due at once.
    pub fn new(number: String, every: SignedDuration, within: SignedDuration) -> Self {
        Self { number, every, within, due: Steady(0), awaited: None, has_failed: false }
    }

    pub fn is_one(text: &str) -> bool {
        text.starts_with(WORDS)
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub fn next_deadline(&self) -> Steady {
        self.awaited.as_ref().map_or(self.due, |(_, deadline)| *deadline)
    }

    pub fn begin_if_due(&mut self, now: Steady) -> Option<Outgoing> {
        if self.awaited.is_some() || self.due > now {
            return None;
        }
        let text = format!("{WORDS}{}", now.0);
        self.awaited = Some((text.clone(), now + self.within));
        Some(Outgoing { id: ID, to: self.number.clone(), text })
    }

    /// Says whether this is the awaited text. One from an earlier test proves nothing about now.
    pub fn passes_with(&mut self, text: &str, now: Steady) -> bool {
        let passed = self.awaited.take_if(|(awaited, _)| awaited == text).is_some();
        if passed {
            (self.has_failed, self.due) = (false, now + self.every);
        }
        passed
    }

    /// Says whether it has run out of time just now.
    pub fn fails_at(&mut self, now: Steady) -> bool {
        let failed = self.awaited.take_if(|(_, deadline)| *deadline <= now).is_some();
        if failed {
            (self.has_failed, self.due) = (true, now + self.every.min(RETRY_WITHIN));
        }
        failed
    }
}
