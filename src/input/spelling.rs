//! How two spellings of one name are told to be the same.

use unicode_normalization::UnicodeNormalization;

/// Gives a spelling without case, accents, spaces or punctuation: `Türi` and `turi` have one key.
pub fn key(text: &str) -> String {
    if text.is_ascii() {
        let mut key = String::with_capacity(text.len());
        key.extend(ascii_key(text).map(char::from));
        return key;
    }
    text.nfkd().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase).collect()
}

/// Tells whether two spellings have one [`key`]. The rules ask this of every unit on record for every
/// request, so it builds no key where it need not.
pub fn same_key(one: &str, other: &str) -> bool {
    if !one.is_ascii() || !other.is_ascii() {
        return key(one) == key(other);
    }
    ascii_key(one).eq(ascii_key(other))
}

/// Gives the [`key`], and then that of the spelling with `ae`, `oe` and `ue` if it has umlauts.
pub fn keys(text: &str) -> impl Iterator<Item = String> + use<> {
    let Spelling { key, spelt_out } = Spelling::of(text);
    std::iter::once(key).chain(spelt_out)
}

/// A name in the two ways that it can be written without umlauts: `Muhle` and `Muehle`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Spelling {
    pub key: String,
    /// This is `None` where it would be the key.
    pub spelt_out: Option<String>,
}

/// How well something written matches a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// One of the two has an umlaut, which the other leaves out or spells out.
    ButForUmlauts,
    Same,
}

impl Spelling {
    pub fn of(text: &str) -> Self {
        if text.is_ascii() {
            return Self { key: key(text), spelt_out: None };
        }
        let mut spelt_out = String::with_capacity(text.len());
        for c in text.nfc() {
            match c {
                'ä' | 'Ä' => spelt_out.push_str("AE"),
                'ö' | 'Ö' => spelt_out.push_str("OE"),
                'ü' | 'Ü' => spelt_out.push_str("UE"),
                'ẞ' => spelt_out.push_str("SS"),
                _ => spelt_out.push(c),
            }
        }
        let (key, spelt_out) = (key(text), key(&spelt_out));
        Self { spelt_out: Some(spelt_out).filter(|spelt_out| *spelt_out != key), key }
    }

    pub fn spelt_out(&self) -> &str {
        self.spelt_out.as_deref().unwrap_or(&self.key)
    }

    /// `Muehle` is not like `Muhle`, since neither shows that an umlaut is meant.
    pub fn likeness(&self, other: &Self) -> Option<Likeness> {
        Likeness::of(self.key == other.key, self.spelt_out() == other.spelt_out())
    }

    /// Counts the letters of this text's key that the name takes at its start, and says how well.
    pub fn begins_with(&self, name: &Self) -> Option<(usize, Likeness)> {
        let keys_match = self.key.starts_with(&name.key);
        let likeness = Likeness::of(keys_match, self.spelt_out().starts_with(name.spelt_out()))?;
        if keys_match {
            return Some((name.key.chars().count(), likeness));
        }
        // The E of an umlaut is no letter of the key.
        let mut own = self.key.chars().peekable();
        let shared = name.spelt_out().chars().filter(|letter| own.next_if_eq(letter).is_some());
        Some((shared.count(), likeness))
    }
}

impl Likeness {
    pub fn of(keys_match: bool, match_spelt_out: bool) -> Option<Self> {
        match (keys_match, match_spelt_out) {
            (true, true) => Some(Self::Same),
            (false, false) => None,
            _ => Some(Self::ButForUmlauts),
        }
    }
}

/// Chooses among names that match, each with its rank and value. Of two with one key, the later wins.
/// The result is `None` if the best are different names for different things, as `Muhle` and
/// `Muehle` may be when `Mühle` is written.
pub fn best_match<'n, R: Ord, T: PartialEq>(
    matches: impl IntoIterator<Item = (R, &'n str, T)>,
) -> Option<(R, &'n str, T)> {
    let mut best: Option<(R, &str, T)> = None;
    let mut is_in_doubt = false;
    for (rank, name, value) in matches {
        match &best {
            Some((best_rank, ..)) if rank < *best_rank => continue,
            Some((best_rank, best_name, best_value)) if rank == *best_rank => {
                is_in_doubt |= value != *best_value && !same_key(name, best_name);
            }
            _ => is_in_doubt = false,
        }
        best = Some((rank, name, value));
    }
    if is_in_doubt { None } else { best }
}

/// Finds the one of `names` that `written` spells in full.
pub fn find_named<'n, T: PartialEq>(
    written: &str,
    names: impl IntoIterator<Item = (&'n str, T)>,
) -> Option<T> {
    let written = Spelling::of(written);
    let ranked = |(name, value)| Some((written.likeness(&Spelling::of(name))?, name, value));
    best_match(names.into_iter().filter_map(ranked)).map(|(.., value)| value)
}

fn ascii_key(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_uppercase())
}

/// Tells whether a character could hide or reorder words.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn same_key_agrees_with_the_keys(one in "[aAbü1 -]{0,4}", other in "[aAbuÜ1 -]{0,4}") {
            assert_eq!(same_key(&one, &other), key(&one) == key(&other));
        }
    }
}
