//! A text cut into runs of letters, runs of digits, and symbols.

use std::ops::Range;

use crate::input::key;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Atom {
    /// The word's [`key`], which is empty for a symbol.
    pub key: String,
    pub span: Range<usize>,
    pub follows_space: bool,
}

impl Atom {
    pub fn is_number(&self) -> bool {
        self.key.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn is_symbol(&self) -> bool {
        self.key.is_empty()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Letter,
    Digit,
    Gap,
    Symbol,
}

/// Cuts a text into atoms. Spaces, commas, full stops and hyphens within a word only part them. Any
/// other symbol is an atom, since a question mark or an emoji may change what a text means.
pub fn atoms(text: &str) -> Vec<Atom> {
    spans(text).into_iter().map(|span| atom_at(text, span)).collect()
}

/// Cuts a text into atoms, and leaves out the symbols.
pub fn words(text: &str) -> Vec<Atom> {
    let mut words = atoms(text);
    words.retain(|atom| !atom.is_symbol());
    words
}

fn spans(text: &str) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut previous = Class::Gap;
    let mut chars = text.char_indices().peekable();
    while let Some((at, c)) = chars.next() {
        let within_word = matches!(previous, Class::Letter | Class::Digit)
            && chars.peek().is_some_and(|(_, next)| next.is_alphanumeric());
        let class = match c {
            '0'..='9' => Class::Digit,
            ',' | '.' | ';' | ':' | '…' => Class::Gap,
            '-' | '‑' | '–' if within_word => Class::Gap,
            _ if c.is_whitespace() => Class::Gap,
            _ if c.is_alphabetic() => Class::Letter,
            _ => Class::Symbol,
        };
        match (class, spans.last_mut()) {
            (Class::Gap, _) => {}
            (Class::Letter | Class::Digit, Some(span)) if class == previous => {
                span.end = at + c.len_utf8()
            }
            _ => spans.push(at..at + c.len_utf8()),
        }
        previous = class;
    }
    spans
}

fn atom_at(text: &str, span: Range<usize>) -> Atom {
    let written = text.get(span.clone()).unwrap_or_default();
    let is_word = written.starts_with(|c: char| c.is_ascii_digit() || c.is_alphabetic());
    let before = text.get(..span.start).unwrap_or_default();
    Atom {
        key: if is_word { key(written) } else { String::new() },
        span,
        follows_space: before.ends_with(char::is_whitespace),
    }
}

/// Finds the longest of `names` that the atoms begin with, and how many atoms it takes. Of two
/// that are equally long, the later wins.
pub fn longest_match<'n, T>(
    text: &[Atom],
    names: impl IntoIterator<Item = (&'n str, T)>,
) -> Option<(usize, T)> {
    let matches =
        names.into_iter().filter_map(|(name, value)| Some((length_of(name, text)?, value)));
    matches.max_by_key(|(length, _)| *length)
}

/// Counts the atoms at the start of `text` that spell `name`. Numbers must be parted as in the
/// name: `Driver1 2.1.` does not name `Driver12`, nor `axle-1 2` `axle-1-2`.
fn length_of(name: &str, text: &[Atom]) -> Option<usize> {
    if text.first()?.is_symbol() {
        return None;
    }
    let whole = key(name);
    let mut rest = whole.as_str();
    for (at, atom) in text.iter().enumerate() {
        rest = rest.strip_prefix(&atom.key)?;
        if rest.is_empty() {
            let is_parted_alike = number_pairs(text.get(..=at)?).eq(number_pairs(&atoms(name)));
            return if is_parted_alike { Some(at + 1) } else { None };
        }
    }
    None
}

/// Gives each two numbers in a row, and whether a space parts them.
fn number_pairs(atoms: &[Atom]) -> impl Iterator<Item = (&str, &str, bool)> {
    let words = atoms.iter().filter(|atom| !atom.is_symbol());
    let pairs = words.clone().zip(words.skip(1));
    pairs
        .filter(|(first, second)| first.is_number() && second.is_number())
        .map(|(first, second)| (first.key.as_str(), second.key.as_str(), second.follows_space))
}
