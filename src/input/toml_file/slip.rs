//! What is wrong with a file that is TOML, but not of the wanted form, and what to write.

use std::fmt::Display;

use serde::de::{Error, Expected, Unexpected};

use super::TomlForm;
use crate::input::key;

/// Two spellings that are this much alike are taken for one word in a suggestion.
const LIKENESS: f64 = 0.8;
const MOVE_UP: &str = "above the first [heading], since a heading owns all the keys below it";

type Words = &'static [&'static str];

#[derive(Debug, thiserror::Error)]
#[error("{}", self.explain(&TomlForm::PLAIN))]
pub struct Slip(Box<Facts>);

#[derive(Debug)]
struct Facts {
    fault: Fault,
    offset: Option<usize>,
    /// The keys that lead to it, the innermost first.
    path: Vec<Step>,
    /// The keys that the top of the file takes.
    top_keys: Words,
}

#[derive(Debug)]
struct Step {
    key: String,
    /// Its table takes a fixed set of keys. In another, such as `[roles]`, the writer names them.
    is_fixed: bool,
}

#[derive(Debug)]
enum Fault {
    UnknownKey(String, Words),
    MissingKey(&'static str),
    UnknownWord(String, Words),
    /// A value is not what serde describes so.
    Expected(String),
    /// A type has refused the value in its own words.
    Other(String),
}

impl From<Fault> for Slip {
    fn from(fault: Fault) -> Self {
        Self(Box::new(Facts { fault, offset: None, path: Vec::new(), top_keys: &[] }))
    }
}

/// A wrong value is not repeated, since it may be a password.
impl Error for Slip {
    fn custom<T: Display>(message: T) -> Self {
        Fault::Other(message.to_string()).into()
    }

    fn invalid_type(_: Unexpected, expected: &dyn Expected) -> Self {
        Fault::Expected(expected.to_string()).into()
    }

    fn invalid_value(_: Unexpected, expected: &dyn Expected) -> Self {
        Fault::Expected(expected.to_string()).into()
    }

    fn invalid_length(_: usize, expected: &dyn Expected) -> Self {
        Fault::Expected(expected.to_string()).into()
    }

    fn unknown_variant(word: &str, known: Words) -> Self {
        Fault::UnknownWord(word.to_owned(), known).into()
    }

    fn unknown_field(key: &str, known: Words) -> Self {
        Fault::UnknownKey(key.to_owned(), known).into()
    }

    fn missing_field(key: &'static str) -> Self {
        Fault::MissingKey(key).into()
    }
}

impl Slip {
    pub fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    pub fn under(mut self, key: &str) -> Self {
        self.0.path.push(Step { key: key.to_owned(), is_fixed: false });
        self
    }

    /// A slip passes each table on its way out, and the top last.
    pub fn in_table_with(mut self, keys: Words) -> Self {
        if let Some(step) = self.0.path.last_mut() {
            step.is_fixed = true;
        }
        self.0.top_keys = keys;
        self
    }

    pub fn offset(&self) -> usize {
        self.0.offset.unwrap_or(0)
    }

    pub fn explain(&self, form: &TomlForm) -> String {
        match &self.0.fault {
            Fault::UnknownKey(key, known) => self.unknown_key(key, known),
            Fault::MissingKey(key) => self.missing_key(key, form),
            _ if self.is_stray_top_key() => self.stray(self.key(0), self.key(1)),
            Fault::UnknownWord(word, known) => {
                format!("`{word}` is not known under `{}`. Write {}", self.key(0), choices(known))
            }
            Fault::Expected(what) => self.expected(what, form),
            // jiff's own account of a duration is for programmers.
            Fault::Other(message) if message.contains("duration format") => {
                self.expected("duration", form)
            }
            Fault::Other(message) => self.with_example(message.trim_end_matches('.'), form),
        }
    }

    fn expected(&self, what: &str, form: &TomlForm) -> String {
        self.with_example(&format!("`{}` takes {}", self.key(0), in_plain_words(what)), form)
    }

    /// Gives the key so many levels out from the slip. Above the outermost is the top, with no name.
    fn key(&self, levels: usize) -> &str {
        self.0.path.get(levels).map_or("", |step| &step.key)
    }

    fn is_stray_top_key(&self) -> bool {
        matches!(self.0.path.as_slice(), [step, _, ..] if !step.is_fixed && self.0.top_keys.contains(&&*step.key))
    }

    fn stray(&self, key: &str, table: &str) -> String {
        format!(
            "`{key}` belongs to the whole file, and here it is part of `{table}`. Move it {MOVE_UP}"
        )
    }

    fn unknown_key(&self, key: &str, known: Words) -> String {
        if !self.0.path.is_empty() && self.0.top_keys.contains(&key) {
            return self.stray(key, self.key(0));
        }
        let remedy = match likeliest(key, known) {
            Some(meant) => format!("Write `{meant}`, if that is meant"),
            None => "Write one of those, move it under its own [heading], or remove it".to_owned(),
        };
        format!("unknown field `{key}`, expected one of {}. {remedy}", listed(known))
    }

    fn missing_key(&self, key: &str, form: &TomlForm) -> String {
        let table = self.key(0);
        let line = match form.example(table, key) {
            Some(line) => format!("a line like `{line}`"),
            None => format!("`{key} = …`"),
        };
        match table {
            "" if line.contains("`[") => {
                format!("`{key}` is missing. Add {line}, with its keys below")
            }
            "" => format!("`{key}` is missing. Add {line} {MOVE_UP}"),
            _ => format!("this `{table}` has no `{key}`. Add {line} to it"),
        }
    }

    fn with_example(&self, cause: &str, form: &TomlForm) -> String {
        match form.example(self.key(1), self.key(0)) {
            Some(line) => format!("{cause}. Write it like `{line}`"),
            None => cause.to_owned(),
        }
    }
}

/// Puts serde's name for a type into a writer's words.
fn in_plain_words(expected: &str) -> &str {
    match expected {
        "a string" | "path string" => "one text in quotes, as in \"Mill\"",
        "a boolean" => "true or false",
        "a sequence" => {
            "a list in brackets, with each item in quotes of its own, as in [\"a\", \"b\"]"
        }
        "u8" => "a whole number from 0 to 255, with no unit",
        "u16" => "a whole number from 0 to 65535, with no unit",
        "u32" | "u64" | "usize" => "a whole number of 0 or more, with no unit",
        "f32" | "f64" => "a figure with no unit or quotes, as in 12.5",
        _ if expected.contains("duration") => {
            "a time with its unit, in quotes, as in \"30m\" or \"2h\""
        }
        _ if expected == "a map" || expected.starts_with("struct ") => {
            "keys with their values, as in { key = \"value\" }"
        }
        _ => expected,
    }
}

fn choices(words: Words) -> String {
    match words.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or `{last}`", listed(others)),
        _ => listed(words),
    }
}

fn listed(words: Words) -> String {
    format!("`{}`", words.join("`, `"))
}

fn likeliest(written: &str, known: Words) -> Option<&'static str> {
    let written = key(written);
    let scored = known.iter().map(|word| (strsim::jaro_winkler(&written, &key(word)), *word));
    let (likeness, word) = scored.max_by(|one, other| one.0.total_cmp(&other.0))?;
    if likeness < LIKENESS { None } else { Some(word) }
}
