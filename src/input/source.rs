//! Files as people save them, and problems that point into them.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::table::Columns;
use super::workbook;

pub(super) const MAX_FILE_BYTES: u64 = 16 << 20;
const MAX_PROBLEMS_SHOWN: usize = 20;
const INDEX_STEP_BYTES: usize = 1024;

/// A text file, decoded, with `\n` for every kind of line end.
#[derive(Debug, Clone, Default)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// The line at every `INDEX_STEP_BYTES`, so that each of many problems need not count them all.
    line_index: OnceLock<Vec<usize>>,
}

/// What is wrong, where, and what to do about it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    path: PathBuf,
    line: Option<usize>,
    message: String,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Problems(pub Vec<Problem>);

impl Source {
    pub fn new(path: impl Into<PathBuf>, text: &str) -> Self {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        Self { path: path.into(), text, line_index: OnceLock::new() }
    }

    pub fn read(path: &Path) -> Result<Self, Problem> {
        Self::decode(path, &read_bytes(path)?)
    }

    /// Reads a file that may be a workbook. Of that, the table with these columns is given as CSV.
    pub fn read_table(path: &Path, columns: Columns) -> Result<Self, Problem> {
        let bytes = read_bytes(path)?;
        if workbook::is_one(&bytes) {
            return workbook::to_text(path, &bytes, columns);
        }
        Self::decode(path, &bytes)
    }

    pub fn decode(path: &Path, bytes: &[u8]) -> Result<Self, Problem> {
        let (text, encoding, malformed) = encoding_of(bytes).decode(bytes);
        // A file may have a DOS end-of-file mark, or a second byte-order mark from being saved
        // twice.
        let text = text.trim_end_matches('\u{1a}').trim_start_matches('\u{feff}');
        let source = Self::new(path, text);
        if let Some(at) = source.text.find(|c: char| c.is_control() && !c.is_whitespace()) {
            return Err(source.problem_at(
                at,
                "this is not plain text. Save it as text (for a table, CSV) in UTF-8",
            ));
        }
        if encoding == WINDOWS_1252
            && let Some(at) = other_script(&source.text)
        {
            return Err(source.problem_at(
                at,
                "the letters here are in a code page that cannot be told. Save the file as UTF-8",
            ));
        }
        if malformed && let Some(at) = source.text.find(char::REPLACEMENT_CHARACTER) {
            return Err(source.problem_at(
                at,
                "a letter here is in another encoding than the rest. Type it anew, and save as UTF-8",
            ));
        }
        Ok(source)
    }

    pub fn problem(&self, message: impl Into<String>) -> Problem {
        Problem { path: self.path.clone(), line: None, message: message.into() }
    }

    pub fn problem_on(&self, line: usize, message: impl Into<String>) -> Problem {
        Problem { line: Some(line), ..self.problem(message) }
    }

    pub fn problem_at(&self, offset: usize, message: impl Into<String>) -> Problem {
        self.problem_on(self.line_at(offset), message)
    }

    fn line_at(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let line_ends = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'\n').count();
        let index = self.line_index.get_or_init(|| {
            let mut line = 1;
            let mut index = vec![line];
            for step in bytes.chunks(INDEX_STEP_BYTES) {
                line += line_ends(step);
                index.push(line);
            }
            index
        });
        let offset = offset.min(bytes.len());
        let step = offset / INDEX_STEP_BYTES;
        let rest = bytes.get(step * INDEX_STEP_BYTES..offset).unwrap_or_default();
        index.get(step).unwrap_or(&1) + line_ends(rest)
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Problem> {
    let unread = Source::new(path, "");
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| {
            unread.problem(format!("cannot be read: {error}. Check the path and its rights"))
        })?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(unread.problem("is larger than 16 MiB. Check that it is the right file"));
    }
    Ok(bytes)
}

/// A byte-order mark, where there is one, overrides this guess in `Encoding::decode`.
fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        // Windows-1252 all but never spells a valid sequence of UTF-8 by chance.
        _ if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Finds where text read as Windows-1252 has three different accented letters or signs in a row, as
/// Cyrillic does. `jäääär` and `tööõnnetus` have not.
fn other_script(text: &str) -> Option<usize> {
    let is_odd = |c: char| !c.is_ascii() && !c.is_whitespace();
    let (mut first, mut second) = (' ', ' ');
    for (at, third) in text.char_indices() {
        let all_differ = first != second && second != third && first != third;
        if all_differ && is_odd(first) && is_odd(second) && is_odd(third) {
            return Some(at);
        }
        (first, second) = (second, third);
    }
    None
}

impl Problems {
    pub fn push(&mut self, problem: Problem) {
        self.0.push(problem);
    }

    pub fn or<T>(self, value: T) -> Result<T, Self> {
        if self.0.is_empty() { Ok(value) } else { Err(self) }
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self(vec![problem])
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}.", self.message)
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines: Vec<_> =
            self.0.iter().take(MAX_PROBLEMS_SHOWN).map(Problem::to_string).collect();
        if self.0.len() > lines.len() {
            lines.push(format!("and {} more.", self.0.len() - lines.len()));
        }
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Problem {}
impl std::error::Error for Problems {}
