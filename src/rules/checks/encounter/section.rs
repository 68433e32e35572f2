//! The units that a permit may meet in a section, and whether it may go in beside them.

use super::lookout::{Lookout, Other};
use crate::rules::units::course;
use crate::rules::{Encounter, Room};
use crate::site::{PlaceId, Section, Site};

/// Lists the units in the sections that the permit holds or keeps clear.
pub fn in_needed_sections(lookout: &Lookout) -> Vec<Encounter> {
    let mut found = Vec::new();
    for section in lookout.site.sections.iter().filter(|it| lookout.permit.needs(&it.id)) {
        for (unit, presence) in left_in(lookout, section) {
            let room =
                if presence.is_certain() { room_in(lookout, section) } else { Room::ByController };
            found.push(Encounter::new(unit, &section.id, presence, room));
        }
    }
    found
}

/// An area that is kept clear for trips shares rails with the tracks that they use there. This
/// lists the units on those tracks, for a permit that holds such an area.
pub fn beside_own_areas(lookout: &Lookout) -> Vec<Encounter> {
    let (site, permit) = (lookout.site, lookout.permit);
    let mut stations: Vec<&PlaceId> = Vec::new();
    for own in permit.sections.iter().filter_map(|id| site.section(id)) {
        if is_area(site, own) {
            stations.extend(own.lies_within());
        }
    }
    let mut found = Vec::new();
    for track in &site.sections {
        let shares_rails = stations.iter().any(|station| track.reaches(station));
        if !shares_rails || is_area(site, track) || permit.needs(&track.id) {
            continue;
        }
        for (unit, presence) in left_in(lookout, track) {
            found.push(Encounter::new(unit, &track.id, presence, Room::Unknown));
        }
    }
    found
}

fn is_area(site: &Site, section: &Section) -> bool {
    section.lies_within().is_some()
        && site.keeps_clear.iter().any(|kept| *kept.section == *section.id)
}

/// Lists the units on record in a section, but for those whose own permit holds it. Such a permit
/// keeps this one out, whatever the record says.
fn left_in<'a>(lookout: &Lookout<'a>, section: &Section) -> Vec<Other<'a>> {
    let mut others = lookout.recorded_at(&section.id);
    others.retain(|(unit, _)| !lookout.here.permits_of(unit).any(|its| its.holds(&section.id)));
    others
}

/// Decides on a section that another unit was left in.
fn room_in(lookout: &Lookout, section: &Section) -> Room {
    let permit = lookout.permit;
    if !permit.holds(&section.id) {
        // The section is only kept clear of other movements.
        return Room::Unknown;
    }
    if lookout.is_for_occupied_track() || is_already_in(lookout, section) {
        return Room::Shared;
    }
    if course::starts_in(permit, section) {
        return Room::ByController;
    }
    // Where the site has a kind of its own for occupied track, its rules cannot be passed by.
    let mut kinds = lookout.site.kinds.iter();
    let has_own_kind = kinds.any(|kind| kind.despite_occupied && kind.verb == permit.request.verb);
    if permit.ties.joins && (permit.ties.paper || !has_own_kind) {
        return Room::ByController;
    }
    Room::Lacking
}

/// Tells whether the permit's unit is in the section, by its record or by the permit that this one
/// replaces.
fn is_already_in(lookout: &Lookout, section: &Section) -> bool {
    let (here, permit) = (lookout.here, lookout.permit);
    if here.units.iter().any(|unit| permit.is_for(&unit.name) && unit.is_at(&section.id)) {
        return true;
    }
    let Some(replaced) = permit.ties.replaces else { return false };
    here.permit(replaced).is_some_and(|old| old.holds(&section.id))
}
