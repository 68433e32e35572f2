//! The details that a site's file defines, such as `TRACK 3`.

use std::collections::BTreeMap;

use super::reader::Reader;
use super::when;
use crate::site::{Detail, Shape};

/// Reads details to the end of the text. The result is `None` if one is given twice.
pub fn to_end(reader: &mut Reader) -> Option<BTreeMap<String, String>> {
    let mut details = BTreeMap::new();
    while !reader.is_at_end() {
        let (id, value) = one(reader, &details)?;
        if details.contains_key(&id) {
            return None;
        }
        details.insert(id, value);
    }
    Some(details)
}

/// Reads a detail's id and value. Free text runs up to the next detail that is not yet `given`.
pub fn one(reader: &mut Reader, given: &BTreeMap<String, String>) -> Option<(String, String)> {
    let detail = keyword(reader)?;
    let another_begins = |reader: &mut Reader| {
        let Some(next) = keyword(reader) else { return false };
        let is_new = next.id != detail.id && !given.contains_key(&*next.id);
        is_new && short_value(reader, next).is_some()
    };
    let value = match detail.shape {
        Shape::Text => reader.remark_until(another_begins)?,
        _ => short_value(reader, detail)?,
    };
    Some((detail.id.to_string(), value))
}

fn keyword<'a>(reader: &mut Reader<'a>) -> Option<&'a Detail> {
    let site = reader.site;
    let spellings = site
        .details
        .iter()
        .flat_map(|detail| detail.keyword.spellings().map(move |word| (word, detail.id.as_str())));
    site.detail(reader.name(spellings)?)
}

/// Reads a detail's value, but of free text only the first word.
fn short_value(reader: &mut Reader, detail: &Detail) -> Option<String> {
    Some(match detail.shape {
        Shape::Flag => String::new(),
        Shape::Choice => {
            let spellings = detail.values.iter().map(|value| (value, value)).chain(&detail.aliases);
            reader.name(spellings.map(|(spelling, value)| (spelling.as_str(), value)))?.clone()
        }
        Shape::Person => reader.person()?.name.to_string(),
        Shape::Number => reader.number()?.to_string(),
        Shape::Time => when::time(reader)?.strftime("%H:%M").to_string(),
        Shape::Text => reader.word(&[])?.to_owned(),
    })
}
