//! The lines that phones add to a text by themselves.

use crate::language::atom::{Atom, atoms};
use crate::site::Railway;

/// Drops a signature from the end of a text. Anything else after it, as in "Sent from my iPhone,
/// wagon left", keeps the whole text doubtful.
pub fn strip<'t>(railway: &Railway, text: &'t str) -> &'t str {
    let known = &railway.vocabulary().words().signature;
    let is_in_signature = |atom: &&Atom| {
        known.words.has(&atom.key)
            || matches!(text.get(atom.span.clone()), Some("-" | "–" | "—" | "'" | "’"))
    };
    let atoms = atoms(text);
    let length = atoms.iter().rev().take_while(is_in_signature).count();
    if length == 0 {
        return text;
    }
    let before: Vec<_> =
        atoms.iter().take(atoms.len() - length).map(|it| it.key.as_str()).collect();
    let Some(opening) = known.openers.longest_ending(&before) else { return text };
    let Some(opener) = atoms.get(before.len() - opening) else { return text };
    text.get(..opener.span.start).unwrap_or(text).trim_end_matches([' ', '-', '–', '—'])
}
