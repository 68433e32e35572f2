//! Users' files, as people really save them: any encoding, line end, delimiter and letter case.

mod source;
mod spelling;
pub mod table;
mod toml_file;
mod workbook;

pub use source::{Problem, Problems, Source};
pub use spelling::{Likeness, Spelling, best_match, find_named, is_invisible, key, keys, same_key};
pub use toml_file::TomlForm;
