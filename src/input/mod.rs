//! Users' files, as people really save them: any encoding, line end, delimiter and letter case.

mod source;
mod spelling;
pub mod table;

pub use source::{Problem, Problems, Source};
pub use spelling::{is_invisible, key, same_key};
