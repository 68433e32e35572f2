//! A phone's reaction to a text, such as `Liked "…"`. What it quotes is not its sender's own report.

use super::atom::atoms;
use super::tone::{SOS, is_among};
use crate::input::key;

/// What a phone puts around the text that it reacts to.
const REACTIONS: &str = "LIKED LOVED DISLIKED LAUGHED AT EMPHASIZED EMPHASISED QUESTIONED REACTED REMOVED \
    A AN LIKE HEART DISLIKE LAUGH EXCLAMATION QUESTION MARK FROM TO WITH \
    TYKKASI PITI IHASTUI NAUROI KOROSTI KYSEENALAISTI REAGOI VIESTIIN VIESTISTA KOHTEESEEN EI TYKANNYT \
    MEELDIS MEELDIB REAGEERIS SONUMILE";
const QUOTES: [char; 7] = ['"', '“', '”', '„', '«', '»', '‟'];

/// What a reaction to one of the texts that its sender was `sent` says besides: often nothing.
/// `None` for any other text, which is heard whole.
pub fn beside_quotation<'s>(text: &str, mut sent: impl Iterator<Item = &'s str>) -> Option<String> {
    let (before, rest) = text.split_once(QUOTES)?;
    let (quoted, after) = rest.rsplit_once(QUOTES).unwrap_or((rest, ""));
    if before.trim().is_empty() || !is_stock(before) {
        return None;
    }
    // A phone may quote only the beginning.
    let quoted = letters(quoted);
    if quoted.is_empty() || !sent.any(|text| letters(text).starts_with(&quoted)) {
        return None;
    }
    match is_stock(after) {
        true => Some(String::new()),
        false => Some(format!("{} \"…\" {}", before.trim(), after.trim())),
    }
}

fn is_stock(words: &str) -> bool {
    !words.contains(SOS)
        && atoms(words).iter().all(|atom| atom.is_symbol() || is_among(REACTIONS, &atom.key))
}

/// Without figures, since the texts that were sent are kept with their codes hidden.
fn letters(text: &str) -> String {
    key(text).replace(|c: char| c.is_ascii_digit(), "")
}
