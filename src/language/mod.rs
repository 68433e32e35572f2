//! Words in and messages out. One language serves SMS, radio, cab units and terminals. The words
//! themselves are in [`crate::vocabulary`].

mod atom;
mod catalogue;
mod conceal;
mod read;
mod text;

pub use catalogue::{Codes, render};
pub use conceal::for_journal;
pub use read::{Understood, beside_quotation, speaker, understand, understand_in_part};
pub use text::{MAX_TEXT_CHARS, plain};

use crate::vocabulary::{Keyword, Language};

/// Gives the English keywords, for completion.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    Keyword::ALL.iter().map(|keyword| keyword.spelling(Language::En))
}

#[cfg(test)]
mod tests;
