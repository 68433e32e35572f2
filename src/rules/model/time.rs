//! Time, as an argument.

use std::ops::Add;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};

/// Milliseconds on a clock that never steps, and that carries on across restarts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Steady(pub u64);

/// One instant on both clocks: `at` is for people and timetables, `steady` for time-outs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Moment {
    pub at: Timestamp,
    #[serde(rename = "steady_ms")]
    pub steady: Steady,
}

impl Add<SignedDuration> for Steady {
    type Output = Self;

    fn add(self, span: SignedDuration) -> Self {
        Self(self.0.saturating_add_signed(span.as_millis().try_into().unwrap_or(i64::MAX)))
    }
}

impl Add<SignedDuration> for Moment {
    type Output = Self;

    fn add(self, span: SignedDuration) -> Self {
        Self { at: self.at.saturating_add(span).unwrap_or(self.at), steady: self.steady + span }
    }
}

impl Moment {
    /// Gives the moment at which the wall clock will show `at`, if it does not step.
    pub fn when(self, at: Timestamp) -> Self {
        self + at.duration_since(self.at)
    }

    /// Someone told "by 09:17" may take that to include 09:17:59.
    pub fn end_of_minute(self) -> Self {
        let gone_ms = self.at.as_millisecond().rem_euclid(60_000);
        self + SignedDuration::from_millis(59_999 - gone_ms)
    }
}
