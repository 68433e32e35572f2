//! The track that a unit may be on, as the site's map gives it.

use crate::rules::Reach;
use crate::site::{Location, SectionId, Site};

/// Returns the reach of a unit that is at this place or in this section.
pub fn of(site: &Site, location: &Location) -> Reach {
    match site.section(location) {
        Some(section) => Reach { sections: vec![section.id.cloned()], places: Vec::new() },
        None => Reach { sections: Vec::new(), places: vec![location.as_ref().into()] },
    }
}

/// Returns a location that is off `reach`, with the track between the two.
pub fn toward(site: &Site, reach: &Reach, location: &Location) -> Reach {
    let start = match reach.sections.first() {
        Some(section) => section.location(),
        None => location,
    };
    let stops = [start, location];
    let between =
        Reach { sections: site.route(&stops).unwrap_or_default(), places: site.way(&stops) };
    between.widened_by(&of(site, location))
}

pub fn whole_site(site: &Site) -> Reach {
    Reach {
        sections: site.sections.iter().map(|section| section.id.cloned()).collect(),
        places: site.places.iter().map(|place| place.name.cloned()).collect(),
    }
}

/// Tells whether a place or a section is within `reach`, or on one of its sections.
pub fn lies_along(site: &Site, reach: &Reach, location: &Location) -> bool {
    reach.includes(location) || reach.sections.iter().any(|id| site.touches(id, location))
}

/// Tells whether an origin, which may be a section, is on `reach` or at one of its ends.
pub fn may_start_within(site: &Site, reach: &Reach, from: &Location) -> bool {
    reach.includes(from)
        || site.places_of(from).into_iter().any(|place| lies_along(site, reach, place))
}

/// Returns the track of `place` that is among `sections`. With none or several, it returns the
/// place itself.
pub fn sole_track(site: &Site, sections: &[SectionId], place: &Location) -> Location {
    let is_track_there = |id: &&SectionId| site.station_of(id).is_some_and(|it| it == place);
    let tracks: Vec<_> = sections.iter().filter(is_track_there).collect();
    match tracks.as_slice() {
        [only] => only.location().clone(),
        _ => place.clone(),
    }
}
