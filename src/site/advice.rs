//! What works in a site file, but leaves more to the crews than it need.

use super::{Place, Site, Verb, listed};
use crate::input::Problem;

impl Site {
    pub fn warnings(&self) -> Vec<Problem> {
        let mut warnings = Vec::new();
        warnings.extend(self.line_in_pieces());
        warnings.extend(self.zone_without_summer_time());
        for place in self.places.iter().filter(|place| place.tracks.is_none() && !place.stabling) {
            let message = format!(
                "`{}` does not say what it holds, so a permit only names the units that stand there. \
                 Add `tracks = 1` for a halt, `tracks = 2` for a loop, or `stabling = true` for a depot",
                place.name
            );
            warnings.push(self.source.problem_at(place.name.offset(), message));
        }
        if let Some(home) = &self.home
            && self.sections_follow_from_origin()
        {
            let message = format!(
                "a unit that is not on record is taken to start at `{home}`, and the sections that it \
                 gets depend on that. Remove `home`, so that its crew is asked, unless every unit starts there"
            );
            warnings.push(self.source.problem_at(home.offset(), message));
        }
        warnings
    }

    fn line_in_pieces(&self) -> Option<Problem> {
        let pieces = self.pieces();
        let stray = pieces.get(1)?.first()?;
        let names = |piece: &Vec<&Place>| listed(piece.iter().map(|place| &*place.name), ", ");
        let sides: Vec<_> = pieces.iter().map(|piece| format!("({})", names(piece))).collect();
        let message = format!(
            "the line is in {} pieces, and no trip can run from one to another: {}. \
             Add the section that joins them, or list the place where two sections meet in both",
            pieces.len(),
            sides.join(" and ")
        );
        Some(self.source.problem_at(stray.name.offset(), message))
    }

    /// Groups the places that track joins, in the file's order.
    fn pieces(&self) -> Vec<Vec<&Place>> {
        let network = self.network();
        let mut pieces: Vec<Vec<&Place>> = Vec::new();
        for place in &self.places {
            let is_joined =
                |other: &&Place| network.joins(other.name.location(), place.name.location());
            match pieces.iter_mut().find(|piece| piece.first().is_some_and(is_joined)) {
                Some(piece) => piece.push(place),
                None => pieces.push(vec![place]),
            }
        }
        pieces
    }

    /// These look like the names of zones, but each is only a zone's winter time.
    fn zone_without_summer_time(&self) -> Option<Problem> {
        let written = self.time_zone.iana_name()?;
        let meant = match written {
            "GMT" => "Europe/London",
            "EST" => "America/New_York",
            "MST" => "America/Denver",
            _ => return None,
        };
        let message = format!(
            "`{written}` has no summer time. If your clocks change, write time_zone = \"{meant}\""
        );
        Some(self.source.problem_at(self.source.text.find("time_zone").unwrap_or(0), message))
    }

    fn sections_follow_from_origin(&self) -> bool {
        let running = self.sections.iter().filter(|section| section.lies_within().is_none());
        running.count() > 1
            && self.kinds.iter().any(|kind| kind.verb == Verb::Take && kind.holds_route())
    }
}
