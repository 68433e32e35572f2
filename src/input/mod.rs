//! Users' files, as people really save them: any encoding, line end, delimiter and letter case.

mod source;
mod spelling;
pub mod table;

pub use source::{Problem, Problems, Source};
pub use spelling::{Likeness, Spelling, best_match, find_named, is_invisible, key, keys, same_key};
