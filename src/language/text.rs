//! What holds for any text from a person: how long it may be, and what in it is safe to show.

use crate::input::is_invisible;

/// A longer text is refused unread.
pub const MAX_TEXT_CHARS: usize = 2000;

/// Gives people's text as one line that is safe to show: no control characters, and none of the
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
