//! Fits a text to a radio's alphabet.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// Gives one byte a character: itself if the alphabet `has` it, else a near letter, else `?`.
pub(super) fn narrow(text: &str, has: impl Fn(u8) -> bool) -> Vec<u8> {
    let byte = |c: char| u8::try_from(c).ok().filter(|&byte| has(byte));
    let narrowed = |c| byte(c).or_else(|| byte(near(c))).unwrap_or(b'?');
    text.nfc().filter(|&c| !is_combining_mark(c)).map(narrowed).collect()
}

fn near(c: char) -> char {
    match c {
        '‘' | '’' => '\'',
        '“' | '”' | '„' => '"',
        '–' | '—' | '−' => '-',
        _ if c.is_whitespace() => ' ',
        _ => {
            let mut base = None;
            decompose_canonical(c, |part| base = base.or(Some(part)));
            base.unwrap_or(c)
        }
    }
}

pub(super) fn from_latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}
