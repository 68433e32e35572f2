//! How much may happen in one story.

/// Anything but a plain request, its read-back and its return.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Oddity {
    /// The crew gives `FROM` unasked, or `FROM` and `WAS`.
    Volunteering,
    /// The crew answers a question with the words that it spells out, true or not.
    Copying,
    Join,
    Paper,
    Cancel,
    /// The train never starts or stops short, and its crew gives back with `AT` or `BLOCKED`.
    StoppingShort,
    /// The same with a bare `CLEAR`, which the crew corrects on reading where it is recorded.
    Slip,
    /// The crew says that its whole unit is past a place, and never sets back.
    Passed,
    Stopped,
    Revoke,
    Handover,
    Release,
    /// A controller sends a `UNIT` that is true, and confirms it at any later time.
    Unit,
    Night,
}

impl Oddity {
    pub const ALL: &[Self] = &[
        Self::Volunteering,
        Self::Copying,
        Self::Join,
        Self::Paper,
        Self::Cancel,
        Self::StoppingShort,
        Self::Slip,
        Self::Passed,
        Self::Stopped,
        Self::Revoke,
        Self::Handover,
        Self::Release,
        Self::Unit,
        Self::Night,
    ];
}

/// What is left to a story. All trains draw on it together.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Bounds {
    /// Requests that are not turned away.
    pub trips: u8,
    pub new_numbers: u8,
    pub oddities: u8,
}

impl Bounds {
    /// So many trips are never used up. The search then ends when no new state turns up.
    pub const ANY_NUMBER: u8 = u8::MAX;

    pub fn less(self, cost: Self) -> Option<Self> {
        let trips = if self.trips == Self::ANY_NUMBER { 0 } else { cost.trips };
        Some(Self {
            trips: self.trips.checked_sub(trips)?,
            new_numbers: self.new_numbers.checked_sub(cost.new_numbers)?,
            oddities: self.oddities.checked_sub(cost.oddities)?,
        })
    }

    pub fn covers(self, other: Self) -> bool {
        self.less(other).is_some()
    }
}
