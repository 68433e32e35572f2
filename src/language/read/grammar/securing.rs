//! The commands for securing wagons. Their details are the same at every site.

use super::reader::Reader;
use crate::rules::{Action, Command};
use crate::safety::shoes::Group;

const MAX_TRACK_CHARS: usize = 20;

pub fn secure(reader: &mut Reader) -> Option<Command> {
    let known = &reader.site.words().securing;
    let track = track(reader)?;
    if !reader.takes_one_of(known.axles.iter()) {
        return None;
    }
    let axles = reader.number()?;
    // Wagons not said to be loaded count as empty, which takes more shoes.
    let is_said_empty = reader.takes_one_of(known.empty.iter());
    let loaded = !is_said_empty && reader.takes_one_of(known.loaded.iter());
    let overhang = if reader.takes_one_of(known.overhang.iter()) { reader.number()? } else { 0 };
    Some(Command::Action(Action::Secure(Group { track, axles, loaded, overhang })))
}

pub fn placed(reader: &mut Reader) -> Option<Command> {
    Some(Command::Placed { reference: reader.reference()?, count: shoe_count(reader)? })
}

pub fn removed(reader: &mut Reader) -> Option<Command> {
    Some(Command::Action(Action::RemoveShoes { track: track(reader)?, count: shoe_count(reader)? }))
}

fn track(reader: &mut Reader) -> Option<String> {
    reader.takes_one_of(reader.site.words().securing.track.iter());
    let name = reader.word(&['.'])?;
    if name.chars().count() > MAX_TRACK_CHARS {
        return None;
    }
    Some(name.to_owned())
}

fn shoe_count(reader: &mut Reader) -> Option<u32> {
    reader.takes_one_of(reader.site.words().securing.shoes.iter());
    reader.number()
}
