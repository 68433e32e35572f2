//! An exchange written out, so that a railway officer can review it. The demo plays such scripts
//! against the gateway, and the tests against the rules.
//!
//! ```text
//! # A remark.
//! Driver1> TAKE 1910 Hinthaara           sent by SMS
//! Driver1< P1 NOT YET VALID… OK {p1} …   received: … is any text, and {p1} names a code
//! Controller1$ OPEN                      typed at a terminal
//! Driver1> OK {code} Hinthaara           {code} is the last one that the sender got
//! Controller1% sample-day.csv            publishes the site's sample day
//! line-detector= occupied                a sensor's reading
//! + 10m                                  time passes
//! @ 09:30                                time passes until then
//! ```

use std::collections::HashMap;

use jiff::SignedDuration;
use jiff::civil::Time;

use crate::site::Railway;
use crate::site::builtin::SAMPLE_DAY_FILE;
use crate::site::calendar;
use crate::vocabulary::{Keyword, Vocabulary};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cue<'a> {
    Remark(&'a str),
    Texts { person: &'a str, text: &'a str },
    Types { person: &'a str, text: &'a str },
    Gets { person: &'a str, pattern: &'a str },
    PublishesSampleDay { person: &'a str },
    Senses { sensor: &'a str, word: &'a str },
    Passes(SignedDuration),
    Until(Time),
}

#[derive(Debug, thiserror::Error)]
#[error("`{0}` is no line of a script")]
pub struct BadLine(String);

pub fn cues(script: &str) -> Result<Vec<Cue<'_>>, BadLine> {
    let lines = script.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.map(|line| cue(line).ok_or_else(|| BadLine(line.to_owned()))).collect()
}

/// Who first asks to move in a script, and in which words.
pub fn first_request(script: &str) -> Option<(String, String)> {
    cues(script).ok()?.into_iter().find_map(|cue| match cue {
        Cue::Texts { person, text } if text.starts_with("TAKE") => {
            Some((person.to_owned(), text.to_owned()))
        }
        _ => None,
    })
}

fn cue(line: &str) -> Option<Cue<'_>> {
    let (head, text) = line.split_once(' ')?;
    Some(match head.split_at_checked(head.len().checked_sub(1)?)? {
        ("", "#") => Cue::Remark(text),
        ("", "+") => Cue::Passes(text.parse().ok()?),
        ("", "@") => Cue::Until(calendar::time(text)?),
        (person, ">") => Cue::Texts { person, text },
        (person, "$") => Cue::Types { person, text },
        (person, "%") if text == SAMPLE_DAY_FILE => Cue::PublishesSampleDay { person },
        (sensor, "=") => Cue::Senses { sensor, word: text },
        (person, "<") => Cue::Gets { person, pattern: text },
        _ => return None,
    })
}

/// The codes that the people of a script have read in their texts.
#[derive(Debug, Default)]
pub struct Memory {
    named: HashMap<String, String>,
    latest: HashMap<String, String>,
    answers: Answers,
}

impl Memory {
    pub fn at(railway: &Railway) -> Self {
        Self { answers: Answers::at(railway), ..Self::default() }
    }

    pub fn read(&mut self, person: &str, text: &str) {
        if let Some(code) = self.answers.code_in(text) {
            self.latest.insert(person.to_owned(), code.to_owned());
        }
    }

    /// Frees a name for another code.
    #[cfg(test)]
    pub fn forget(&mut self, name: &str) {
        self.named.remove(name);
    }

    pub fn fill(&self, person: &str, text: &str) -> String {
        let latest = self.latest.get(person).map(|code| ("code", code));
        let codes = self.named.iter().map(|(name, code)| (name.as_str(), code)).chain(latest);
        codes.fold(text.to_owned(), |text, (name, code)| text.replace(&format!("{{{name}}}"), code))
    }

    /// Whether `text` fits the pattern. If so, a name used for the first time takes its code.
    pub fn recognises(&mut self, pattern: &str, text: &str) -> bool {
        let Some(special) = pattern.find(['…', '{']) else { return pattern == text };
        let (literal, pattern) = pattern.split_at(special);
        let Some(text) = text.strip_prefix(literal) else { return false };
        if let Some(pattern) = pattern.strip_prefix('…') {
            return (0..=text.len())
                .filter_map(|at| text.get(at..))
                .any(|rest| self.recognises(pattern, rest));
        }
        let (Some((name, pattern)), Some((code, text))) =
            (pattern.split_once('}'), text.split_at_checked(4))
        else {
            return false;
        };
        let name = name.trim_start_matches('{');
        let fits = is_code(code)
            && self.named.get(name).is_none_or(|known| known == code)
            && self.recognises(pattern, text);
        if fits && name != "code" {
            self.named.insert(name.to_owned(), code.to_owned());
        }
        fits
    }
}

fn is_code(word: &str) -> bool {
    word.len() == 4 && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The words that begin an answer with a code, in every language.
#[derive(Debug, Clone)]
pub struct Answers(Vec<String>);

impl Answers {
    pub fn at(railway: &Railway) -> Self {
        Self::of(railway.sites.iter().map(|site| &*site.vocabulary))
    }

    fn of<'v>(vocabularies: impl IntoIterator<Item = &'v Vocabulary>) -> Self {
        const VERBS: [Keyword; 4] = [Keyword::Ok, Keyword::Back, Keyword::Confirm, Keyword::Placed];
        let verbs =
            |words: &'v Vocabulary| VERBS.into_iter().flat_map(|verb| words.spellings(verb));
        Self(vocabularies.into_iter().flat_map(verbs).map(str::to_owned).collect())
    }

    /// Finds the code in the answer that a text spells out.
    pub fn code_in<'t>(&self, text: &'t str) -> Option<&'t str> {
        let is_verb = |word| self.0.iter().any(|verb| verb == word);
        let pairs = text.split(' ').zip(text.split(' ').skip(1));
        pairs.filter(|&(verb, code)| is_verb(verb) && is_code(code)).map(|(_, code)| code).last()
    }
}

impl Default for Answers {
    fn default() -> Self {
        Self::of([Vocabulary::standard()])
    }
}

/// Finds the code in a text that has the standard words.
#[cfg(test)]
pub fn code_in(text: &str) -> Option<&str> {
    Answers::default().code_in(text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_code_is_found_after_its_verb_in_each_language() {
        for text in ["Reply: PLACED 4821 count", "Vastaa: ASETETTU 4821", "Vasta: PANDUD 4821"] {
            assert_eq!(super::code_in(text), Some("4821"), "{text}");
        }
        assert_eq!(super::code_in("Send TAKE 1910 to get back 1931"), None);
    }
}
