//! The words for securing wagons. Their details are the same at every site.

use super::reader::Reader;
use crate::rules::Action;
use crate::safety::shoes::Group;

const TRACK: [&str; 3] = ["TRACK", "RAIDE", "TEE"];
const AXLES: [&str; 3] = ["AXLES", "AKSELEITA", "TELGI"];
const LOADED: [&str; 3] = ["LOADED", "KUORMATTU", "LAADITUD"];
const EMPTY: [&str; 3] = ["EMPTY", "TYHJÄ", "TÜHI"];
const OVERHANG: [&str; 3] = ["OVERHANG", "YLITYS", "ÜLE"];
const SHOES: [&str; 3] = ["SHOES", "KENKIÄ", "KINGI"];

impl Reader<'_> {
    fn takes(&mut self, spellings: [&str; 3]) -> bool {
        self.name(spellings.map(|word| (word, ()))).is_some()
    }

    fn track(&mut self) -> Option<String> {
        self.takes(TRACK);
        self.word(&['.']).filter(|name| name.chars().count() <= 20).map(str::to_owned)
    }

    /// Wagons not said to be loaded count as empty, which takes more shoes.
    pub(super) fn group(&mut self) -> Option<Group> {
        let track = self.track()?;
        self.takes(AXLES).then_some(())?;
        let axles = self.number()?;
        let loaded = !self.takes(EMPTY) && self.takes(LOADED);
        let overhang = if self.takes(OVERHANG) { self.number()? } else { 0 };
        Some(Group { track, axles, loaded, overhang })
    }

    pub(super) fn shoe_count(&mut self) -> Option<u32> {
        self.takes(SHOES);
        self.number()
    }

    pub(super) fn removal(&mut self) -> Option<Action> {
        Some(Action::RemoveShoes { track: self.track()?, count: self.shoe_count()? })
    }
}
