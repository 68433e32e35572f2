//! Checks that each message says what the English one does, as far as its form can show that.

use std::collections::{BTreeSet, HashMap};

use super::Check;
use super::entries::Entry;
use crate::input::key;
use crate::vocabulary::own_keywords::keywords_in;
use crate::vocabulary::{Keyword, Language};

/// This is twice the longest English message.
const MAX_MESSAGE_CHARS: usize = 1_000;
/// A value may hold other messages, so each repeat multiplies the length of a text.
const MAX_USES_OF_A_VALUE: usize = 4;
/// No unit's name may hold a reserved word, so a short one would bar many.
const MIN_RESERVED_BYTES: usize = 4;
/// For each of a language's reserved words in turn, the messages that have it.
const RESERVED_FOR: [&str; 3] = ["offer", "in_force", "ended_…"];

impl Check<'_> {
    pub(super) fn messages(&mut self, own_keywords: &HashMap<String, Keyword>) {
        let Some(english) = self.loaded.files.get(&Language::En) else { return };
        let has_reserved_words = self.reserved_words();
        let find = |word: &str| own_keywords.get(word).copied().or(self.loaded.keyword(word));
        let find = &find;
        for message in self.outline.under("messages") {
            let name = name_of(message);
            let faults = match english.messages.get(name) {
                None => vec!["is not known. Correct its key, or remove it".to_owned()],
                Some(pattern) => faults_of(name, &message.text, pattern, find),
            };
            for fault in faults {
                self.report(message.offset, format!("the message `{name}` {fault}"));
            }
            if has_reserved_words && english.messages.contains_key(name) {
                self.reserved_words_in(message);
            }
        }
        let names: BTreeSet<_> = english.messages.iter().collect();
        for (name, pattern) in names {
            if !self.file.messages.contains_key(name) {
                let message = format!(
                    "the message `{name}` is missing. Add and translate: {name} = {pattern:?}"
                );
                self.report(self.outline.offset_of("messages"), message);
            }
        }
    }

    /// Tells whether they are sound, so that the messages can be held to them.
    fn reserved_words(&mut self) -> bool {
        let before = self.problems.0.len();
        let own: Vec<_> = self.outline.under("words.reserved").collect();
        if own.len() != RESERVED_FOR.len() {
            let message = "`reserved` needs three entries. Write your words for NOT YET VALID, IN FORCE and ENDED, in that order";
            self.report(self.outline.offset_of("words.reserved"), message);
            return false;
        }
        for (state, entry) in own.into_iter().enumerate() {
            if let Some(fault) = self.fault_of_reserved(&entry.text, state) {
                self.report(entry.offset, format!("the reserved `{}` {fault}", entry.text));
            }
        }
        self.problems.0.len() == before
    }

    fn fault_of_reserved(&self, words: &str, state: usize) -> Option<String> {
        if words.contains(char::is_lowercase) || key(words).len() < MIN_RESERVED_BYTES {
            return Some(format!("is too faint. Write at least {MIN_RESERVED_BYTES} capitals"));
        }
        for (other_state, other) in self.all_reserved() {
            if other_state != state && key(words).contains(&key(other)) {
                return Some(format!(
                    "holds `{other}`, which tells of another state. Choose words that cannot be mistaken for it"
                ));
            }
        }
        for (language, file) in &self.loaded.files {
            let misplaced = file
                .messages
                .iter()
                .filter(|(name, text)| !is_reserved_for(name, state) && text.contains(words));
            if let Some(name) = misplaced.map(|(name, _)| name).min() {
                return Some(format!(
                    "stands in the message `{name}` of the language `{language}`. Choose other words"
                ));
            }
        }
        None
    }

    /// Gives the reserved words of this file and of all others, each with its place in the list.
    fn all_reserved(&self) -> impl Iterator<Item = (usize, &String)> {
        let all = self.words.reserved.iter().chain(&self.loaded.words.reserved);
        (0..RESERVED_FOR.len()).cycle().zip(all)
    }

    fn reserved_words_in(&mut self, message: &Entry) {
        let (name, text) = (name_of(message), &message.text);
        let mut faults = BTreeSet::new();
        for (state, words) in self.words.reserved.iter().enumerate() {
            if is_reserved_for(name, state) && !text.contains(words) {
                faults.insert(format!("lacks `{words}`, which crews look for. Add it"));
            }
        }
        for (state, words) in self.all_reserved() {
            let Some(owner) = RESERVED_FOR.get(state) else { continue };
            // Nothing but a permit may be said to be in force, even in small letters.
            let has_them = text.contains(words) || (*owner == "in_force" && has_words(text, words));
            if has_them && !is_reserved_for(name, state) {
                faults.insert(format!("has `{words}`, which only `{owner}` may say. Reword it"));
            }
        }
        for fault in faults {
            self.report(message.offset, format!("the message `{name}` {fault}"));
        }
    }
}

fn name_of(message: &Entry) -> &str {
    message.path.strip_prefix("messages.").unwrap_or_default()
}

fn is_reserved_for(name: &str, state: usize) -> bool {
    let Some(owner) = RESERVED_FOR.get(state) else { return false };
    match owner.strip_suffix('…') {
        Some(beginning) => name.starts_with(beginning),
        None => name == *owner,
    }
}

/// Tells whether the text has these whole words, whatever their case.
fn has_words(text: &str, words: &str) -> bool {
    let spaced = |text: &str| {
        format!(" {} ", text.to_uppercase().replace(|c: char| !c.is_alphanumeric(), " "))
    };
    spaced(text).contains(&spaced(words))
}

fn faults_of(
    name: &str,
    text: &str,
    english: &str,
    find: &impl Fn(&str) -> Option<Keyword>,
) -> Vec<String> {
    if text.trim().is_empty() || text.chars().count() > MAX_MESSAGE_CHARS {
        return vec![format!("is blank or too long. Write 1 to {MAX_MESSAGE_CHARS} characters")];
    }
    let (Some(values), Some(wanted)) = (values_in(text), values_in(english)) else {
        return vec!["has a brace without its partner. Write each value as {name}".to_owned()];
    };
    let mut faults = Vec::new();
    for name in values.iter().chain(&wanted).collect::<BTreeSet<_>>() {
        let uses = values.iter().filter(|value| *value == name).count();
        if !wanted.contains(name) {
            faults.push(format!("has no value {{{name}}}. Write only those of {english:?}"));
        } else if uses == 0 {
            faults.push(format!("lacks the value {{{name}}}. Add it, as in {english:?}"));
        } else if uses > MAX_USES_OF_A_VALUE {
            faults.push(format!("has {{{name}}} over {MAX_USES_OF_A_VALUE} times. Remove some"));
        }
    }
    if !faults.is_empty() {
        return faults;
    }
    // A bare figure has been taken for a speed in another unit.
    for value in ["{speed}", "{limit}"] {
        let with_unit = &format!("{value} km/h");
        if english.contains(with_unit)
            && text.matches(with_unit).count() < text.matches(value).count()
        {
            faults.push(format!(
                "has a speed without its unit. Write `{with_unit}`, which becomes mph where due"
            ));
        }
    }
    // A crew copies the answer from the text, so a wrong word there would say what they do not mean.
    let spelt = |text| keywords_in(text, find).into_iter().map(|(_, keyword)| keyword);
    if wanted.contains(&"code") {
        let (spelt, wanted): (BTreeSet<_>, BTreeSet<_>) =
            (spelt(text).collect(), spelt(english).collect());
        // Once a permit has ended, its place may be corrected without `CLEAR`.
        let is_needed = |keyword: &&Keyword| **keyword != Keyword::Clear || name != "ended_at";
        for keyword in wanted.difference(&spelt).filter(is_needed) {
            faults.push(format!(
                "lacks the keyword {keyword}. Spell it in capitals as under [keywords], as in {english:?}"
            ));
        }
    }
    faults
}

/// The result is `None` if the braces do not pair up.
fn values_in(template: &str) -> Option<Vec<&str>> {
    let mut values = Vec::new();
    for rest in template.split('{').skip(1) {
        values.push(rest.split_once('}')?.0);
    }
    if template.matches('}').count() == values.len() { Some(values) } else { None }
}
