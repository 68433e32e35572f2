//! A text cut into runs of letters, runs of digits, and symbols.

use std::ops::Range;

use crate::input::key;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Atom {
    /// Empty for a symbol.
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

/// Spaces, commas, full stops and hyphens within a word only part atoms. Any other symbol is an
/// atom, since a question mark or an emoji may change what a text means.
pub fn atoms(text: &str) -> Vec<Atom> {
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
    let atom = |span: Range<usize>| {
        let raw = text.get(span.clone()).unwrap_or_default();
        let is_word = raw.starts_with(|c: char| c.is_ascii_digit() || c.is_alphabetic());
        let follows_space =
            text.get(..span.start).is_some_and(|t| t.ends_with(char::is_whitespace));
        Atom { key: if is_word { key(raw) } else { String::new() }, span, follows_space }
    };
    spans.into_iter().map(atom).collect()
}

/// The longest of `names` that the atoms begin with, and how many atoms it takes. Numbers must be
/// parted as in the name: `Driver1 2.1.` does not name `Driver12`, nor `axle-1 2` `axle-1-2`.
pub fn longest_match<'n, T>(
    text: &[Atom],
    names: impl IntoIterator<Item = (&'n str, T)>,
) -> Option<(usize, T)> {
    let length_of = |name: &str| {
        let whole = key(name);
        let mut rest = whole.as_str();
        for (at, atom) in text.iter().enumerate() {
            if at == 0 && atom.is_symbol() {
                return None;
            }
            rest = rest.strip_prefix(&atom.key)?;
            if rest.is_empty() {
                let is_parted_alike = number_pairs(text.get(..=at)?).eq(number_pairs(&atoms(name)));
                return is_parted_alike.then_some(at + 1);
            }
        }
        None
    };
    let matches = names.into_iter().filter_map(|(name, value)| Some((length_of(name)?, value)));
    matches.max_by_key(|(length, _)| *length)
}

/// Each two numbers in a row, and whether a space parts them.
fn number_pairs(atoms: &[Atom]) -> impl Iterator<Item = (&str, &str, bool)> {
    let words = atoms.iter().filter(|atom| !atom.is_symbol());
    let pairs = words.clone().zip(words.skip(1)).filter(|(a, b)| a.is_number() && b.is_number());
    pairs.map(|(a, b)| (a.key.as_str(), b.key.as_str(), b.follows_space))
}
