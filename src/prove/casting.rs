//! A cast for any site, made up from its file: where two trains start, and what they ask for.

use std::cmp::Reverse;

use super::cast::{Cast, Goal};
use super::details::{self, Details};
use super::setting::deciding_tests;
use super::track::Spot;
use crate::site::{CONTROLLER, Kind, Location, Place, Section, Site, Test, Verb};

/// Each state lists a move for each goal, so more would stall the search before its first step.
pub const MOST_GOALS: usize = 400;
/// Trains start at so many stabling places at most. They reach the others by permits.
const MOST_DEPOTS: usize = 4;

/// Makes two trains that may ask for these goals.
pub fn two_trains(site: &Site, goals: Vec<Goal>, openings: Vec<Vec<String>>) -> Cast {
    let is_for_controllers = |kind: &&Kind| kind.roles.iter().all(|role| *role == CONTROLLER);
    let mut theirs = site.kinds.iter().filter(is_for_controllers);
    let crews_control = theirs.any(|kind| goals.iter().any(|goal| goal.verb == kind.verb));
    Cast { openings, goals: vec![goals; 2], crews_control, ..Cast::default() }
}

/// Starts the trains at any two stabling places, or both at one. At a site with none they start at
/// home, and as far from there as the track goes.
pub fn usual_openings(site: &Site) -> Vec<Vec<String>> {
    let depots = site.places.iter().filter(|place| place.stabling).take(MOST_DEPOTS);
    let depots: Vec<_> = depots.map(|place| place.name.to_string()).collect();
    if !depots.is_empty() {
        let mut openings = pairs(&depots, |_, _| true);
        openings.sort_by_key(|starts| starts[0] == starts[1]);
        return openings;
    }
    let Some(first) = site.home.as_ref().or(site.places.first().map(|place| &place.name)) else {
        return Vec::new();
    };
    let others = site.places.iter().map(|place| &place.name).filter(|name| *name != first);
    let farthest = others.max_by_key(|name| distance(site, first, name)).unwrap_or(first);
    vec![vec![first.to_string(), farthest.to_string()]]
}

/// Starts the trains anywhere, with at most one place between them.
pub fn close_openings(site: &Site) -> Vec<Vec<String>> {
    let places: Vec<_> = site.places.iter().map(|place| place.name.to_string()).collect();
    let around = |place: &str| {
        places.iter().filter(|other| are_neighbours(site, place, other)).collect::<Vec<_>>()
    };
    let neighbours: Vec<_> = places.iter().map(|place| around(place)).collect();
    pairs(&places, |one, other| {
        if one == other {
            return Spot::Place(places[one].clone()).room(site).is_none_or(|room| room > 1);
        }
        neighbours[one].iter().any(|between| neighbours[other].contains(between))
    })
}

fn pairs(places: &[String], is_wanted: impl Fn(usize, usize) -> bool) -> Vec<Vec<String>> {
    let all = (0..places.len()).flat_map(|one| (one..places.len()).map(move |other| (one, other)));
    let wanted = all.filter(|&(one, other)| is_wanted(one, other));
    wanted.map(|(one, other)| vec![places[one].clone(), places[other].clone()]).collect()
}

/// A place counts as its own neighbour.
pub fn are_neighbours(site: &Site, one: &str, other: &str) -> bool {
    let mut gaps = site.sections.iter().flat_map(|section| section.places.windows(2));
    one == other
        || gaps.any(|ends| [one, other].iter().all(|it| ends.iter().any(|end| end.as_str() == *it)))
}

fn distance(site: &Site, from: &str, to: &str) -> Option<usize> {
    Some(Spot::named(site, from).path_to(site, &Spot::named(site, to), &[])?.len())
}

/// Picks the places that matter most to how trains meet: a depot at each end, a loop, those that
/// the site's rules name, and then others in turn. They come in the order of the file.
pub fn chief_places(site: &Site, count: usize) -> Vec<&Place> {
    let is_named = |place: &Place| {
        deciding_tests(site).any(|test| match test {
            Test::From(named) | Test::To(named) | Test::At(named) => named.contains(&place.name),
            Test::Through(named) => named.contains(&place.name),
            _ => false,
        })
    };
    let depots = || site.places.iter().filter(|place| place.stabling);
    let middle = site.places.len() / 2;
    let mut others: Vec<_> =
        site.places.iter().enumerate().filter(|(_, it)| !it.stabling).collect();
    others.sort_by_cached_key(|(at, place)| (Reverse(is_named(place)), at.abs_diff(middle)));
    let others = others.iter().map(|(_, place)| *place);
    let is_loop = |place: &&Place| place.tracks.is_some_and(|tracks| tracks > 1);

    let ends = depots().next().into_iter().chain(depots().next_back());
    let loop_and_halt = [others.clone().find(is_loop), others.clone().find(|it| !is_loop(it))];
    let mut chief = Vec::new();
    for place in ends.chain(loop_and_halt.into_iter().flatten()).chain(others).chain(depots()) {
        if chief.len() < count && !chief.contains(&&place.name) {
            chief.push(&place.name);
        }
    }
    site.places.iter().filter(|place| chief.contains(&&place.name)).collect()
}

/// Lists what crews may ask for under the kinds with these verbs: at most one more than
/// [`MOST_GOALS`]. A goal that is not at one of `places` is spare, unless its kind has no other.
pub fn goals(site: &Site, verbs: &[Verb], places: &[&Place]) -> Vec<Goal> {
    let is_chosen = |to: &Location| places.iter().any(|place| site.touches(to, &place.name));
    let mut goals: Vec<Goal> = Vec::new();
    for kind in site.kinds.iter().filter(|kind| verbs.contains(&kind.verb)) {
        let destinations = destinations(site, kind);
        let has_chosen = destinations.iter().any(|to| is_chosen(to));
        for details in details::for_kind(site, kind) {
            for (index, to) in destinations.iter().enumerate() {
                let is_spare = if has_chosen { !is_chosen(to) } else { index > 0 };
                let goal = Goal { is_spare, ..goal(site, kind, to, &details) };
                if !goals.contains(&goal) {
                    goals.push(goal);
                }
                if goals.len() > MOST_GOALS {
                    return goals;
                }
            }
        }
    }
    goals
}

/// A request may name any place, track or area. It names a stretch of line only where its kind does.
fn destinations<'a>(site: &'a Site, kind: &Kind) -> Vec<&'a Location> {
    let may_be_asked = |to: &&Location| {
        let mut is_named = false;
        for condition in details::of(&kind.when) {
            match &condition.test {
                Test::To(named) if named.contains(to) != condition.wanted => return false,
                Test::To(named) | Test::At(named) => is_named |= named.contains(to),
                _ => {}
            }
        }
        is_named || site.section(to).is_none_or(|section| section.lies_within().is_some())
    };
    site.locations().filter(may_be_asked).collect()
}

/// A detail that makes a permit hold a station's track says that the train is to use that track.
fn goal(site: &Site, kind: &Kind, to: &Location, details: &Details) -> Goal {
    let (mut named, mut others): (Vec<&Section>, Vec<&Section>) = (Vec::new(), Vec::new());
    for rule in site.also_holds.iter().filter(|rule| details::applies_to(&rule.when, kind)) {
        let track = site.section(&rule.section).filter(|track| track.lies_within().is_some());
        for condition in details::of(&rule.when).filter(|condition| condition.wanted) {
            if let Test::Is(id, values) = &condition.test
                && let Some(value) = details.get(id.as_str())
            {
                if values.contains(value) { named.extend(track) } else { others.extend(track) }
            }
        }
    }
    let ends = named.iter().find(|track| track.reaches(to)).map_or(to, |track| &track.id);
    others.retain(|other| !other.reaches(to) && !named.iter().any(|track| track.id == other.id));
    Goal {
        verb: kind.verb,
        to: to.to_string(),
        ends: ends.to_string(),
        details: details::words(site, details),
        not_from: others.iter().map(|track| track.id.to_string()).collect(),
        is_spare: false,
    }
}
