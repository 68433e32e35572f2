//! A workbook's zip archive, and the XML in it.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::Fault;
use crate::input::source::MAX_FILE_BYTES;

const MAX_PARTS: u64 = 1_000;
/// A part of the largest size has fewer, unless they are empty.
pub const MAX_ELEMENTS: u64 = 1_000_000;

pub struct Archive<'a> {
    packed: &'a [u8],
    /// The names are in small letters, since calamine finds a part in any case.
    parts: BTreeMap<String, Vec<u8>>,
}

pub enum Node<'a> {
    Start(&'a BytesStart<'a>),
    /// An element of this name ends.
    End(&'a str),
    /// There are so many bytes of text.
    Text(usize),
}

impl<'a> Archive<'a> {
    /// Every part is really unpacked, since an archive may lie about their sizes.
    pub fn unpack(packed: &'a [u8]) -> Result<Self, Fault> {
        let mut zip = ZipArchive::new(Cursor::new(packed)).map_err(Fault::damaged)?;
        if zip.len() as u64 > MAX_PARTS {
            return Err(Fault::TooMany(MAX_PARTS, "parts"));
        }
        let (mut parts, mut room) = (BTreeMap::new(), MAX_FILE_BYTES);
        for index in 0..zip.len() {
            let part = zip.by_index(index).map_err(Fault::damaged)?;
            let name = part.name().map_err(Fault::damaged)?.to_lowercase().replace('\\', "/");
            if part.size() > room {
                return Err(Fault::TooLarge);
            }
            let mut bytes = Vec::new();
            part.take(room + 1).read_to_end(&mut bytes).map_err(Fault::damaged)?;
            room = room.checked_sub(bytes.len() as u64).ok_or(Fault::TooLarge)?;
            if parts.insert(name, bytes).is_some() {
                return Err(Fault::damaged("two of its parts have one name"));
            }
        }
        Ok(Self { packed, parts })
    }

    pub fn packed(&self) -> Cursor<&'a [u8]> {
        Cursor::new(self.packed)
    }

    pub fn has(&self, name: &str) -> bool {
        self.parts.contains_key(name)
    }

    /// Shows `visit` the XML of every part whose name ends so. The result is the number of those.
    pub fn walk(
        &self,
        ending: &str,
        most_elements: u64,
        mut visit: impl FnMut(Node) -> Result<(), Fault>,
    ) -> Result<usize, Fault> {
        let (mut parts, mut elements) = (0, 0);
        for (_, bytes) in self.parts.iter().filter(|(name, _)| name.ends_with(ending)) {
            parts += 1;
            let mut reader = Reader::from_str(as_text(bytes)?);
            reader.config_mut().expand_empty_elements = true;
            loop {
                match reader.read_event().map_err(Fault::damaged)? {
                    Event::Start(_) if elements == most_elements => {
                        return Err(Fault::TooMany(most_elements, "cells, texts or formats"));
                    }
                    Event::Start(element) => {
                        elements += 1;
                        visit(Node::Start(&element))?;
                    }
                    Event::End(element) => visit(Node::End(element.name().as_ref()))?,
                    Event::Text(text) => visit(Node::Text(text.len()))?,
                    Event::GeneralRef(entity) => visit(Node::Text(entity.len()))?,
                    Event::Eof => break,
                    _ => {}
                }
            }
        }
        Ok(parts)
    }
}

fn as_text(bytes: &[u8]) -> Result<&str, Fault> {
    match str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => Ok(text),
        _ => Err(Fault::damaged("it has a password, or its XML is not UTF-8")),
    }
}

/// Gives an attribute's value as it is written, or an empty text where the element has none.
pub fn attribute(element: &BytesStart, name: &str) -> Result<String, Fault> {
    let found = element.try_get_attribute(name).map_err(Fault::damaged)?;
    Ok(found.map(|attribute| attribute.value.into_owned()).unwrap_or_default())
}

/// Gives the names and values of an element's attributes.
pub fn attributes<'e>(element: &'e BytesStart) -> Result<Vec<(&'e str, String)>, Fault> {
    let mut all = Vec::new();
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(Fault::damaged)?;
        all.push((attribute.key.into_inner(), attribute.value.into_owned()));
    }
    Ok(all)
}
