//! Finds what is missing or wrong in a language's file. English is the pattern that it must follow,
//! and it must not change what the words of the other languages mean.

mod entries;
mod lists;
mod messages;

use std::collections::HashMap;

use super::{Keyword, Language, LanguageFile, Vocabulary, Words};
use crate::input::{Problems, Source, key, keys};
use entries::{Entry, Outline};

/// Every word of every text is looked up in the lists.
const MAX_ENTRIES: usize = 3_000;

/// Gives the language that the file adds to those that are `loaded`.
pub fn language(
    loaded: &Vocabulary,
    source: &Source,
    file: &LanguageFile,
    words: &Words,
) -> Result<Language, Problems> {
    let outline = Outline::of(&source.text);
    if outline.entries.len() > MAX_ENTRIES {
        let message = format!("has more than {MAX_ENTRIES} words and messages. Shorten its lists");
        return Err(source.problem_on(1, message).into());
    }
    let problems = Problems::default();
    let mut check = Check { loaded, source, file, words, outline: &outline, problems };
    let language = check.names();
    let own_keywords = check.keywords();
    check.lists();
    check.messages(&own_keywords);
    check.problems.or(language)
}

/// A check under way. Each method notes what it finds and carries on, so one run names every problem.
struct Check<'a> {
    loaded: &'a Vocabulary,
    source: &'a Source,
    file: &'a LanguageFile,
    /// The file's own lists.
    words: &'a Words,
    outline: &'a Outline,
    problems: Problems,
}

impl Check<'_> {
    fn report(&mut self, offset: usize, message: impl Into<String>) {
        self.problems.push(self.source.problem_at(offset, message));
    }

    fn names(&mut self) -> Language {
        for Entry { text: name, offset, .. } in self.outline.under("names") {
            if key(name).is_empty() {
                self.report(*offset, "a name is blank. Remove it");
            } else if let Some(other) = self.loaded.language_named(name) {
                let message =
                    format!("`{name}` already names the language `{other}`. Choose another name");
                self.report(*offset, message);
            }
        }
        let code = self.file.names.first().and_then(|code| Language::from_code(code));
        if code.is_none() {
            let message = "`names` must begin with the language's code. Write two or three small letters, such as \"cy\"";
            self.report(self.outline.offset_of("names"), message);
        }
        code.unwrap_or_default()
    }

    /// Gives the file's keywords by the keys of their spellings.
    fn keywords(&mut self) -> HashMap<String, Keyword> {
        let mut own = HashMap::new();
        for &keyword in Keyword::ALL {
            if keyword.is_for_crews() && self.file.spellings(keyword).next().is_none() {
                let message = format!("the keyword {keyword} is missing. Add: {keyword} = [\"…\"]");
                self.report(self.outline.offset_of("keywords"), message);
            }
            for entry in self.outline.under(&format!("keywords.{keyword}")) {
                if let Some(objection) = self.objection_to(&entry.text, keyword, &own) {
                    self.report(entry.offset, objection);
                    continue;
                }
                own.extend(keys(&entry.text).map(|spelling| (spelling, keyword)));
            }
        }
        own
    }

    fn objection_to(
        &self,
        word: &str,
        keyword: Keyword,
        own: &HashMap<String, Keyword>,
    ) -> Option<String> {
        if word.contains(char::is_lowercase) {
            return Some(format!("`{word}` has small letters. Write a keyword in capitals"));
        }
        if let Some(other) = keys(word).find_map(|it| own.get(&it).filter(|it| **it != keyword)) {
            return Some(format!(
                "`{word}` already means {other} in this file. Choose another word for {keyword}"
            ));
        }
        self.loaded.objection_to(word, keyword)
    }
}
