//! The words that commands are made of. Each language's file spells them under `[keywords]`.

use std::fmt;

use serde::Deserialize;

macro_rules! keywords {
    ($($name:ident,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
        #[serde(rename_all = "UPPERCASE")]
        pub enum Keyword {
            $($name,)*
        }

        impl Keyword {
            pub const ALL: &[Self] = &[$(Self::$name,)*];
        }
    };
}

keywords! {
    // Every language spells these.
    Take, Work, Ok, Back, Clear, Blocked, Confirm, Refuse, Status, Help, Danger, Report, Cancel,
    Stopped, Failed, Handover, Cross, Secure, Placed, Removed, Passed,
    From, To, Via, At, Was, New, Join, Unit, Gone, Max, Between, And, Until, Today, Tomorrow,
    // Only controllers use those from here on, and a language may leave them in English.
    Book, Unbook, Restrict, Lift, Close, Open, Revoke, Release, Resend, Account, Warn, Override,
    Wind, Paper, Strike, Move, Duty, All, Off, Ack,
}

/// This is its key under `[keywords]`.
impl fmt::Display for Keyword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_uppercase())
    }
}

impl Keyword {
    /// Tells whether every language must spell it.
    pub fn is_for_crews(self) -> bool {
        self < Self::Book
    }

    /// Tells whether the words after it always reach a controller.
    pub fn is_bad_news(self) -> bool {
        matches!(self, Self::Danger | Self::Stopped | Self::Blocked | Self::Failed | Self::Report)
    }

    /// Tells whether a site may have had a detail of this name before it was a keyword. The detail wins.
    pub fn yields_to_details(self) -> bool {
        matches!(
            self,
            Self::At
                | Self::Was
                | Self::New
                | Self::Join
                | Self::Unit
                | Self::Gone
                | Self::Max
                | Self::Between
                | Self::And
                | Self::Until
                | Self::Passed
        )
    }

    /// Tells whether a code may follow.
    pub fn takes_code(self) -> bool {
        matches!(
            self,
            Self::Ok
                | Self::Back
                | Self::Confirm
                | Self::Refuse
                | Self::Cancel
                | Self::Handover
                | Self::Placed
                | Self::Passed
        )
    }
}
