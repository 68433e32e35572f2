//! The details that a request or a stop report must give, and the words that ask for them.

use std::collections::BTreeMap;

use super::conditions;
use crate::rules::decision::Decision;
use crate::rules::{Arg, Permit, say};
use crate::site::{Detail, Kind, Name, Shape, Site};

/// Gives the words to send for each detail that the request lacks.
pub fn missing_from(decision: &Decision, permit: &Permit, kind: &Kind) -> Vec<Arg> {
    let mut needs = kind.needs.clone();
    for also in &decision.site.also_needs {
        if conditions::meets(decision, permit, &also.when) && !needs.contains(&also.detail) {
            needs.push(also.detail.clone());
        }
    }
    words_for_missing(decision.site, &needs, &permit.request.details)
}

/// Gives the words to send for each needed detail that is not given.
pub fn words_for_missing(
    site: &Site,
    needs: &[Name],
    given: &BTreeMap<String, String>,
) -> Vec<Arg> {
    let missing = needs.iter().filter(|id| !given.contains_key(id.as_str()));
    missing.filter_map(|id| site.detail(id)).map(words_for).collect()
}

fn words_for(detail: &Detail) -> Arg {
    let keyword = Arg::from(detail.keyword.clone());
    let value = match detail.shape {
        Shape::Flag => return Arg::run([keyword]),
        Shape::Choice => detail.values.join("/").into(),
        Shape::Number => say::a_number().into(),
        Shape::Time => say::a_time().into(),
        Shape::Person => say::a_name().into(),
        Shape::Text => say::some_text().into(),
    };
    Arg::run([keyword, value])
}
