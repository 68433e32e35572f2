//! Whether a text sounds like trouble, in any language and whatever its form.

use super::denial::is_denied;
use crate::input::key;
use crate::language::atom::{self, Atom};
use crate::site::Railway;
use crate::vocabulary::{Keyword, ToneWords, WordList};

pub const SOS: char = '🆘';

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    Plain,
    /// A controller must see it.
    Alarming,
    /// It is a danger.
    Distress,
}

pub fn tone(railway: &Railway, text: &str) -> Tone {
    let words = atom::words(text);
    let calls_for_help = railway.sites.iter().any(|site| site.emergency_number.is_all_of(text));
    if calls_for_help || text.contains(SOS) || spells_out_sos(&words) {
        return Tone::Distress;
    }
    let known = &railway.vocabulary().words().tone;
    if has_distress_pair(known, text, &words) {
        return Tone::Distress;
    }
    let mut tone = Tone::Plain;
    for (at, word) in words.iter().enumerate() {
        // A site's own word for bad news counts wherever it stands, as the standard one does.
        let keyword = railway.keyword(&word.key);
        let is_distress = known.distress.has(&word.key) || keyword == Some(Keyword::Danger);
        let is_trouble = is_distress
            || known.alarming.has(&word.key)
            || matches!(keyword, Some(Keyword::Stopped | Keyword::Blocked | Keyword::Failed));
        if !is_trouble || is_part_of_a_name(railway, text, &word.key) {
            continue;
        }
        if is_distress && !is_denied(known, text, &words, at) {
            return Tone::Distress;
        }
        tone = Tone::Alarming;
    }
    tone
}

/// Tells whether the letters stand apart, as in "S.O.S.".
fn spells_out_sos(words: &[Atom]) -> bool {
    words.windows(3).any(|run| run.iter().map(|word| word.key.as_str()).eq(["S", "O", "S"]))
}

/// Tells whether it has two words such as "rail" and "broken", neither of them denied.
fn has_distress_pair(known: &ToneWords, text: &str, words: &[Atom]) -> bool {
    let has_one_of = |list: &WordList| {
        let mut numbered = words.iter().enumerate();
        numbered.any(|(at, word)| list.has(&word.key) && !is_denied(known, text, words, at))
    };
    let mut pairs = known.pairs.values();
    pairs.any(|pair| has_one_of(&pair.one) && has_one_of(&pair.other))
}

/// A text that names the halt "Fire Hill" in full tells of no fire.
fn is_part_of_a_name(railway: &Railway, text: &str, word: &str) -> bool {
    let text = key(text);
    let mut names =
        railway.sites.iter().flat_map(|site| site.spellings()).map(|(name, _)| key(name));
    names.any(|name| {
        name != word
            && name.contains(word)
            && text.matches(&name).count() == text.matches(word).count()
    })
}
