//! A request is checked against the record of its own unit. Its permit then holds whatever track
//! the unit may be on, and a request that is at odds with the record waits for the controller.

use super::{course, lookup, namesake, reach, station};
use crate::rules::decision::Decision;
use crate::rules::{Permit, Reach, Unit, Whereabouts};
use crate::site::{Location, Site, Verb};

/// Makes the permit hold whatever track its unit may be on, and notes where its words are at
/// odds with the record.
pub fn follow_record(decision: &Decision, permit: &mut Permit) {
    if permit.request.verb == Verb::Cross {
        return;
    }
    follow_own_numbers(decision, permit);
    station::keep_clear_around(decision, permit);
    if let Some((unit, its_reach)) = lookup::own_unplaced_unit(decision, permit) {
        permit.ties.contradicts = Some((unit.name.clone(), its_reach.in_words()));
        cover(decision.site, permit, its_reach);
    }
    permit.ties.namesakes = namesake::namesakes_of(decision, permit);
    cover_units_it_may_be(decision, permit);
}

/// With `WAS` there may be two records: that of the old number, and one of the new number that is
/// about to be replaced.
fn follow_own_numbers(decision: &Decision, permit: &mut Permit) {
    // A slot's origin is only a plan, and a shunter's is only where it wants to be. Even a void
    // record casts doubt on those.
    let is_shunting = permit.request.verb == Verb::Take && !course::is_trip(decision.site, permit);
    let heeds_void_records = permit.ties.slot.is_some() || is_shunting;
    for unit in &decision.here().units {
        if (unit.is_void && !heeds_void_records) || !permit.is_for(&unit.name) {
            continue;
        }
        match &unit.whereabouts {
            Whereabouts::At(location) => follow_placed(decision, permit, unit, location),
            Whereabouts::Unplaced(its_reach) => follow_unplaced(decision, permit, unit, its_reach),
        }
        let is_another_unit = permit.ties.was.is_some() && unit.is_called(&permit.request.unit);
        if is_another_unit && !is_put_away(decision, unit) {
            let whereabouts = match unit.location() {
                Some(location) => location.to_string(),
                None => decision.site.name.as_str().to_owned(),
            };
            permit.ties.contradicts = Some((unit.name.clone(), whereabouts));
        }
    }
}

fn follow_placed(decision: &Decision, permit: &mut Permit, unit: &Unit, location: &Location) {
    let (site, verb) = (decision.site, permit.request.verb);
    let is_stabled_for_works = verb == Verb::Work && site.is_stabling(location);
    if course::sets_out_from(site, permit, location)
        || is_put_away(decision, unit)
        || is_stabled_for_works
    {
        return;
    }
    permit.ties.contradicts = Some((unit.name.clone(), location.to_string()));
    if verb == Verb::Take
        && let Some(section) = site.section(location)
    {
        permit.ties.may_be_in.sections.push(section.id.cloned());
    }
}

fn follow_unplaced(decision: &Decision, permit: &mut Permit, unit: &Unit, its_reach: &Reach) {
    cover(decision.site, permit, its_reach);
    // A unit that another crew has left somewhere may still be there, and this one its stand-in.
    let is_left_by_another_crew =
        lookup::last_crew(decision.here(), unit).is_some_and(|crew| *crew != permit.holder);
    if permit.request.verb == Verb::Take && is_left_by_another_crew {
        permit.ties.contradicts = Some((unit.name.clone(), its_reach.in_words()));
    }
}

/// A unit that was stabled on an earlier day may since have come by another network, or by road.
fn is_put_away(decision: &Decision, unit: &Unit) -> bool {
    lookup::is_stabled(decision.site, unit) && !lookup::is_from_today(decision, unit)
}

/// Covers each unplaced unit that a trip's unit may be, under another number. Between places a
/// crew names the last one passed, which may lie either side of the train.
fn cover_units_it_may_be(decision: &Decision, permit: &mut Permit) {
    let site = decision.site;
    let has_said_which_unit = permit.ties.was.is_some() || permit.ties.is_new;
    if has_said_which_unit
        || !course::is_trip(site, permit)
        || lookup::is_vouched_for(decision, permit)
    {
        return;
    }
    for unit in decision.here().idle_units() {
        if let Whereabouts::Unplaced(its_reach) = &unit.whereabouts
            && reach::lies_along(site, its_reach, &permit.request.from)
        {
            cover(site, permit, its_reach);
        }
    }
}

/// Has the permit hold all of `reach`, whatever its origin is said to be.
pub fn cover(site: &Site, permit: &mut Permit, reach: &Reach) {
    let request = &permit.request;
    if request.verb == Verb::Take && !reach::may_start_within(site, reach, &request.from) {
        permit.ties.contradicts = Some((request.unit.clone(), reach.in_words()));
    }
    let mut beyond = reach.clone();
    beyond.sections.retain(|id| !permit.holds(id));
    beyond.places.retain(|place| !permit.way().contains(&place));
    permit.ties.may_be_in = std::mem::take(&mut permit.ties.may_be_in).widened_by(&beyond);
}
