//! The commands that tell of trouble: `DANGER`, `STOPPED`, `BLOCKED`, `FAILED` and `REPORT`.

use std::collections::BTreeMap;

use super::details;
use super::reader::Reader;
use crate::language::read::fault;
use crate::rules::{Command, Return};
use crate::site::Site;
use crate::vocabulary::Keyword;

/// Reads a danger, a stop or a blocked line. Even the bare word must get through, and so must one
/// after a wrong code or an emoji.
pub fn read(reader: &mut Reader) -> Option<Command> {
    reader.skip_symbols();
    if reader.takes(Keyword::Danger) {
        return Some(Command::Danger(reader.remark().unwrap_or_else(|| "?".to_owned())));
    }
    if reader.takes(Keyword::Stopped) {
        return Some(stopped(reader));
    }
    blocked(reader)
}

/// Only `BACK code BLOCKED reason` gives a permit back. Any less is still word of a blocked line.
fn blocked(reader: &mut Reader) -> Option<Command> {
    let is_return = reader.takes(Keyword::Back);
    let reference = reader.reference();
    reader.numbers();
    reader.skip_symbols();
    if !reader.takes(Keyword::Blocked) {
        return None;
    }
    Some(match (reference, reader.remark()) {
        (Some(reference), Some(reason)) if is_return => {
            Command::Back { reference, line: Return::Blocked { reason } }
        }
        (_, reason) => Command::Blocked { reason },
    })
}

fn stopped(reader: &mut Reader) -> Command {
    // The gateway's own sentence has "at" already.
    if reader.peek(|reader| reader.takes(Keyword::At) && !reader.is_at_end()) {
        reader.takes(Keyword::At);
    }
    if let Some(details) = reader.attempt(details_of_stop) {
        return Command::Stopped { place: String::new(), details };
    }
    let place = reader.remark_until(|reader| details_of_stop(reader).is_some()).unwrap_or_default();
    Command::Stopped { place, details: details::to_end(reader).unwrap_or_default() }
}

/// Reads details that a stop report must give, if the text ends with nothing else.
fn details_of_stop(reader: &mut Reader) -> Option<BTreeMap<String, String>> {
    let details = details::to_end(reader)?;
    let is_needed = |id: &String| reader.site.stopped_needs.iter().any(|needed| needed == id);
    if details.keys().all(is_needed) { Some(details) } else { None }
}

pub fn failed_crossings(reader: &mut Reader) -> Option<Command> {
    let text = reader.remark()?;
    if fault::is_of_a_vehicle(&reader.site.words().fault, &text) {
        return None;
    }
    let crossings = crossings_in(reader.site, &text);
    if crossings.is_empty() {
        return None;
    }
    Some(Command::Failed(crossings))
}

pub fn report(reader: &mut Reader) -> Option<Command> {
    let text = reader.remark()?;
    let crossings = crossings_in(reader.site, &text);
    let tells_of_fault = fault::tells_of_fault(&reader.site.words().fault, &text, &crossings);
    Some(Command::Report { text, tells_of_fault, is_alarming: tells_of_fault })
}

fn crossings_in(site: &Site, text: &str) -> Vec<String> {
    site.crossings_named(text).iter().map(|crossing| crossing.name.to_string()).collect()
}
