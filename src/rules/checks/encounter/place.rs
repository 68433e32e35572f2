//! The units that a permit may meet at a station or a halt, and whether a track is left for it.

use super::lookout::{Lookout, Other};
use crate::rules::units::{course, lookup};
use crate::rules::{Encounter, Presence, Room};
use crate::site::{Place, UnitId, Verb};

/// How a place's tracks are taken by other units.
#[derive(Clone, Copy)]
enum Occupancy {
    /// The permit only comes near the place, and needs no track there.
    NoTrackNeeded,
    /// The site does not say how many tracks there are.
    TracksUncounted,
    /// A track is free, even if every unit that may be there is there.
    TrackFree,
    /// All may be taken, if the units on the place's named tracks are counted too.
    FullWithNamedTracks,
    /// All are taken if the unplaced and the sighted units are there.
    FullWithDoubtfulUnits,
    /// All are taken by units that stand.
    FullOfStandingUnits,
    /// All are taken, and at least one of them by a unit that may move.
    FullWithMovingUnit,
}

impl Occupancy {
    fn may_be_full(self) -> bool {
        !matches!(self, Self::NoTrackNeeded | Self::TracksUncounted | Self::TrackFree)
    }
}

/// Lists the units at a place that the permit passes, ends at or comes near.
pub fn at_place(lookout: &Lookout, place: &Place) -> Vec<Encounter> {
    let count_is_no_assurance = count_is_no_assurance(lookout, place);
    if !lookout.is_on_way(place) && !count_is_no_assurance {
        return Vec::new();
    }
    let others = lookout.others_at(place);
    let occupancy = occupancy_of(lookout, place, &others);
    let mut found = Vec::new();
    for (unit, presence) in others {
        // The gravest of three answers counts. `Room` runs from the mildest to the gravest.
        let room = room_by_count(lookout, place, occupancy, presence, count_is_no_assurance)
            .max(room_on_last_track(lookout, place, occupancy, presence))
            .max(room_on_own_track(lookout, place, unit, presence));
        // A unit that has a permit and a track of its own is not named.
        if room > Room::Enough || !presence.has_permit() {
            found.push(Encounter::new(unit, &place.name, presence, room));
        }
    }
    found
}

/// Tells whether a count of tracks is no assurance at the place. That is so where the permit's unit
/// may lie beyond its way, where the permit is for one particular track of the place, and where it
/// has no way to follow and may move about its sections.
fn count_is_no_assurance(lookout: &Lookout, place: &Place) -> bool {
    let permit = lookout.permit;
    if permit.ties.may_be_in.includes(&place.name) {
        return true;
    }
    let moves_about = permit.request.verb == Verb::Work || permit.request.stays_in_place();
    let mut at_place = lookout.site.sections.iter().filter(|section| section.reaches(&place.name));
    at_place.any(|section| {
        (moves_about || section.lies_within().is_some()) && permit.needs(&section.id)
    })
}

fn occupancy_of(lookout: &Lookout, place: &Place, others: &[Other]) -> Occupancy {
    if !lookout.is_on_way(place) {
        return Occupancy::NoTrackNeeded;
    }
    let Some(tracks) = place.tracks.map(usize::from) else { return Occupancy::TracksUncounted };
    let certain = others.iter().filter(|(_, presence)| presence.is_certain()).count();
    let any_moves = others.iter().any(|(_, presence)| presence.may_move());
    if certain >= tracks && any_moves {
        Occupancy::FullWithMovingUnit
    } else if certain >= tracks {
        Occupancy::FullOfStandingUnits
    } else if others.len() >= tracks {
        Occupancy::FullWithDoubtfulUnits
    } else if others.len() + only_on_named_tracks(lookout, place, others) >= tracks {
        Occupancy::FullWithNamedTracks
    } else {
        Occupancy::TrackFree
    }
}

/// Counts the records and sightings on the place's named tracks, but for those of the units that
/// are `counted` at the place itself.
fn only_on_named_tracks(lookout: &Lookout, place: &Place, counted: &[Other]) -> usize {
    let mut count = 0;
    for track in lookout.site.unassigned_tracks(&place.name) {
        for (unit, _) in lookout.recorded_at(track) {
            if !counted.iter().any(|(other, _)| other.is_same_as(unit)) {
                count += 1;
            }
        }
    }
    count
}

/// Decides by the count of tracks whether there is room beside one unit.
fn room_by_count(
    lookout: &Lookout,
    place: &Place,
    occupancy: Occupancy,
    presence: Presence,
    count_is_no_assurance: bool,
) -> Room {
    match occupancy {
        Occupancy::FullWithMovingUnit => Room::Lacking,
        Occupancy::FullOfStandingUnits => room_at_full(lookout, place),
        Occupancy::FullWithDoubtfulUnits if !presence.is_certain() => Room::ByController,
        Occupancy::FullWithDoubtfulUnits
        | Occupancy::FullWithNamedTracks
        | Occupancy::TrackFree => {
            if count_is_no_assurance && !presence.has_permit() {
                Room::Unknown
            } else {
                Room::Enough
            }
        }
        // Another permit's sections keep its unit apart from what is done within this one's.
        Occupancy::NoTrackNeeded if presence.has_permit() => Room::Enough,
        Occupancy::NoTrackNeeded | Occupancy::TracksUncounted => Room::Unknown,
    }
}

/// Decides on a place where units stand on every track.
fn room_at_full(lookout: &Lookout, place: &Place) -> Room {
    let request = &lookout.permit.request;
    // The permit's unit is there already, or the permit is no trip and passes nothing.
    if place.name == request.from || request.verb != Verb::Take {
        return Room::ByController;
    }
    let calls_there = request.stops().contains(&place.name.location());
    if calls_there && (lookout.permit.ties.joins || lookout.is_for_occupied_track()) {
        return Room::ByController;
    }
    // A trip cannot pass a full place, nor enter it unasked.
    Room::Lacking
}

/// Two units must not be sent toward what may be the last free track.
fn room_on_last_track(
    lookout: &Lookout,
    place: &Place,
    occupancy: Occupancy,
    presence: Presence,
) -> Room {
    if !occupancy.may_be_full() || !presence.has_permit() {
        return Room::Enough;
    }
    let is_there_already = lookout.site.is_wholly_at(&lookout.permit.request.from, &place.name);
    if presence.may_move() && !is_there_already { Room::Lacking } else { Room::Unknown }
}

/// A free track is no help if the other unit may be on the very one that this permit is for.
fn room_on_own_track(lookout: &Lookout, place: &Place, unit: &UnitId, presence: Presence) -> Room {
    if may_be_in_our_area(lookout, place, unit) || may_use_our_track(lookout, place, presence) {
        return Room::Unknown;
    }
    Room::Enough
}

/// A unit that is on record only at a station may be in any area there, whatever its permit holds.
fn may_be_in_our_area(lookout: &Lookout, place: &Place, unit: &UnitId) -> bool {
    lookout.site.station_of(&lookout.permit.request.to) == Some(&place.name)
        && lookup::is_recorded_at(lookout.here, unit, &place.name)
}

/// Tells whether this permit holds one of the place's tracks, while the other unit's permit names
/// none and may use any.
fn may_use_our_track(lookout: &Lookout, place: &Place, presence: Presence) -> bool {
    let (Presence::HaltedUnder(number) | Presence::MovesUnder(number)) = presence else {
        return false;
    };
    let Some(other) = lookout.here.permit(number) else { return false };
    let its_tracks = course::tracks_it_may_use(lookout.site, other, place);
    its_tracks.iter().any(|track| lookout.permit.holds(track))
}

/// Lists the units on the tracks of a place, where no rule assigns the permit one of them. Such a
/// track may be a siding, or the very one that this permit runs on. People must say which.
pub fn on_unassigned_tracks(lookout: &Lookout, place: &Place) -> Vec<Encounter> {
    let mut found = Vec::new();
    for track in course::tracks_it_may_use(lookout.site, lookout.permit, place) {
        for (unit, presence) in lookout.others_on(track) {
            found.push(Encounter::new(unit, track, presence, Room::Unknown));
        }
    }
    if !found.is_empty() && is_full_by_every_mention(lookout, place, &found) {
        for met in &mut found {
            met.room = Room::ByController;
        }
    }
    found
}

/// Counts more warily than [`occupancy_of`]: a permit for a named track takes that track, and a
/// unit that is both there and at the place takes two.
fn is_full_by_every_mention(lookout: &Lookout, place: &Place, on_tracks: &[Encounter]) -> bool {
    let Some(tracks) = place.tracks else { return false };
    on_tracks.len() + lookout.others_at(place).len() >= usize::from(tracks)
}
