//! A site's own words for keywords. They are worked into a copy of the vocabulary as the site loads,
//! so a text costs no more there than elsewhere.

use std::ops::Range;

use anyhow::Result;

use super::{Keyword, Language, Vocabulary};
use crate::input::{key, keys};

/// An offer must still fit one SMS.
const MAX_KEYWORD_CHARS: usize = 20;

#[derive(Debug, Clone)]
pub struct OwnKeyword {
    pub keyword: Keyword,
    /// With none, it is the site's word in every language.
    pub language: Option<Language>,
    pub word: String,
}

impl Vocabulary {
    /// Replies spell these words, and the standard ones are still understood.
    pub fn with_own_keywords(&self, own: &[OwnKeyword]) -> Result<Self> {
        let mut files = self.files.clone();
        for (&language, file) in &mut files {
            let own: Vec<_> =
                own.iter().filter(|it| it.language.is_none_or(|only| only == language)).collect();
            for template in file.messages.values_mut() {
                *template = self.respelt(template, &own);
            }
            for &keyword in Keyword::ALL {
                let spellings = file.keywords.entry(keyword).or_default();
                match own.iter().find(|it| it.keyword == keyword) {
                    Some(renamed) => spellings.insert(0, renamed.word.clone()),
                    // English may be renamed alone, so it can no longer stand in.
                    None if spellings.is_empty() => {
                        spellings.push(keyword.spelling(Language::En).to_owned());
                    }
                    None => {}
                }
            }
        }
        Self::of(files)
    }

    fn respelt(&self, template: &str, own: &[&OwnKeyword]) -> String {
        let mut text = template.to_owned();
        // The last is replaced first, so that the places of the others stay true.
        for (span, keyword) in keywords_in(template, |word| self.keyword(word)).into_iter().rev() {
            if let Some(renamed) = own.iter().find(|it| it.keyword == keyword) {
                text.replace_range(span, &renamed.word);
            }
        }
        text
    }

    /// Says why `word` cannot be a further spelling of `keyword`.
    pub fn objection_to(&self, word: &str, keyword: Keyword) -> Option<String> {
        let is_one_word = word.chars().all(char::is_alphabetic);
        if !is_one_word || !(2..=MAX_KEYWORD_CHARS).contains(&word.chars().count()) {
            return Some(format!(
                "`{word}` cannot be a keyword. Write one word of 2 to {MAX_KEYWORD_CHARS} letters"
            ));
        }
        let clash = keys(word).find_map(|spelling| self.clash_with(&spelling, keyword))?;
        Some(format!("`{word}` {clash}. Choose another word for {keyword}"))
    }

    fn clash_with(&self, spelling: &str, keyword: Keyword) -> Option<String> {
        if let Some((other, languages)) = self.keyword_by_spelling.get(spelling) {
            if *other == keyword {
                return None;
            }
            let language = languages.first().copied().unwrap_or_default();
            return Some(format!("already means {other}, in the language `{language}`"));
        }
        let tone = &self.words.tone;
        let clash = if self.holds_reserved_words(spelling) {
            "holds a word that is reserved for the state of a permit"
        } else if tone.distress.has(spelling) && keyword != Keyword::Danger {
            "is a distress word, which must always raise a danger"
        } else if tone.alarming.has(spelling) && !keyword.is_bad_news() {
            "is an alarming word, which must always reach a controller"
        } else if tone.denials.has(spelling) && !keyword.takes_code() {
            "is a denial, and would deny a distress word after it"
        } else {
            return None;
        };
        Some(clash.to_owned())
    }
}

/// Finds the keywords that a message spells out, which stand in capitals. One that follows another
/// word in capitals, as in `DO NOT MOVE`, belongs to an order and is no keyword.
pub(super) fn keywords_in(
    template: &str,
    find: impl Fn(&str) -> Option<Keyword>,
) -> Vec<(Range<usize>, Keyword)> {
    let mut found = Vec::new();
    let mut start = 0;
    let mut is_within_order = false;
    for piece in template.split_inclusive(|c: char| !c.is_alphabetic()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
        let keyword = if word.contains(char::is_lowercase) { None } else { find(&key(word)) };
        if let Some(keyword) = keyword
            && !is_within_order
        {
            found.push((start..start + word.len(), keyword));
        }
        let is_in_capitals = word.chars().count() > 1 && word.chars().all(char::is_uppercase);
        is_within_order = keyword.is_none() && is_in_capitals && piece.ends_with(' ');
        start += piece.len();
    }
    found
}
