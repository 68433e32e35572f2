//! What a permit still needs once its whole unit is past a place.

use crate::rules::checks::conditions;
use crate::rules::decision::Decision;
use crate::rules::{Permit, Remainder};
use crate::site::{Location, PlaceId, SectionId, Site};

/// The result is `None` where passing the place frees nothing that another unit could use.
pub fn after(decision: &Decision, permit: &Permit, place: &PlaceId) -> Option<Remainder> {
    let (site, to) = (decision.site, &permit.request.to);
    let via = turn_still_ahead(site, permit, place);
    let stops: Vec<&Location> = [place.location()].into_iter().chain(via).chain([to]).collect();
    let route = site.route(&stops)?;
    if !route.iter().all(|id| permit.holds(id)) {
        return None;
    }

    let comes_back = via.is_some_and(|via| site.way(&[via, to]).contains(place));
    let ahead = site.way(&stops);
    let mut way: Vec<PlaceId> = permit.way().into_iter().cloned().collect();
    way.retain(|on_way| ahead.contains(on_way) && (on_way != place || comes_back));

    let is_needed = |id: &SectionId| match site.station_of(id) {
        Some(station) => way.contains(station) || !permit.way().contains(&station),
        None => route.contains(id) || is_held_by_rule(decision, permit, id),
    };
    let (mut sections, mut keeps_clear) =
        (permit.sections.clone(), permit.ties.keeps_clear.clone());
    sections.retain(|id| is_needed(id) || is_held_by_kind(site, permit, id));
    keeps_clear.retain(|id| is_needed(id) || site.station_of(id).is_none());

    let entered = route.iter().find(|id| site.touches(id, place))?.clone();
    let rest = Remainder { via: via.cloned(), sections, keeps_clear, way, entered };
    // Only from its turn on can a return trip free anything, so the turn itself must be noted.
    let has_turned = permit.request.via.is_some() && via.is_none() && route.len() > 1;
    if has_turned || frees_track(site, permit, &rest) { Some(rest) } else { None }
}

/// A place that lies on both legs of a trip is taken to be passed on the first.
fn turn_still_ahead<'p>(site: &Site, permit: &'p Permit, place: &PlaceId) -> Option<&'p Location> {
    let via = permit.request.via.as_ref()?;
    let is_on_first_leg = site.way(&[&permit.request.from, via]).contains(place);
    if via != place && is_on_first_leg { Some(via) } else { None }
}

/// The site's file names this section outright, and does not say how far along it is needed.
fn is_held_by_kind(site: &Site, permit: &Permit, id: &SectionId) -> bool {
    let Some(kind) = site.kind(&permit.kind) else { return true };
    kind.names_section(id)
}

fn is_held_by_rule(decision: &Decision, permit: &Permit, id: &SectionId) -> bool {
    let mut as_granted = permit.clone();
    if let Some(whole_trip) = &permit.whole_trip {
        as_granted.request = (**whole_trip).clone();
    }
    let mut rules = decision.site.also_holds.iter().filter(|rule| *rule.section == *id);
    rules.any(|rule| conditions::meets(decision, &as_granted, &rule.when))
}

/// A track at a place is of use only to a unit that can get there.
fn frees_track(site: &Site, permit: &Permit, rest: &Remainder) -> bool {
    if rest.sections != permit.sections || rest.keeps_clear != permit.ties.keeps_clear {
        return true;
    }
    let mut left_behind = permit.way();
    left_behind.retain(|place| !rest.way.contains(place) && !site.is_stabling(place));
    let mut of_others = site.sections.iter().filter(|section| !permit.holds(&section.id));
    of_others.any(|section| left_behind.iter().any(|place| section.reaches(place)))
}
