//! The time, as a running gateway reads it.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use jiff::{SignedDuration, Timestamp};
use rustix::time::{ClockId, clock_gettime};

use crate::rules::{Moment, Steady};

/// Smaller steps are a time server's everyday corrections.
const STEP_THAT_MATTERS: SignedDuration = SignedDuration::from_secs(30);

/// The machine's clock, which the demo may move ahead so that a day passes in a moment.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    ahead_ms: Arc<AtomicI64>,
    /// The wall time and the time since boot, where a simulation sets them.
    #[cfg(test)]
    simulated: Option<tokio::sync::watch::Receiver<(Timestamp, SignedDuration)>>,
}

impl Clock {
    #[cfg(test)]
    pub fn simulated(hands: tokio::sync::watch::Receiver<(Timestamp, SignedDuration)>) -> Self {
        Self { simulated: Some(hands), ..Self::default() }
    }

    pub fn shift(&self, by: SignedDuration) {
        self.ahead_ms.fetch_add(by.as_millis().try_into().unwrap_or(0), Ordering::Relaxed);
    }

    fn ahead(&self) -> SignedDuration {
        SignedDuration::from_millis(self.ahead_ms.load(Ordering::Relaxed))
    }

    pub fn wall(&self) -> Timestamp {
        #[cfg(test)]
        if let Some(hands) = &self.simulated {
            return hands.borrow().0;
        }
        let now = Timestamp::now();
        now.saturating_add(self.ahead()).unwrap_or(now)
    }

    /// Unlike `Instant`, this goes on counting while the machine sleeps.
    fn since_boot(&self) -> SignedDuration {
        #[cfg(test)]
        if let Some(hands) = &self.simulated {
            return hands.borrow().1;
        }
        let time = clock_gettime(ClockId::Boottime);
        SignedDuration::new(time.tv_sec, time.tv_nsec.try_into().unwrap_or(0)) + self.ahead()
    }
}

/// Carries the steady clock on from the journal's last entry, and watches the wall clock.
#[derive(Debug)]
pub struct Timekeeper {
    clock: Clock,
    started: (SignedDuration, Steady),
    latest: Moment,
    /// The time from the journal's last entry to this start.
    pub downtime: SignedDuration,
}

impl Timekeeper {
    /// Only the wall clock knows how long the gateway was down. If it is behind, no time passed.
    pub fn resume(clock: Clock, last_entry: Option<Moment>) -> Self {
        let latest = last_entry.unwrap_or(Moment { at: clock.wall(), steady: Steady(0) });
        let downtime = clock.wall().duration_since(latest.at).max(SignedDuration::ZERO);
        Self { started: (clock.since_boot(), latest.steady + downtime), clock, latest, downtime }
    }

    pub fn steady(&self) -> Steady {
        self.started.1 + (self.clock.since_boot() - self.started.0)
    }

    /// Gives the time, and how far the wall clock has stepped back since the last reading, if it has.
    pub fn read(&mut self) -> (Moment, Option<SignedDuration>) {
        let now = Moment { at: self.clock.wall(), steady: self.steady() };
        let before = std::mem::replace(&mut self.latest, now);
        (now, stepped_back(before, now))
    }
}

fn stepped_back(before: Moment, now: Moment) -> Option<SignedDuration> {
    let passed =
        SignedDuration::from_millis(now.steady.0.saturating_sub(before.steady.0).try_into().ok()?);
    let lost = passed - now.at.duration_since(before.at);
    if lost > STEP_THAT_MATTERS { Some(lost) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn downtime_counts_toward_time_outs() {
        let clock = Clock::default();
        let last = Moment { at: clock.wall() - SignedDuration::from_hours(1), steady: Steady(5) };
        let (now, step) = Timekeeper::resume(clock, Some(last)).read();
        assert!(now.steady >= Steady(3_600_000));
        assert_eq!(step, None);
    }

    #[test]
    fn a_clock_that_boots_behind_is_noticed_and_sets_no_time_out_back() {
        let clock = Clock::default();
        let last = Moment { at: clock.wall() + SignedDuration::from_hours(24), steady: Steady(5) };
        let (now, step) = Timekeeper::resume(clock, Some(last)).read();
        assert!(now.steady >= Steady(5));
        assert!(step.is_some_and(|step| step > SignedDuration::from_hours(23)));
    }
}
