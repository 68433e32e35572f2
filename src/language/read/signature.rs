//! The lines that phones add to a text by themselves.

use crate::language::atom::{Atom, atoms};
use crate::vocabulary;

/// Drops a signature from the end of a text. Anything else after it, as in "Sent from my iPhone,
/// wagon left", keeps the whole text doubtful.
pub fn strip(text: &str) -> &str {
    let known = &vocabulary::words().signature;
    let is_in_signature = |atom: &&Atom| {
        known.words.has(&atom.key)
            || matches!(text.get(atom.span.clone()), Some("-" | "–" | "—" | "'" | "’"))
    };
    let atoms = atoms(text);
    let length = atoms.iter().rev().take_while(is_in_signature).count();
    let Some(opener) = atoms.iter().rev().nth(length) else { return text };
    if length == 0 || !known.openers.has(&opener.key) {
        return text;
    }
    text.get(..opener.span.start).unwrap_or(text).trim_end_matches([' ', '-', '–', '—'])
}
