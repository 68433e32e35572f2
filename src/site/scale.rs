//! Where things lie along the line, for drawing it.

use super::{Place, Position, Site};

/// The drawing runs from 0 to this.
const WHOLE: u64 = 1000;
/// An end of the line that has no position is drawn this far beyond the outermost crossing.
const END_MARGIN_M: i32 = 1000;

/// Names, each with how far along the drawing it lies.
type Shares = Vec<(String, u16)>;

impl Site {
    /// Gives the places and the crossings, each from 0 to 1000. They are to scale if every place
    /// between the ends has a position, or a crossing of its name. Otherwise each kind is spread
    /// evenly.
    pub fn to_scale(&self) -> (Shares, Shares) {
        self.drawn_by_position().unwrap_or_else(|| self.spread_evenly())
    }

    /// The result is `None` where some place has no position, or both ends have the same.
    fn drawn_by_position(&self) -> Option<(Shares, Shares)> {
        let mut positions = Vec::new();
        for (index, place) in self.places.iter().enumerate() {
            positions.push(self.drawn_position(place, index)?);
        }
        let (start, end) = (*positions.first()?, *positions.last()?);
        if start == end {
            return None;
        }
        let along = |position: Position| {
            let on_the_line = position.clamp(start.min(end), start.max(end));
            share(on_the_line.metres_from(start).into(), end.metres_from(start).into())
        };
        let (mut places, mut crossings) = (Shares::new(), Shares::new());
        for (place, position) in self.places.iter().zip(positions) {
            places.push((place.name.to_string(), along(position)));
        }
        for crossing in &self.crossings {
            crossings.push((crossing.name.to_string(), along(crossing.position)));
        }
        Some((places, crossings))
    }

    /// Gives a place's position, or a guess at it that is good enough only for a drawing. `index`
    /// tells where the place stands among the site's places.
    pub fn drawn_position(&self, place: &Place, index: usize) -> Option<Position> {
        if let Some(position) = place.position {
            return Some(position);
        }
        if let Some(namesake) = self.crossings.iter().find(|it| it.name == place.name.as_str()) {
            return Some(namesake.position);
        }
        let crossings = self.crossings.iter().map(|crossing| crossing.position);
        if index == 0 {
            return Some(crossings.min()?.moved_by(-END_MARGIN_M));
        }
        if index + 1 == self.places.len() {
            return Some(crossings.max()?.moved_by(END_MARGIN_M));
        }
        None
    }

    /// The first and the last place are at the ends, and the crossings lie between the ends.
    fn spread_evenly(&self) -> (Shares, Shares) {
        let (mut places, mut crossings) = (Shares::new(), Shares::new());
        let gaps = self.places.len().saturating_sub(1) as u64;
        for (gaps_before, place) in (0..).zip(&self.places) {
            places.push((place.name.to_string(), share(gaps_before, gaps)));
        }
        let gaps = self.crossings.len() as u64 + 1;
        for (gaps_before, crossing) in (1..).zip(&self.crossings) {
            crossings.push((crossing.name.to_string(), share(gaps_before, gaps)));
        }
        (places, crossings)
    }
}

fn share(part: u64, of: u64) -> u16 {
    (part * WHOLE / of.max(1)).min(WHOLE) as u16
}
