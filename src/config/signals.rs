//! Finding a signal system by its id or its file.

use std::path::Path;

use crate::input::{Problems, Source};
use crate::safety::signals::{BUILTIN_IDS, System};

/// `path` is where `name` would lie as a file.
pub fn signal_system(name: &str, path: &Path) -> Result<System, String> {
    if let Some(system) = System::builtin(name) {
        return Ok(system);
    }
    if !path.is_file() {
        return Err(format!(
            "there is no signal system `{}`. Give the path of a table, or choose from: {}",
            name.escape_debug(),
            BUILTIN_IDS.join(", ")
        ));
    }
    read_system(path).map_err(|problems| problems.to_string())
}

fn read_system(path: &Path) -> Result<System, Problems> {
    System::parse(&Source::read(path)?)
}
