//! Checks the lists under `[words]`. They are joined with those of every other language, so a word
//! in one of them must not stand for the opposite anywhere.

use toml::Value;

use super::Check;
use super::entries::{Entry, Outline};
use crate::input::key;
use crate::vocabulary::load::COMMON;
use crate::vocabulary::{Keyword, Vocabulary};

const MAX_ENTRY_CHARS: usize = 60;

const DISTRESS: &str = "words.tone.distress";
const ALARMING: &str = "words.tone.alarming";
const DENIALS: &str = "words.tone.denials";
const RESERVED: &str = "words.reserved";

/// These words are dropped from a text, skipped, or taken to say that all is well.
const HARMLESS: &[&str] = &[
    "words.yes",
    "words.no",
    "words.reaction",
    "words.signature",
    DENIALS,
    "words.tone.fillers",
    "words.tone.late_denials",
    "words.tone.harmless_uses.just_after",
    "words.tone.harmless_uses.mid_clause_after",
    "words.tone.harmless_uses.anywhere_after",
    "words.tone.harmless_uses.beside",
    "words.fault.joiners",
];

/// No word may be in a list on the left and in one on the right, in whichever languages.
const OPPOSITES: &[(&[&str], &[&str])] = &[
    (HARMLESS, &[DISTRESS, ALARMING, RESERVED]),
    (&[RESERVED], &[DISTRESS, "keywords"]),
    (&["words.yes"], &["words.no", "words.no_work"]),
    (&[DENIALS], &["words.tone.fillers"]),
    (&["words.securing.loaded"], &["words.securing.empty"]),
    (&["words.speed.metric_units"], &["words.speed.mile_units"]),
];

impl Check<'_> {
    pub(super) fn lists(&mut self) {
        if self.outline.under(DISTRESS).next().is_none() {
            let message = "there is no distress word. List those by which a crew calls for help";
            self.report(self.outline.offset_of(DISTRESS), message);
        }
        let elsewhere = entries_of(self.loaded);
        for entry in self.outline.under("words") {
            self.form_of(entry);
        }
        for entry in self.outline.entries.iter().filter(|entry| !entry.is_under("messages")) {
            self.meaning_of(entry, &elsewhere);
        }
    }

    fn form_of(&mut self, entry: &Entry) {
        let Entry { path, text, offset, .. } = entry;
        // A sign such as % may be a unit. Elsewhere, a blank fragment would be found in every text.
        let may_be_a_sign = path.ends_with("other_units") || path.ends_with("_joiners");
        let is_blank = if may_be_a_sign { text.trim().is_empty() } else { key(text).is_empty() };
        if is_blank || text.chars().count() > MAX_ENTRY_CHARS {
            let message = format!(
                "an entry of {path} is blank or too long. Write 1 to {MAX_ENTRY_CHARS} letters, or remove it"
            );
            self.report(*offset, message);
            return;
        }
        let is_one_word = text.trim_end_matches('*').chars().all(char::is_alphanumeric);
        if (path == DISTRESS || path == ALARMING) && !is_one_word {
            let message = format!(
                "`{text}` would never be found, as {path} matches single words. Write one word, or a pair under [words.tone.pairs]"
            );
            self.report(*offset, message);
        }
        let is_own_distress_word = || self.words.tone.distress.has(&key(text));
        if path == "words.tone.harmless_uses.words" && !is_own_distress_word() {
            let message = format!(
                "`{text}` is not under `distress` in this file. Remove this use, or name a word that is"
            );
            self.report(*offset, message);
        }
    }

    fn meaning_of(&mut self, entry: &Entry, elsewhere: &[(String, Entry)]) {
        // A clash within the file is reported once, at the later of the two.
        let earlier = self.outline.entries.iter().take_while(|it| it.offset < entry.offset);
        let earlier = earlier.map(|other| ("this file", other));
        let elsewhere = elsewhere.iter().map(|(file, other)| (file.as_str(), other));
        // The keywords have been held against the other languages already.
        let mut others = earlier.chain(elsewhere.filter(|_| !entry.is_under("keywords")));
        let clashes = |other: &Entry| {
            entry.overlaps(other) && (are_opposed(entry, other) || are_opposed(other, entry))
        };
        if let Some((file, other)) = others.find(|(_, other)| clashes(other)) {
            let message = format!(
                "`{}` under {} clashes with `{}` under {} in {file}. Remove it, or choose another word",
                entry.text, entry.path, other.text, other.path
            );
            self.report(entry.offset, message);
        }
    }
}

fn are_opposed(one: &Entry, other: &Entry) -> bool {
    let is_in = |entry: &Entry, lists: &[&str]| lists.iter().any(|list| entry.is_under(list));
    if OPPOSITES.iter().any(|(left, right)| is_in(one, left) && is_in(other, right)) {
        return true;
    }
    let Some(keyword) = keyword_of(one) else { return false };
    match other.path.as_str() {
        DISTRESS => keyword != Keyword::Danger,
        // `HELP` is both, and is answered as a question only when it stands alone.
        ALARMING => !keyword.is_bad_news() && one.text != Keyword::Help.to_string(),
        DENIALS => !keyword.takes_code(),
        _ => false,
    }
}

fn keyword_of(entry: &Entry) -> Option<Keyword> {
    Value::from(entry.path.strip_prefix("keywords.")?).try_into().ok()
}

/// Lists the words and keywords that are loaded, each with where it comes from.
fn entries_of(loaded: &Vocabulary) -> Vec<(String, Entry)> {
    let common = Outline::of(COMMON).entries.into_iter();
    let mut entries: Vec<_> = common.map(|entry| ("every language".to_owned(), entry)).collect();
    for (language, file) in &loaded.files {
        let mut own = Vec::new();
        add("words", &Value::Table(file.words.clone()), &mut own);
        for (keyword, spellings) in &file.keywords {
            add(&format!("keywords.{keyword}"), &Value::from(spellings.clone()), &mut own);
        }
        entries.extend(own.into_iter().map(|entry| (format!("the language `{language}`"), entry)));
    }
    entries
}

fn add(path: &str, value: &Value, entries: &mut Vec<Entry>) {
    match value {
        Value::String(text) => entries.push(Entry::new(path, text, 0)),
        Value::Array(list) => list.iter().for_each(|item| add(path, item, entries)),
        Value::Table(table) => {
            table.iter().for_each(|(name, item)| add(&format!("{path}.{name}"), item, entries));
        }
        _ => {}
    }
}
