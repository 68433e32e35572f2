//! Whether a text says that there is no such trouble as one of its words names.

use crate::language::atom::Atom;
use crate::vocabulary::{HarmlessUse, ToneWords, WordList};

/// Tells whether the word at `at` is denied. To miss a denial costs only a needless stop, so one counts
/// only right beside the word.
pub fn is_denied(known: &ToneWords, text: &str, words: &[Atom], at: usize) -> bool {
    let Some(clause) = Clause::around(text, words, at, &known.fillers) else { return false };
    known.denials.has(clause.word_before())
        || known.late_denials.has(&clause.after)
        || known.harmless_uses.iter().any(|harmless| clause.shows(harmless))
}

/// A word, and those on each side of it up to the nearest punctuation.
struct Clause<'w> {
    before: Vec<&'w str>,
    word: &'w str,
    after: Vec<&'w str>,
    fillers: &'w WordList,
}

impl<'w> Clause<'w> {
    fn around(text: &str, words: &'w [Atom], at: usize, fillers: &'w WordList) -> Option<Self> {
        let joins_next = |at: usize| match (words.get(at), words.get(at + 1)) {
            (Some(word), Some(next)) => {
                matches!(text.get(word.span.end..next.span.start), Some(" " | "-"))
            }
            _ => false,
        };
        let (mut first, mut last) = (at, at);
        while first > 0 && joins_next(first - 1) {
            first -= 1;
        }
        while joins_next(last) {
            last += 1;
        }
        let keys = |words: &'w [Atom]| words.iter().map(|word| word.key.as_str()).collect();
        Some(Self {
            before: keys(words.get(first..at)?),
            word: &words.get(at)?.key,
            after: keys(words.get(at + 1..last + 1)?),
            fillers,
        })
    }

    fn word_before(&self) -> &'w str {
        first_but(self.fillers, self.before.iter().rev().copied())
    }

    fn word_after(&self) -> &'w str {
        first_but(self.fillers, self.after.iter().copied())
    }

    /// Tells whether the word is used harmlessly here, as in "by accident".
    fn shows(&self, harmless: &HarmlessUse) -> bool {
        if !harmless.words.has(self.word) {
            return false;
        }
        let (word_before, word_after) = (self.word_before(), self.word_after());
        let goes_on = !word_after.is_empty();
        harmless.just_after.has(word_before)
            || (goes_on && harmless.mid_clause_after.has(word_before))
            || self.before.iter().any(|word| harmless.anywhere_after.has(word))
            || harmless.beside.has(word_before)
            || harmless.beside.has(word_after)
    }
}

/// Skips words such as "the". The result is empty if there is no other.
fn first_but<'w>(fillers: &WordList, mut words: impl Iterator<Item = &'w str>) -> &'w str {
    words.find(|word| !fillers.has(word)).unwrap_or_default()
}
