//! A stretch of line between two positions, and the sections that it lies in.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Location, PlaceId, Position, Section, SectionId, Site};

/// The ends are stored as they were given, so that a changed site file cannot move the stretch.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stretch {
    pub from: Mark,
    pub to: Mark,
}

/// One end of a stretch.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Mark {
    Place(PlaceId),
    Distance(Position),
}

impl Site {
    /// Gives the lowest and the highest position, if the file says where each section begins and ends.
    pub fn extent(&self) -> Option<(Position, Position)> {
        let spans = self.sections.iter().map(|section| self.span_of(section));
        let spans: Vec<_> = spans.collect::<Option<_>>()?;
        Some((
            *spans.iter().map(|span| span.start()).min()?,
            *spans.iter().map(|span| span.end()).max()?,
        ))
    }

    /// Gives the lowest and the highest position along a section, if both of its ends have one.
    pub fn span_of(&self, section: &Section) -> Option<RangeInclusive<Position>> {
        let position_of = |name| self.place(name)?.position;
        let first = position_of(section.places.first()?)?;
        let last = position_of(section.places.last()?)?;
        let all = section.places.iter().filter_map(|name| position_of(name));
        Some(all.clone().fold(first, Position::min)..=all.fold(last, Position::max))
    }

    pub fn is_on_the_line(&self, position: Position) -> bool {
        let mut spans = self.sections.iter().filter_map(|section| self.span_of(section));
        spans.any(|span| span.contains(&position))
    }

    /// Gives the places at this very position, or else the sections that it lies in. There are
    /// several where branches share a mileage.
    pub fn locations_at(&self, position: Position) -> Vec<&Location> {
        let places = self.places.iter().filter(|place| place.position == Some(position));
        let mut found: Vec<&Location> = places.map(|place| place.name.location()).collect();
        for section in &self.sections {
            let lies_in = self.span_of(section).is_some_and(|span| span.contains(&position));
            if lies_in && !found.iter().any(|place| section.reaches(place)) {
                found.push(section.id.location());
            }
        }
        found
    }

    pub fn position_of_mark(&self, mark: &Mark) -> Option<Position> {
        match mark {
            Mark::Place(name) => self.place(name)?.position,
            Mark::Distance(position) => Some(*position),
        }
    }

    /// Tells whether a place surely lies outside a stretch. Where branches share a mileage, none does.
    pub fn lies_outside(&self, place: &PlaceId, stretch: &Stretch) -> bool {
        let under = self.sections_under(stretch).unwrap_or_default();
        let spans = under.iter().filter_map(|id| self.span_of(self.section(id)?));
        let mut spans: Vec<_> = spans.map(RangeInclusive::into_inner).collect();
        spans.sort();
        if spans.windows(2).any(|pair| matches!(pair, [(_, end), (start, _)] if start < end)) {
            return false;
        }
        let ends = (self.position_of_mark(&stretch.from), self.position_of_mark(&stretch.to));
        match (ends, self.place(place).and_then(|place| place.position)) {
            ((Some(one), Some(other)), Some(at)) => at < one.min(other) || one.max(other) < at,
            _ => false,
        }
    }

    pub fn write_mark(&self, mark: &Mark) -> String {
        match mark {
            Mark::Place(name) => name.to_string(),
            Mark::Distance(position) => self.distances.write(*position),
        }
    }

    /// Gives the sections that a stretch lies in, with the tracks of each place along it. The result
    /// is `None` where the site file cannot tell, and never empty.
    pub fn sections_under(&self, stretch: &Stretch) -> Option<Vec<SectionId>> {
        let sections = match (&stretch.from, &stretch.to) {
            (Mark::Place(from), Mark::Place(to)) => self.sections_between_places(from, to)?,
            (from, to) => {
                let mut under = self
                    .sections_between(self.position_of_mark(from)?, self.position_of_mark(to)?)?;
                under.extend(self.sections_joining(from, to));
                let all = self.sections.iter().map(|section| section.id.cloned());
                all.filter(|id| under.contains(id)).collect()
            }
        };
        if sections.is_empty() { None } else { Some(sections) }
    }

    fn sections_between_places(&self, from: &PlaceId, to: &PlaceId) -> Option<Vec<SectionId>> {
        let stops = [from.location(), to.location()];
        let (route, way) = (self.route(&stops)?, self.way(&stops));
        let is_under = |section: &&Section| {
            route.contains(&section.id) || section.lies_within().is_some_and(|it| way.contains(it))
        };
        Some(self.sections.iter().filter(is_under).map(|section| section.id.cloned()).collect())
    }

    /// From one branch to another, the way leads by positions that are not between those of its ends.
    fn sections_joining(&self, from: &Mark, to: &Mark) -> Vec<SectionId> {
        let mut found = Vec::new();
        for one in self.locations_of(from) {
            for other in self.locations_of(to) {
                found.extend(self.route(&[one, other]).unwrap_or_default());
            }
        }
        found
    }

    fn locations_of<'m>(&'m self, mark: &'m Mark) -> Vec<&'m Location> {
        match mark {
            Mark::Place(name) => vec![name.location()],
            Mark::Distance(position) => self.locations_at(*position),
        }
    }

    /// Where two branches both have these positions, the stretch is taken to lie on both.
    fn sections_between(&self, one: Position, other: Position) -> Option<Vec<SectionId>> {
        if !self.is_on_the_line(one) || !self.is_on_the_line(other) {
            return None;
        }
        let (low, high) = (one.min(other), one.max(other));
        let mut found = Vec::new();
        for section in &self.sections {
            let (start, end) = self.span_of(section)?.into_inner();
            // A stretch that ends at a place does not lie in the section beyond it.
            let runs_along = start < high && low < end;
            let is_one_point = low == high || start == end;
            if runs_along || (is_one_point && start <= high && low <= end) {
                found.push(section.id.cloned());
            }
        }
        Some(found)
    }
}
