//! A phone's reaction to a text, such as `Liked "…"`. What it quotes is not its sender's own report.

use super::tone::SOS;
use crate::input::key;
use crate::language::atom;
use crate::site::Railway;
use crate::vocabulary::WordList;

const QUOTES: [char; 7] = ['"', '“', '”', '„', '«', '»', '‟'];

/// Gives what a reaction to one of the texts that its sender was `sent` says besides, which is
/// often nothing. The result is `None` for any other text, which is heard whole.
pub fn beside_quotation<'s>(
    railway: &Railway,
    text: &str,
    mut sent: impl Iterator<Item = &'s str>,
) -> Option<String> {
    let (before, rest) = text.split_once(QUOTES)?;
    let (quoted, after) = rest.rsplit_once(QUOTES).unwrap_or((rest, ""));
    let known = &railway.vocabulary().words().reaction;
    if before.trim().is_empty() || !is_from_the_phone(known, before) {
        return None;
    }
    // A phone may quote only the beginning.
    let quoted = letters(quoted);
    if quoted.is_empty() || !sent.any(|text| letters(text).starts_with(&quoted)) {
        return None;
    }
    if is_from_the_phone(known, after) {
        return Some(String::new());
    }
    Some(format!("{} \"…\" {}", before.trim(), after.trim()))
}

/// Tells whether it is only what a phone puts around the text that it reacts to.
fn is_from_the_phone(known: &WordList, text: &str) -> bool {
    !text.contains(SOS) && atom::words(text).iter().all(|word| known.has(&word.key))
}

/// Leaves out the figures, since the texts that were sent are kept with their codes hidden.
fn letters(text: &str) -> String {
    key(text).replace(|c: char| c.is_ascii_digit(), "")
}
