//! Requests for a permit, and what may be added to one afterwards.

use std::mem;

use super::reader::Reader;
use super::{details, stretch};
use crate::rules::{Addition, Command, RequestDraft, Unread};
use crate::site::Verb;
use crate::vocabulary::Keyword;

pub fn take(reader: &mut Reader) -> Option<Command> {
    Some(Command::Ask(draft(reader, Verb::Take)?, Unread::default()))
}

pub fn work(reader: &mut Reader) -> Option<Command> {
    Some(Command::Ask(draft(reader, Verb::Work)?, Unread::default()))
}

pub fn cross(reader: &mut Reader) -> Option<Command> {
    let unit = reader.unit()?;
    let to = reader.crossing()?;
    let draft = RequestDraft { verb: Verb::Cross, unit, to, ..RequestDraft::default() };
    Some(Command::Ask(draft, Unread::default()))
}

/// Reads a unit, where it is to go or work, and whatever else a request may say.
pub fn draft(reader: &mut Reader, verb: Verb) -> Option<RequestDraft> {
    let draft = RequestDraft { verb, unit: reader.unit()?, ..RequestDraft::default() };
    // A detail may be spelt like a place or like `BETWEEN`, so the form with one place comes first.
    for form in [with_destination, with_two_places, with_stretch] {
        if let Some(draft) = reader.attempt(|reader| form(reader, draft.clone())) {
            return Some(draft);
        }
    }
    None
}

fn with_destination(reader: &mut Reader, draft: RequestDraft) -> Option<RequestDraft> {
    let mut to = reader.place();
    let mut more = Addition::default();
    while !reader.is_at_end() {
        match reader.place_after(Keyword::To) {
            Some(_) if to.is_some() => return None,
            Some(place) => to = Some(place),
            None => add_one(reader, &mut more)?,
        }
    }
    Some(RequestDraft { to: to?, ..draft }.with(more))
}

/// The origin comes first, and then the destination.
fn with_two_places(reader: &mut Reader, draft: RequestDraft) -> Option<RequestDraft> {
    let from = reader.place()?;
    reader.takes(Keyword::To);
    let to = reader.place()?;
    let more = additions(reader)?;
    if more.from.is_some() {
        return None;
    }
    Some(RequestDraft { from: Some(from), to, ..draft }.with(more))
}

fn with_stretch(reader: &mut Reader, mut draft: RequestDraft) -> Option<RequestDraft> {
    stretch::of_works(reader, &mut draft)?;
    let more = additions(reader)?;
    if more.from.is_some() || more.via.is_some() {
        return None;
    }
    Some(draft.with(more))
}

fn additions(reader: &mut Reader) -> Option<Addition> {
    let mut more = Addition::default();
    while !reader.is_at_end() {
        add_one(reader, &mut more)?;
    }
    Some(more)
}

/// Reads a whole text that only says what the sender's last request lacked.
pub fn addition(reader: &mut Reader) -> Option<Addition> {
    if reader.peek(|reader| reader.keyword().is_some_and(begins_a_command)) {
        return None;
    }
    let more = additions(reader)?;
    if more == Addition::default() { None } else { Some(more) }
}

fn begins_a_command(keyword: Keyword) -> bool {
    !keyword.yields_to_details() && !matches!(keyword, Keyword::From | Keyword::Via)
}

/// Takes one more thing that a request may say. The result is `None` if there is no such thing, or
/// if it repeats or contradicts an earlier one.
fn add_one(reader: &mut Reader, more: &mut Addition) -> Option<()> {
    let conflicts = if let Some(place) = reader.place_after(Keyword::From) {
        more.from.replace(place).is_some()
    } else if let Some(place) = reader.place_after(Keyword::Via) {
        more.via.replace(place).is_some()
    } else if let Some((id, value)) = reader.attempt(|reader| details::one(reader, &more.details)) {
        more.details.insert(id, value).is_some()
    } else {
        match reader.keyword()? {
            Keyword::Was => more.was.replace(reader.unit()?).is_some() || more.is_new,
            Keyword::New => mem::replace(&mut more.is_new, true) || more.was.is_some(),
            Keyword::Join => mem::replace(&mut more.joins, true),
            _ => return None,
        }
    };
    if conflicts { None } else { Some(()) }
}
