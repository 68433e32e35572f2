//! Finding a signal system by its id or its file.

use std::path::Path;

use crate::input::Source;
use crate::safety::signals::{BUILTIN_IDS, System};

/// `path` is where `name` would lie as a file.
pub fn signal_system(name: &str, path: &Path) -> Result<System, String> {
    match System::builtin(name) {
        Some(system) => Ok(system),
        None if path.is_file() => Source::read(path)
            .map_err(Into::into)
            .and_then(|source| System::parse(&source))
            .map_err(|problems| problems.to_string()),
        None => Err(format!(
            "there is no signal system `{}`. Give the path of a table, or choose from: {}",
            name.escape_debug(),
            BUILTIN_IDS.join(", ")
        )),
    }
}
