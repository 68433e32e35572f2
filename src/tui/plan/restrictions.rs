//! Each restriction, as a wavy line above the track that it lies on.

use std::ops::Range;

use super::Detail;
use super::canvas::{Concern, Label, Shelves};
use super::drawing::{Drawing, Laid};
use crate::gateway::view::{RestrictionStatus, StretchStatus};
use crate::tui::app::Target;
use crate::tui::theme::{CAUTION, fit};

impl Drawing<'_> {
    pub fn restrictions(&self, rows: &mut Shelves, legs: &[Laid], places: &[usize], is_main: bool) {
        let mut everywhere = Vec::new();
        for restriction in &self.site.restrictions {
            match &restriction.stretch {
                Some(stretch) => {
                    for columns in self.columns_under(stretch, legs, places) {
                        self.wave(rows, columns, self.label(restriction));
                    }
                }
                // A failed crossing has a mark of its own.
                None if restriction.crossing.is_some() => {}
                None => everywhere.push(self.short_name(restriction)),
            }
        }
        if is_main && self.detail == Detail::Full && !everywhere.is_empty() {
            let text = format!(" {} everywhere ", fit(&everywhere.join(" "), 30));
            self.wave(rows, self.extent(legs, places), Label::new(text, CAUTION));
        }
    }

    /// Gives a name such as `W2`, for warning 2.
    fn short_name(&self, restriction: &RestrictionStatus) -> String {
        format!("{:.1}{}", self.site.name_of(restriction), restriction.number)
    }

    fn label(&self, restriction: &RestrictionStatus) -> Label {
        let name = self.short_name(restriction);
        let text = match restriction.speed_kmh {
            Some(speed) => format!(" {name} {} ", self.site.max(speed)),
            None => format!(" {name} "),
        };
        let label = Label::new(text, CAUTION).warning(Concern::Restricted, name);
        label.of(Target::Restriction(restriction.number))
    }

    /// A label that is too long for its stretch stands beside it.
    fn wave(&self, rows: &mut Shelves, columns: Range<usize>, label: Label) {
        let width = label.width();
        let start = if width + 2 <= columns.len() {
            columns.start + (columns.len() - width) / 2
        } else if columns.end + width > self.spacing.width && width <= columns.start {
            columns.start - width
        } else {
            columns.end
        };
        let pattern = Label { text: "~".to_owned(), ..label.clone() };
        if self.detail == Detail::Folded {
            return rows.row(0).squeeze_in(columns, pattern, start, label);
        }
        let row = rows.row_with_room(&(columns.start.min(start)..columns.end.max(start + width)));
        row.fill(columns, pattern);
        row.write(start, label);
    }

    /// Gives the unbroken runs of a strand that a stretch lies on.
    fn columns_under(
        &self,
        stretch: &StretchStatus,
        legs: &[Laid],
        places: &[usize],
    ) -> Vec<Range<usize>> {
        let mut parts: Vec<_> = legs.iter().filter_map(|leg| self.part_of(leg, stretch)).collect();
        for &place in places.iter().filter(|&&place| self.is_under(place, stretch)) {
            parts.push(self.spacing.before(place)..self.spacing.after(place));
        }
        parts.sort_by_key(|part| part.start);
        let mut runs: Vec<Range<usize>> = Vec::new();
        for part in parts {
            match runs.last_mut() {
                Some(run) if part.start <= run.end => run.end = run.end.max(part.end),
                _ => runs.push(part),
            }
        }
        runs
    }

    /// Where nothing tells which part of a leg is meant, all of it is.
    fn part_of(&self, leg: &Laid, stretch: &StretchStatus) -> Option<Range<usize>> {
        if !stretch.sections.iter().any(|id| id == leg.section) {
            return None;
        }
        if stretch.places.is_some() {
            let is_along = self.is_under(leg.left, stretch) && self.is_under(leg.right, stretch);
            return is_along.then(|| leg.columns.clone());
        }
        let (Some((low, high)), Some(left), Some(right)) =
            (stretch.metres, self.network.metres(leg.left), self.network.metres(leg.right))
        else {
            return Some(leg.columns.clone());
        };
        let one = self.column_of(low.max(left.min(right)), leg)?;
        let other = self.column_of(high.min(left.max(right)), leg)?;
        if left == right {
            return Some(leg.columns.clone());
        }
        Some(one.min(other)..one.max(other) + 1)
    }

    fn is_under(&self, place: usize, stretch: &StretchStatus) -> bool {
        if let Some(places) = &stretch.places {
            return places.iter().any(|name| name == self.network.name(place));
        }
        let is_on_a_section =
            stretch.sections.iter().any(|id| self.network.places_of(id).contains(&place));
        match (stretch.metres, self.network.metres(place)) {
            (Some((low, high)), Some(metres)) => is_on_a_section && (low..=high).contains(&metres),
            _ => is_on_a_section,
        }
    }
}
