//! Checks the places, sections, points and crossings.

use super::Check;
use crate::site::{Kind, Place, Section};

impl Check<'_> {
    pub(super) fn layout(&mut self) {
        let site = self.site;
        self.distinct_spellings();
        self.distinct("crossing", site.crossings.iter().map(|crossing| &crossing.name));
        if let Some(home) = &site.home {
            self.known_place(home);
        }
        for place in &site.places {
            self.room_at(place);
        }
        for points in &site.points {
            self.known_place(&points.place);
        }
        for section in &site.sections {
            self.section(section);
        }
        for place in &site.places {
            self.on_some_section(place);
        }
    }

    /// A request may name a place or a section by any spelling, so no two may be alike.
    fn distinct_spellings(&mut self) {
        let mut spellings = Vec::new();
        for place in &self.site.places {
            spellings.push(place.name.untyped());
            spellings.extend_from_slice(&place.aliases);
        }
        for section in &self.site.sections {
            spellings.push(section.id.untyped());
            spellings.extend_from_slice(&section.aliases);
        }
        self.distinct("name", spellings.iter());
    }

    fn room_at(&mut self, place: &Place) {
        let offset = place.name.offset();
        if place.tracks == Some(0) {
            self.report(offset, "write `tracks` above zero. A halt on plain line has 1");
        }
        if place.stabling && place.tracks.is_some() {
            let message =
                "units at a stabling place are not counted. Remove `tracks` or `stabling`";
            self.report(offset, message);
        }
    }

    fn section(&mut self, section: &Section) {
        let (id, offset) = (section.id.as_str(), section.id.offset());
        if id == Kind::ROUTE {
            self.report(offset, format!("`{id}` stands for a trip's sections. Choose another id"));
        }
        if section.places.is_empty() {
            self.report(offset, format!("the section `{id}` has no place. List those along it"));
        }
        for place in &section.places {
            self.known_place(place);
        }
        self.in_order(section);
    }

    /// A slip in a position would put a speed limit on the wrong section.
    fn in_order(&mut self, section: &Section) {
        let places = section.places.iter().filter_map(|name| self.site.place(name));
        // A `km` may be older than this check, so only `at` is held to it.
        let positions: Vec<_> =
            places.filter(|place| place.at.is_some()).map(|place| place.position).collect();
        let message = format!(
            "the places of `{}` are not in the order of their positions. Correct the order or an `at`. A ring or a balloon loop is two sections",
            section.id
        );
        let is_in_order = positions.is_sorted() || positions.iter().rev().is_sorted();
        self.require(is_in_order, section.id.offset(), message);
    }

    fn on_some_section(&mut self, place: &Place) {
        let name = &place.name;
        let is_reached = self.site.sections.iter().any(|section| section.reaches(name));
        let message = format!("no section reaches `{name}`. Add it to a section's places");
        self.require(is_reached, name.offset(), message);
    }
}
