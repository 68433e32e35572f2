//! A text cut into runs of letters, runs of digits, and symbols.

use std::ops::Range;

use crate::input::{Likeness, Spelling, best_match};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Atom {
    /// The word's [`key`](crate::input::key), which is empty for a symbol.
    pub key: String,
    /// The key with its umlauts spelt out, if it has any.
    spelt_out: Option<String>,
    first_char: char,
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

    pub fn is_like(&self, other: &Self) -> bool {
        self.key == other.key || self.spelt_out() == other.spelt_out()
    }

    fn spelt_out(&self) -> &str {
        self.spelt_out.as_deref().unwrap_or(&self.key)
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
    let Spelling { key, spelt_out } =
        if is_word { Spelling::of(written) } else { Spelling::default() };
    Atom {
        key,
        spelt_out,
        first_char: written.chars().next().unwrap_or_default(),
        span,
        follows_space: before.ends_with(char::is_whitespace),
    }
}

/// Finds the longest of `names` that the atoms begin with, and how many atoms it takes. Between two
/// that are equally long, [`best_match`] chooses.
pub fn longest_match<'n, T: PartialEq>(
    text: &[Atom],
    names: impl IntoIterator<Item = (&'n str, T)>,
) -> Option<(usize, T)> {
    let ranked = |(name, value)| Some((match_at_start(name, text)?, name, value));
    let ((length, _), name, value) = best_match(names.into_iter().filter_map(ranked))?;
    let (taken, rest) = text.split_at_checked(length)?;
    Some((length + closing_symbols(name, taken, rest), value))
}

/// Counts the atoms at the start of `text` that spell `name`. Numbers must be parted as in the
/// name: `Driver1 2.1.` does not name `Driver12`, nor `axle-1 2` `axle-1-2`.
fn match_at_start(name: &str, text: &[Atom]) -> Option<(usize, Likeness)> {
    let first = text.first()?;
    if first.is_symbol() && !name.starts_with(first.first_char) {
        return None;
    }
    let whole = Spelling::of(name);
    let (mut plain, mut spelt_out) = (Some(whole.key.as_str()), Some(whole.spelt_out()));
    for (at, atom) in text.iter().enumerate() {
        plain = plain.and_then(|rest| rest.strip_prefix(&atom.key));
        spelt_out = spelt_out.and_then(|rest| rest.strip_prefix(atom.spelt_out()));
        if plain.is_none() && spelt_out.is_none() {
            return None;
        }
        if let Some(likeness) = Likeness::of(plain == Some(""), spelt_out == Some("")) {
            let is_parted_alike = number_pairs(text.get(..=at)?).eq(number_pairs(&atoms(name)));
            return if is_parted_alike { Some((at + 1, likeness)) } else { None };
        }
    }
    None
}

/// Counts the symbols after a name's last word that belong to it: those that it ends with, and any
/// that closes a bracket which was opened within it. Another, such as a question mark, is left.
fn closing_symbols(name: &str, taken: &[Atom], rest: &[Atom]) -> usize {
    let count = |brackets: [char; 2]| {
        taken.iter().filter(|atom| brackets.contains(&atom.first_char)).count()
    };
    let mut open = count(['(', '[']).saturating_sub(count([')', ']']));
    let ending = name.rsplit(char::is_alphanumeric).next().unwrap_or_default();
    let belongs = |atom: &&Atom| match atom.first_char {
        ')' | ']' if open > 0 => {
            open -= 1;
            true
        }
        symbol => atom.is_symbol() && ending.contains(symbol),
    };
    rest.iter().take_while(belongs).count()
}

/// Gives each two numbers in a row, and whether a space parts them.
fn number_pairs(atoms: &[Atom]) -> impl Iterator<Item = (&str, &str, bool)> {
    let words = atoms.iter().filter(|atom| !atom.is_symbol());
    let pairs = words.clone().zip(words.skip(1));
    pairs
        .filter(|(first, second)| first.is_number() && second.is_number())
        .map(|(first, second)| (first.key.as_str(), second.key.as_str(), second.follows_space))
}
