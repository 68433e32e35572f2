//! Which phrases a text is made of. Nothing here changes the state.

pub mod describe;
pub mod prompt;
pub mod stand_texts;
pub mod unit_texts;
