//! The parts of one long text that have come so far.

use serde::{Deserialize, Serialize};

use crate::links::port::Part;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Partial {
    pub from: String,
    pub began_ms: u64,
    /// There is at least one. They are in order of index, and have the same reference and total.
    parts: Vec<Part>,
}

impl Partial {
    pub fn new(from: &str, part: Part, began_ms: u64) -> Self {
        Self { from: from.to_owned(), began_ms, parts: vec![part] }
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn is_for(&self, from: &str, part: &Part) -> bool {
        let matches = |held: &Part| (held.reference, held.total) == (part.reference, part.total);
        self.from == from && self.parts.first().is_some_and(matches)
    }

    pub fn contradicts(&self, part: &Part) -> bool {
        let differs = |held: &Part| held.index == part.index && held.units != part.units;
        self.parts.iter().any(differs)
    }

    pub fn insert(&mut self, part: Part) {
        if let Err(place) = self.parts.binary_search_by_key(&part.index, |held| held.index) {
            self.parts.insert(place, part);
        }
    }

    pub fn is_whole(&self) -> bool {
        let total = self.parts.first().map(|part| usize::from(part.total));
        total == Some(self.parts.len())
    }

    /// Gives the parts that come after the first gap.
    pub fn remainder(&self) -> Vec<String> {
        let in_order =
            (1..=u8::MAX).zip(&self.parts).take_while(|(index, part)| part.index == *index).count();
        self.parts.iter().skip(in_order).map(|part| String::from_utf16_lossy(&part.units)).collect()
    }

    /// Gives the text up to the first gap. It is decoded in one go, which mends a split surrogate
    /// pair.
    pub fn beginning(&self) -> Option<String> {
        let leading: Vec<&[u16]> = (1..=u8::MAX)
            .zip(&self.parts)
            .map_while(|(index, part)| (part.index == index).then_some(part.units.as_slice()))
            .collect();
        (!leading.is_empty()).then(|| String::from_utf16_lossy(&leading.concat()))
    }
}
