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
