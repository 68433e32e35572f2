//! Keeps codes, and words that only the gateway may say, out of text that others will read.

use super::keyword::Keyword;
use super::read::atoms;
use super::{MAX_TEXT_CHARS, plain};
use crate::rules::{CUT, Code, State};
use crate::site::RESERVED;

/// Every offer may have to carry a reason. The journal keeps the whole text.
pub(super) const MAX_REMARK_CHARS: usize = 300;

/// An incoming text as the journal keeps it. A wrong code is hidden too: it may be one slip away
/// from the right one.
pub fn for_journal(text: &str, state: &State) -> String {
    let text = plain(&text.chars().take(MAX_TEXT_CHARS).collect::<String>());
    masked(&text, |before, digits| {
        let follows_verb = Keyword::find(before).is_some_and(Keyword::takes_code);
        follows_verb || Code::parse(digits).is_some_and(|code| state.knows(code))
    })
}

/// A reason or a report as others will hear it.
pub(super) fn remark(text: &str, state: &State) -> String {
    let is_live = |code| state.sites.values().any(|site| site.honours(code));
    let text = masked(text, |_, digits| Code::parse(digits).is_some_and(is_live));
    let quoted: Vec<_> = RESERVED.iter().filter(|words| text.contains(*words)).collect();
    let text = quoted.iter().fold(text, |text, words| text.replace(*words, &words.to_lowercase()));
    let cut: String = text.chars().take(MAX_REMARK_CHARS).collect();
    if cut.len() == text.len() {
        return cut;
    }
    // Half of a figure is another figure.
    let whole_words = cut.rsplit_once(' ').map_or(cut.as_str(), |(before, _)| before);
    format!("{whole_words} {CUT}")
}

/// A whole text as a controller will read it.
pub(super) fn passed_on(text: &str, state: &State) -> String {
    let text = masked(text, |before, digits| {
        Keyword::find(before).is_some_and(Keyword::takes_code) && is_near_a_code(digits, state)
    });
    remark(&text, state)
}

/// A code, or one slip away from a live one. Any other figure may be a distance or a unit.
fn is_near_a_code(digits: &str, state: &State) -> bool {
    let is_near = |code: String| {
        let shared = code.chars().filter(|&digit| digits.contains(digit)).count();
        shared + 1 >= code.len() && digits.len().abs_diff(code.len()) <= 1
    };
    let mut issued_codes = state.sites.values().flat_map(|site| &site.issued_codes);
    Code::parse(digits).is_some_and(|code| state.knows(code))
        || issued_codes.any(|issued_code| is_near(issued_code.code.reveal()))
}

/// `is_secret` is given the word before, and the digits.
fn masked(text: &str, is_secret: impl Fn(&str, &str) -> bool) -> String {
    let atoms = atoms(text);
    let mut masked = text.to_owned();
    for (at, atom) in atoms.iter().enumerate().rev().filter(|(_, atom)| atom.is_number()) {
        let before = at.checked_sub(1).and_then(|at| atoms.get(at)).map_or("", |atom| &atom.key);
        if is_secret(before, &atom.key) {
            masked.replace_range(atom.span.clone(), Code::MASK);
        }
    }
    masked
}
