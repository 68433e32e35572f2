//! Two crews may use one number. What one of them writes must not wipe out where the other has said
//! that it stands, so that is kept as a sighting under a name of its own.

use crate::rules::turn::Turn;
use crate::rules::{Permit, Sighting, Whereabouts};
use crate::site::MAX_UNIT_CHARS;

const SUFFIX: &str = "-old";

impl Turn<'_> {
    pub(super) fn namesakes_of_trip(&self, permit: &Permit) -> Vec<Sighting> {
        let from = &permit.request.from;
        // A unit that was left between places is not the one that stands at either end.
        let is_origin = |location: &str| {
            location == from
                || (self.sets_out_from(permit, location)
                    && self.site.places_of(location).len() == 1)
        };
        self.namesakes(&permit.request.unit, &permit.holder, &is_origin)
    }

    /// What crews other than `writer` have said of this number, but for the locations that
    /// `is_accounted_for`. An unplaced unit is accounted for if any of its reach is.
    pub(super) fn namesakes(
        &self,
        name: &str,
        writer: &str,
        is_accounted_for: &dyn Fn(&str) -> bool,
    ) -> Vec<Sighting> {
        let here = self.here();
        let stem: String = name.chars().take(MAX_UNIT_CHARS - SUFFIX.len()).collect();
        let mut said: Vec<Sighting> = here.sightings_of(name).cloned().collect();
        if let Some(unit) = here.unit(name)
            && let Some(past) = unit.left_by.and_then(|number| here.past(number))
        {
            let locations = match &unit.whereabouts {
                Whereabouts::At(location) => vec![location.clone()],
                Whereabouts::Unplaced(reach) => [&reach.sections[..], &reach.places].concat(),
            };
            if !locations.iter().any(|location| is_accounted_for(location)) {
                said.extend(locations.into_iter().map(|at| Sighting {
                    unit: unit.name.clone(),
                    at,
                    by: past.holder.clone(),
                    since: unit.since,
                }));
            }
        }
        said.retain(|word| {
            word.by != writer && !is_accounted_for(&word.at) && !self.site.is_stabling(&word.at)
        });
        said.into_iter().map(|word| Sighting { unit: format!("{stem}{SUFFIX}"), ..word }).collect()
    }

    pub(super) fn keep_namesakes(&mut self, namesakes: &[Sighting]) {
        for Sighting { unit, at, by, .. } in namesakes {
            self.sight(unit, at, by);
        }
    }
}
