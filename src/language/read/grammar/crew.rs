//! The answers that crews send with a code or a permit's number.

use std::collections::BTreeMap;

use super::details;
use super::reader::Reader;
use crate::rules::{Command, Reference, Return, Unread, say};
use crate::site::{Shape, Site};
use crate::vocabulary::Keyword;

pub fn read_back(reader: &mut Reader) -> Option<Command> {
    let reference = reader.reference()?;
    let place = reader.destination();
    let numbers = reader.numbers();
    let (unit, known) = (reader.site.speeds_in, &reader.site.words().speed);
    if !numbers.is_empty() && reader.takes_one_of(unit.other().spellings(known)) {
        reader.objection = Some(say::speeds_are_in(unit.symbol()));
        return None;
    }
    if !reader.is_at_end() {
        reader.takes_one_of(unit.spellings(known));
    }
    Some(Command::ReadBack { reference, place, numbers })
}

pub fn back(reader: &mut Reader) -> Option<Command> {
    let reference = reader.reference()?;
    if let Some(place) = reader.place_after(Keyword::At) {
        return Some(Command::Locate { reference, place });
    }
    if !reader.takes(Keyword::Clear) {
        return None;
    }
    // The items may stand before the place, or after it.
    let mut items = reader.numbers();
    let at = reader.place_after(Keyword::At);
    if items.is_empty() {
        items = reader.numbers();
    }
    Some(Command::Back { reference, line: Return::Clear { items, at } })
}

/// Reads a return whose `AT` is followed by no place of the site, such as by a kilometre.
pub fn return_between_places(reader: &mut Reader) -> Option<Reference> {
    if !reader.takes(Keyword::Back) {
        return None;
    }
    let reference = reader.reference()?;
    reader.takes(Keyword::Clear);
    reader.numbers();
    if !reader.takes(Keyword::At) || reader.place().is_some() {
        return None;
    }
    Some(reference)
}

pub fn passed(reader: &mut Reader) -> Option<Command> {
    let reference = reader.reference()?;
    let place = reader.place()?;
    Some(Command::Passed { reference, place, items: reader.numbers() })
}

pub fn confirm(reader: &mut Reader) -> Option<Command> {
    let reference = reader.reference()?;
    let items = reader.numbers();
    let details = details::to_end(reader)?;
    if !may_be_repeated(reader.site, &details) {
        return None;
    }
    Some(Command::Confirm { reference, items, details })
}

/// Free text that no step asks to have repeated is its sender's own words, and no answer.
fn may_be_repeated(site: &Site, details: &BTreeMap<String, String>) -> bool {
    let steps = site.kinds.iter().flat_map(|kind| &kind.steps);
    let repeated: Vec<_> = steps.flat_map(|step| &step.repeats).collect();
    let mut given = details.keys().filter_map(|id| site.detail(id));
    given.all(|detail| detail.shape != Shape::Text || repeated.contains(&&detail.id))
}

pub fn refuse(reader: &mut Reader) -> Option<Command> {
    let reference = reader.reference()?;
    let reason = reader.remark()?;
    Some(Command::Refuse { reference, reason, text: Unread::default() })
}

pub fn handover(reader: &mut Reader) -> Option<Command> {
    let reference = reader.reference()?;
    let to = reader.person()?.name.clone();
    Some(Command::HandOver { reference, to })
}
