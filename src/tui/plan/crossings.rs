//! Where a position lies on the plan, and the level crossings below the line.

use std::ops::Range;

use super::canvas::{Concern, Label, Shelves};
use super::drawing::{Drawing, Laid};
use crate::tui::theme::{FAINT, STOP};

impl Drawing<'_> {
    /// A crossing that lies on no leg of known length is put along the first main line, in its order.
    pub fn crossings(&self, below: &mut Shelves, legs: &[Laid], places: &[usize], is_first: bool) {
        let map = self.network.map;
        let mut marks = Vec::new();
        for ((name, share), &metres) in map.crossings.iter().zip(&map.crossing_metres) {
            let mut column = legs.iter().find_map(|leg| self.column_of(metres, leg));
            if column.is_none() && is_first && !self.is_on_some_leg(metres) {
                let whole = self.extent(legs, places);
                column = Some(whole.start + usize::from(*share) * (whole.len() - 1) / 1000);
            }
            let has_failed =
                self.site.restrictions.iter().any(|it| it.crossing.as_ref() == Some(name));
            marks.extend(column.map(|column| (has_failed, self.beside_loops(column, places))));
        }
        // A failed crossing is drawn last, over any other in its column.
        marks.sort_unstable();
        for (has_failed, column) in marks {
            let mark = if has_failed {
                Label::new("!", STOP).warning(Concern::Wrong, "failed crossing")
            } else {
                Label::new("×", FAINT)
            };
            below.row(0).write(column, mark);
        }
    }

    /// The second track of a loop is on the row of the crossings, and must cover none.
    fn beside_loops(&self, column: usize, places: &[usize]) -> usize {
        let mut loops = places.iter().filter(|&&place| self.yards[place].lanes.len() > 1);
        match loops.find(|&&place| self.spacing.places[place].contains(&column)) {
            Some(&place) => self.spacing.places[place].end,
            None => column,
        }
    }

    fn is_on_some_leg(&self, metres: u32) -> bool {
        self.network.legs.iter().any(|leg| self.share_of(metres, leg.ends).is_some())
    }

    /// Tells how far from the first of two places to the second a position is, if it lies between.
    fn share_of(&self, metres: u32, [from, to]: [usize; 2]) -> Option<f64> {
        let (from, to) = (self.network.metres(from)?, self.network.metres(to)?);
        if !(from.min(to)..=from.max(to)).contains(&metres) {
            return None;
        }
        Some(f64::from(metres.abs_diff(from)) / f64::from(to.abs_diff(from).max(1)))
    }

    pub fn column_of(&self, metres: u32, leg: &Laid) -> Option<usize> {
        let share = self.share_of(metres, [leg.left, leg.right])?;
        Some(leg.columns.start + (share * (leg.columns.len() - 1) as f64).round() as usize)
    }

    /// Gives the columns of a whole strand.
    pub fn extent(&self, legs: &[Laid], places: &[usize]) -> Range<usize> {
        let of_places = places.iter().map(|&place| self.spacing.places[place].clone());
        let all = of_places.chain(legs.iter().map(|leg| leg.columns.clone()));
        all.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..1)
    }
}
