//! Where the end of a permit leaves its unit.

use super::record::{self, Writer};
use super::{course, lookup, reach, sighting, warning};
use crate::rules::decision::Decision;
use crate::rules::procedures::alarm;
use crate::rules::{
    Cause, Ending, Permit, PermitNumber, Phase, Reach, Request, Stand, Whereabouts, say,
};
use crate::site::{Location, Site, UnitId, Verb};

/// What the return of a unit's other permit means for the one that comes back now.
#[derive(PartialEq)]
enum OtherReturn {
    /// There was none, or it left the unit where this permit begins.
    Agrees,
    /// It was for the next leg, so it is the later word.
    RanOn,
    /// It left the unit where this permit cannot have taken it from.
    AtOdds,
}

/// Records the unit of a permit that was out and has just ended. `at` is where its crew says that
/// the unit is.
pub fn note_arrival(
    decision: &mut Decision,
    permit: &Permit,
    ending: Ending,
    at: Option<&Location>,
) {
    match at {
        Some(place) => note_end_at(decision, permit, place),
        None => note_bare_end(decision, permit, ending),
    }
}

/// Records the unit where its crew has named a place.
fn note_end_at(decision: &mut Decision, permit: &Permit, place: &Location) {
    let (site, name, number) = (decision.site, &permit.request.unit, permit.number);
    let location = course::track_at(site, permit, place);
    if other_return(decision, permit) == OtherReturn::RanOn {
        let record_agrees = lookup::is_recorded_at(decision.here(), name, &location);
        if place == permit.request.to {
            // This may be a late text, or the crew's word that they never went on.
            if !record_agrees {
                sighting::believe(decision, &permit.holder, name, &location);
            }
            return;
        }
        if !record_agrees {
            let own = permit.reach();
            let either = reach::toward(site, &own, &location).widened_by(&own);
            record::unplace(decision, name, either, Writer::Return(number));
            return;
        }
    }
    let own = permit.reach();
    if permit.needs(&location) || reach::lies_along(site, &own, &location) {
        take_crews_word(decision, name, number, &location);
    } else {
        note_strayed(decision, name, number, &own, &location);
    }
}

/// Records the unit where nobody has named a place.
fn note_bare_end(decision: &mut Decision, permit: &Permit, ending: Ending) {
    let (name, writer) = (&permit.request.unit, Writer::Return(permit.number));
    match left_at(decision.site, permit, ending) {
        Some(destination @ Whereabouts::At(_)) => match other_return(decision, permit) {
            OtherReturn::Agrees => record::enter(decision, name, destination, writer),
            OtherReturn::AtOdds => record::unplace(decision, name, permit.reach(), writer),
            OtherReturn::RanOn => {}
        },
        Some(Whereabouts::Unplaced(reach)) => record::unplace(decision, name, reach, writer),
        None if ending == Ending::Clear => sighting::note_works_place(decision, permit),
        None => {}
    }
}

/// A unit may hold two permits, and they may come back in either order.
fn other_return(decision: &Decision, permit: &Permit) -> OtherReturn {
    let (site, here) = (decision.site, decision.here());
    let Some(unit) = here.unit(&permit.request.unit) else { return OtherReturn::Agrees };
    let Some(other) = unit.left_by else { return OtherReturn::Agrees };
    if other > permit.number
        && let Some(later) = lookup::last_request(here, unit)
        && is_next_leg(site, permit, later)
    {
        return OtherReturn::RanOn;
    }
    if lookup::stands_at_origin(site, permit, unit) {
        return OtherReturn::Agrees;
    }
    OtherReturn::AtOdds
}

/// Tells whether a `later` request took the whole unit on from where this permit ends.
fn is_next_leg(site: &Site, permit: &Permit, later: &Request) -> bool {
    let end = &permit.request.to;
    let began_at_our_end = later.from == end || site.touches(&later.from, end);
    // A locomotive that goes shunting may leave its train on the track.
    let may_have_left_train = later.stays_in_place() && course::track_at(site, permit, end) != end;
    began_at_our_end && !may_have_left_train
}

/// Returns where a permit's end leaves its unit if nobody says. The result is `None` where that end
/// records nothing.
pub fn left_at(site: &Site, permit: &Permit, ending: Ending) -> Option<Whereabouts> {
    let unplaced = || Some(Whereabouts::Unplaced(permit.reach()));
    match ending {
        Ending::Blocked | Ending::Released => unplaced(),
        Ending::Clear if may_have_stopped_short(permit) => unplaced(),
        Ending::Clear if permit.request.verb != Verb::Take => None,
        Ending::Clear => Some(Whereabouts::At(course::track_at(site, permit, &permit.request.to))),
        Ending::Replaced | Ending::Cancelled | Ending::Refused | Ending::Lapsed => None,
    }
}

/// A shunter that was only told to stand for another unit is still in its one area.
pub fn may_have_stopped_short(permit: &Permit) -> bool {
    let only_stood_aside = matches!(permit.stand, Some(Stand::Ordered { .. }))
        && permit.phase == Phase::Held
        && !permit.is_blocked
        && permit.sections == [permit.request.to.clone()];
    permit.is_cut_short() && !only_stood_aside
}

/// Records a unit where its crew says that it is, at a place that the permit let it go to.
pub fn take_crews_word(
    decision: &mut Decision,
    name: &UnitId,
    permit: PermitNumber,
    location: &Location,
) {
    warning::change_and_warn(decision, name, |decision| {
        record::enter(decision, name, Whereabouts::At(location.clone()), Writer::Return(permit));
    });
}

/// A place that the permit gave no authority for is a slip or an overrun. The unit may then be
/// on the permit's track, at that place, or between the two.
pub fn note_strayed(
    decision: &mut Decision,
    name: &UnitId,
    permit: PermitNumber,
    permitted: &Reach,
    location: &Location,
) {
    let way_there = reach::toward(decision.site, permitted, location);
    let either = permitted.clone().widened_by(&way_there);
    warning::change_and_warn(decision, name, |decision| {
        record::unplace(decision, name, either, Writer::Return(permit));
        let text = say::alarm_strayed(name, location, permit);
        alarm::raise(decision, Cause::Strayed(name.clone()), text);
    });
}
