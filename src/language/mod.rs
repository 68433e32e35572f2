//! Words in and messages out. One language serves SMS, radio, cab units and terminals.

mod catalogue;
mod conceal;
mod keyword;
mod read;

pub use catalogue::{Codes, render};
pub use conceal::for_journal;
pub use keyword::Keyword;
pub use read::{Understood, beside_quotation, speaker, understand, understand_in_part};

use crate::input::is_invisible;

/// A longer text is refused unread.
pub const MAX_TEXT_CHARS: usize = 2000;

/// The English keywords, for completion.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    keyword::Keyword::ALL.iter().map(|keyword| keyword.spellings()[0])
}

/// People's text as one line that is safe to show: no control characters, and none of the
/// invisible ones that could hide or reorder words.
pub fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars().filter(|&c| !is_invisible(c)) {
        if !c.is_whitespace() && !c.is_control() {
            plain.push(c);
        } else if !plain.is_empty() && !plain.ends_with(' ') {
            plain.push(' ');
        }
    }
    plain.truncate(plain.trim_end().len());
    plain
}

#[cfg(test)]
mod tests;
