//! Which phrases a text is made of. Nothing here changes the state.

pub mod checklist;
mod date_in_words;
pub mod describe;
pub mod ending_texts;
pub mod permit_texts;
pub mod prompt;
pub mod return_texts;
pub mod stand_texts;
mod taken_for;
pub mod unit_texts;

pub use date_in_words::date_in_words;
