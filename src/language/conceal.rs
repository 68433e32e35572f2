//! Keeps codes, and words that only the gateway may say, out of text that others will read.

use super::atom::atoms;
use super::text::{MAX_TEXT_CHARS, plain};
use crate::rules::{CUT, Code, State};
use crate::site::Railway;
use crate::vocabulary::Keyword;

/// Every offer may have to carry a reason. The journal keeps the whole text.
pub(super) const MAX_REMARK_CHARS: usize = 300;

/// Gives an incoming text as the journal keeps it. A wrong code is hidden too: it may be one slip
/// away from the right one.
pub fn for_journal(text: &str, railway: &Railway, state: &State) -> String {
    let text = plain(&text.chars().take(MAX_TEXT_CHARS).collect::<String>());
    masked(&text, |before, digits| takes_code(railway, before) || is_known_code(digits, state))
}

/// Gives a reason or a report as others will hear it.
pub(super) fn remark(text: &str, railway: &Railway, state: &State) -> String {
    let is_live = |code| state.sites.values().any(|site| site.honours(code));
    let text = masked(text, |_, digits| Code::parse(digits).is_some_and(is_live));
    shortened(with_reserved_words_lowered(railway, text))
}

/// Gives a whole text as a controller will read it.
pub(super) fn passed_on(text: &str, railway: &Railway, state: &State) -> String {
    let text =
        masked(text, |before, digits| takes_code(railway, before) && is_near_a_code(digits, state));
    remark(&text, railway, state)
}

fn with_reserved_words_lowered(railway: &Railway, mut text: String) -> String {
    for words in &railway.vocabulary().words().reserved {
        if text.contains(words) {
            text = text.replace(words, &words.to_lowercase());
        }
    }
    text
}

fn shortened(text: String) -> String {
    let Some((end, _)) = text.char_indices().nth(MAX_REMARK_CHARS) else { return text };
    let kept = text.get(..end).unwrap_or_default();
    // Half of a figure is another figure.
    let (whole_words, _) = kept.rsplit_once(' ').unwrap_or((kept, ""));
    format!("{whole_words} {CUT}")
}

fn takes_code(railway: &Railway, word: &str) -> bool {
    railway.keyword(word).is_some_and(Keyword::takes_code)
}

fn is_known_code(digits: &str, state: &State) -> bool {
    Code::parse(digits).is_some_and(|code| state.knows(code))
}

/// Tells whether the digits are a code, or one slip away from a live one. Any other figure may be a
/// distance or a unit.
fn is_near_a_code(digits: &str, state: &State) -> bool {
    let is_near = |code: String| {
        let shared = code.chars().filter(|&digit| digits.contains(digit)).count();
        shared + 1 >= code.len() && digits.len().abs_diff(code.len()) <= 1
    };
    let mut issued_codes = state.sites.values().flat_map(|site| &site.issued_codes);
    is_known_code(digits, state)
        || issued_codes.any(|issued_code| is_near(issued_code.code.reveal()))
}

/// Hides each number that `is_secret`, which is given the word before it and its digits.
fn masked(text: &str, is_secret: impl Fn(&str, &str) -> bool) -> String {
    let mut masked = text.to_owned();
    let mut atoms = atoms(text);
    // The last is replaced first, so that the places of the others stay true.
    while let Some(atom) = atoms.pop() {
        let before = match atoms.last() {
            Some(before) => before.key.as_str(),
            None => "",
        };
        if atom.is_number() && is_secret(before, &atom.key) {
            masked.replace_range(atom.span, Code::MASK);
        }
    }
    masked
}
