//! How a permit lies on the site's map: where it begins, and which tracks it uses.

use super::reach;
use crate::rules::{Permit, Request};
use crate::site::{Location, Place, Section, SectionId, Site, Verb};

/// Tells whether the permit runs to a place, as shunting and works do not.
pub fn is_trip(site: &Site, permit: &Permit) -> bool {
    asks_for_trip(site, &permit.request)
}

pub fn asks_for_trip(site: &Site, request: &Request) -> bool {
    request.verb == Verb::Take && site.section(&request.to).is_none()
}

/// Tells whether the request passes a place on its way, without beginning, turning or ending there.
pub fn runs_through(site: &Site, request: &Request, place: &Location) -> bool {
    let is_between = |from: &Location, to: &Location| {
        let route = site.route(&[from, to]).unwrap_or_default();
        let sections = route.iter().filter_map(|id| site.section(id));
        let neighbours = sections.flat_map(|section| section.places.windows(2));
        // The far end of a section that is named as a whole is on the way, and nothing runs through it.
        let has_both_sides =
            neighbours.filter(|pair| pair.iter().any(|end| end == place)).count() > 1;
        let is_on_way = site.way(&[from, to]).iter().any(|on_way| on_way == place);
        from != place && to != place && is_on_way && has_both_sides
    };
    let Request { from, to, via, .. } = request;
    match via {
        Some(via) if via != place => is_between(from, via) || is_between(via, to),
        // A `VIA` that lies on the direct way is no turn.
        _ => is_between(from, to),
    }
}

/// Tells whether a unit at this place or in this section is where the permit begins.
pub fn sets_out_from(site: &Site, permit: &Permit, location: &Location) -> bool {
    let from = &permit.request.from;
    if location == from {
        return true;
    }
    // Works and crossings may begin anywhere along their sections.
    if permit.request.verb != Verb::Take {
        let places = site.places_of(location);
        let mut along = permit.sections.iter().flat_map(|id| site.places_of(id));
        return along.any(|place| places.contains(&place));
    }
    if site.section(location).is_some() {
        let is_on_route = permit.needs(location) && !permit.ties.may_be_in.includes(location);
        return is_on_route && site.touches(location, from);
    }
    site.touches(from, location)
}

/// Tells whether the permit's unit says that it is in this section now.
pub fn starts_in(permit: &Permit, section: &Section) -> bool {
    let request = &permit.request;
    let leaves_by_this_track =
        section.lies_within().is_some_and(|station| *station == request.from)
            && request.from != request.to
            && !permit.ties.may_be_in.includes(&section.id);
    request.verb == Verb::Take && (section.id == request.from || leaves_by_this_track)
}

/// Returns where the permit begins: on one of its tracks, if it is at a station.
pub fn origin_track(site: &Site, permit: &Permit) -> Location {
    let mut sections = permit.sections.iter().filter_map(|id| site.section(id));
    match sections.find(|section| starts_in(permit, section)) {
        Some(track) => track.id.location().clone(),
        None => permit.request.from.clone(),
    }
}

/// A trip that holds just one track of a station is on that track when it is at the station.
pub fn track_at(site: &Site, permit: &Permit, place: &Location) -> Location {
    if !is_trip(site, permit) {
        return place.clone();
    }
    let mut sections = permit.sections.clone();
    if place == permit.request.to {
        // The trip does not end on a track that it holds only because its unit may have stood there.
        sections.retain(|id| !permit.ties.may_be_in.includes(id));
    }
    reach::sole_track(site, &sections, place)
}

/// Returns the tracks of a place on the permit's way, where neither the permit nor the site says
/// which of them it uses.
pub fn tracks_it_may_use<'s>(site: &'s Site, permit: &Permit, place: &Place) -> Vec<&'s SectionId> {
    let tracks = site.unassigned_tracks(&place.name);
    let holds_one = tracks.iter().any(|track| permit.holds(track));
    if tracks.is_empty() || holds_one || !permit.way().contains(&&*place.name) {
        return Vec::new();
    }
    tracks
}
