//! The details that made-up crews give: as few as a kind needs, and then each value that the
//! site's conditions tell apart, one at a time.

use std::collections::BTreeMap;

use super::cast::SECONDER;
use super::setting::deciding_tests;
use super::stage::detail_words;
use crate::site::{Condition, Conditions, Detail, Kind, Shape, Site, Test};

/// Values by their details' ids.
pub type Details<'a> = BTreeMap<&'a str, String>;

/// Lists the sets of details to try for a kind, the least first.
pub fn for_kind<'a>(site: &'a Site, kind: &'a Kind) -> Vec<Details<'a>> {
    let needed = || kind.needs.iter().filter_map(|id| site.detail(id));
    let mut least: Details = needed().map(|it| (it.id.as_str(), usual_value(it))).collect();
    least.extend(of(&kind.when).filter(|it| it.wanted).filter_map(|it| to_pass(site, &it.test)));
    // A refusal that is only for want of a detail is escaped by giving it.
    for refusal in site.refusals.iter().filter(|refusal| applies_to(&refusal.when, kind)) {
        let on_details = || of(&refusal.when).filter(|it| to_pass(site, &it.test).is_some());
        if on_details().all(|condition| !condition.wanted) {
            least.extend(on_details().take(1).filter_map(|it| to_pass(site, &it.test)));
        }
    }

    let rules = site.also_holds.iter().chain(&site.keeps_clear).map(|rule| &rule.when);
    let tests = rules.filter(|when| applies_to(when, kind)).flat_map(of);
    let mut changes: Vec<_> = tests.filter_map(|it| to_pass(site, &it.test)).collect();
    for detail in needed() {
        changes.extend(choices_told_apart(site, detail).map(|it| (detail.id.as_str(), it.clone())));
    }
    let mut sets = vec![least.clone()];
    for (id, value) in changes {
        let mut set = least.clone();
        set.insert(id, value);
        if !sets.contains(&set) {
            sets.push(set);
        }
    }
    sets
}

pub fn words(site: &Site, details: &Details) -> String {
    let each = details.iter().filter_map(|(id, value)| Some(detail_words(site.detail(id)?, value)));
    each.collect::<Vec<_>>().join(" ")
}

pub fn usual_words<'a>(details: impl Iterator<Item = &'a Detail>) -> String {
    details.map(|detail| detail_words(detail, &usual_value(detail))).collect::<Vec<_>>().join(" ")
}

pub fn of(conditions: &Conditions) -> impl Iterator<Item = &Condition> {
    conditions.iter().map(|condition| condition.get_ref())
}

pub fn applies_to(conditions: &Conditions, kind: &Kind) -> bool {
    of(conditions).all(|condition| match &condition.test {
        Test::Kind(ids) => ids.iter().any(|id| kind.id == *id) == condition.wanted,
        _ => true,
    })
}

fn usual_value(detail: &Detail) -> String {
    match detail.shape {
        Shape::Flag => String::new(),
        Shape::Choice => detail.values.first().cloned().unwrap_or_default(),
        Shape::Number => "1".to_owned(),
        Shape::Time => "18:00".to_owned(),
        Shape::Person => SECONDER.to_owned(),
        Shape::Text => "sample".to_owned(),
    }
}

/// Gives a detail and a value that pass the test, if it is one of details.
fn to_pass<'a>(site: &Site, test: &'a Test) -> Option<(&'a str, String)> {
    let given = |id: &'a String| Some((id.as_str(), usual_value(site.detail(id)?)));
    match test {
        Test::Given(id) => given(id),
        Test::Any(ids) => given(ids.first()?),
        Test::Is(id, values) => Some((id, values.first()?.clone())),
        Test::Over(id, most) => Some((id, most.checked_add(1)?.to_string())),
        _ => None,
    }
}

/// Gives one value of each group that all conditions treat alike.
fn choices_told_apart<'a>(site: &'a Site, detail: &'a Detail) -> impl Iterator<Item = &'a String> {
    let mut groups = std::collections::HashSet::new();
    detail.values.iter().filter(move |value| {
        let answers = deciding_tests(site).filter_map(|test| match test {
            Test::Is(id, values) if detail.id == *id => Some(values.contains(value)),
            _ => None,
        });
        groups.insert(answers.collect::<Vec<_>>())
    })
}
