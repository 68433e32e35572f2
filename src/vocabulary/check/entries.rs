//! A language's file as a flat list of what stands in its quotes, so that one check serves every list.

use std::collections::HashMap;

use toml::de::{DeTable, DeValue};

use crate::input::keys;

#[derive(Default)]
pub struct Outline {
    pub entries: Vec<Entry>,
    /// Where each key stands, by its path.
    offsets: HashMap<String, usize>,
}

pub struct Entry {
    /// The keys that lead to it, as in `words.tone.distress`.
    pub path: String,
    pub text: String,
    pub offset: usize,
    keys: Vec<String>,
}

impl Outline {
    /// The text must have been read as TOML before, with its errors reported.
    pub fn of(text: &str) -> Self {
        let mut outline = Self::default();
        if let Ok(table) = DeTable::parse(text) {
            outline.add("", &DeValue::Table(table.into_inner()), 0);
        }
        outline.entries.sort_by_key(|entry| entry.offset);
        outline
    }

    fn add(&mut self, path: &str, value: &DeValue, offset: usize) {
        match value {
            DeValue::String(text) => self.entries.push(Entry::new(path, text, offset)),
            DeValue::Integer(figure) => {
                self.entries.push(Entry::new(path, figure.as_str(), offset))
            }
            DeValue::Array(list) => {
                for item in list.iter() {
                    self.add(path, item.get_ref(), item.span().start);
                }
            }
            DeValue::Table(table) => {
                for (name, item) in table.iter() {
                    let dot = if path.is_empty() { "" } else { "." };
                    let mut own = name.get_ref().to_string();
                    // A keyword's key is read in any letter case.
                    if path == "keywords" {
                        own.make_ascii_uppercase();
                    }
                    let path = format!("{path}{dot}{own}");
                    self.add(&path, item.get_ref(), item.span().start);
                    self.offsets.insert(path, name.span().start);
                }
            }
            _ => {}
        }
    }

    /// Gives the entries of one list, or of all the lists in a section.
    pub fn under<'o>(&'o self, path: &str) -> impl Iterator<Item = &'o Entry> {
        self.entries.iter().filter(move |entry| entry.is_under(path))
    }

    pub fn offset_of(&self, path: &str) -> usize {
        self.offsets.get(path).copied().unwrap_or(0)
    }
}

impl Entry {
    pub fn new(path: &str, text: &str, offset: usize) -> Self {
        Self { path: path.to_owned(), text: text.to_owned(), offset, keys: keys(text).collect() }
    }

    pub fn is_under(&self, path: &str) -> bool {
        self.path.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }

    /// Tells whether some word would match both entries.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.matches(other) || other.matches(self)
    }

    fn matches(&self, other: &Self) -> bool {
        let may_go_on = self.text.ends_with('*');
        let is_match = |own: &String| {
            other.keys.iter().any(|word| word == own || (may_go_on && word.starts_with(own)))
        };
        self.keys.iter().filter(|own| !own.is_empty()).any(is_match)
    }
}
