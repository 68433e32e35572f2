//! What works in a site file, but leaves more to the crews than it need.

use super::{Site, Verb};
use crate::input::Problem;

impl Site {
    pub fn warnings(&self) -> Vec<Problem> {
        let mut warnings = Vec::new();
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

    fn sections_follow_from_origin(&self) -> bool {
        let running = self.sections.iter().filter(|section| section.lies_within().is_none());
        running.count() > 1
            && self.kinds.iter().any(|kind| kind.verb == Verb::Take && kind.holds_route())
    }
}
