//! Checks the languages of a site's texts, and its own keywords.

use toml::de::{DeTable, DeValue};

use super::Check;
use crate::input::{Problem, keys};
use crate::site::Site;
use crate::vocabulary::{Language, OwnKeyword};

impl Check<'_> {
    pub(super) fn words(&mut self) {
        let before = self.problems.0.len();
        if let Ok(file) = DeTable::parse(&self.site.source.text) {
            self.languages_in(&DeValue::Table(file.into_inner()));
        }
        // With unknown languages there is no bound to the number of keywords to compare.
        if self.problems.0.len() > before {
            return;
        }
        for (own, offset) in self.site.own_keywords() {
            let objection = self.site.vocabulary.objection_to(&own.word, own.keyword);
            if let Some(objection) = objection.or_else(|| clash_at(self.site, &own)) {
                self.report(offset, objection);
            }
        }
    }

    /// Goes through the file itself, so that no text is missed wherever it may stand.
    fn languages_in(&mut self, value: &DeValue) {
        if let DeValue::Array(list) = value {
            list.iter().for_each(|item| self.languages_in(item.get_ref()));
        }
        let DeValue::Table(table) = value else { return };
        let is_text = table.get("en").is_some_and(|english| !english.get_ref().is_table());
        for (name, item) in table.iter() {
            if is_text
                && let Some(language) = Language::from_code(name.get_ref())
                && !self.site.vocabulary.speaks(language)
            {
                self.report(
                    name.span().start,
                    self.site.vocabulary.no_such_language(language.code()),
                );
            }
            // A detail's aliases are keyed by any word, which may be `en`.
            if name.get_ref() != "aliases" {
                self.languages_in(item.get_ref());
            }
        }
    }
}

/// Someone who works at several sites may use the keywords of each at all of them.
pub fn keywords_across(sites: &[Site]) -> Vec<Problem> {
    let mut problems = Vec::new();
    for site in sites {
        for (own, offset) in site.own_keywords() {
            let mut others = sites.iter().filter(|other| other.id != site.id);
            if let Some(clash) = others.find_map(|other| clash_at(other, &own)) {
                problems.push(site.source.problem_at(offset, clash));
            }
        }
    }
    problems
}

/// Says what else the word stands for at that site.
fn clash_at(site: &Site, own: &OwnKeyword) -> Option<String> {
    let OwnKeyword { keyword, word, .. } = own;
    let is_alike = |name: &str| keys(name).any(|name| keys(word).any(|word| word == name));
    let other_keywords = site.own_keywords().into_iter().map(|(other, _)| other);
    let mut other_keywords = other_keywords.filter(|other| other.keyword != *keyword);
    let mut details = site.details.iter();

    let what = if let Some(other) = other_keywords.find(|other| is_alike(&other.word)) {
        format!("the word for {}", other.keyword)
    } else if let Some(detail) = details.find(|detail| detail.keyword.spellings().any(is_alike)) {
        format!("the keyword of the detail `{}`", detail.id)
    } else if let Some((_, location)) = site.spellings().find(|(name, _)| is_alike(name)) {
        format!("a name of `{location}`")
    } else if is_alike(&site.id) {
        "the site's id".to_owned()
    } else {
        return None;
    };
    Some(format!("`{word}` is also {what} at {}. Choose another word for {keyword}", site.id))
}
