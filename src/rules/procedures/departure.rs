//! A request held against the record of its own unit, and what its read-back writes there.

use super::record::Writer;
use crate::rules::decision::Decision;
use crate::rules::encounter::starts_in;
use crate::rules::{Origin, Permit, Reach, Unit, Whereabouts};
use crate::site::{Location, UnitId, Verb};

impl Decision<'_> {
    /// Makes the permit hold whatever track its unit may be on, and notes where its words are at
    /// odds with the record.
    pub(super) fn follow_record(&self, permit: &mut Permit) {
        if permit.request.verb == Verb::Cross {
            return;
        }
        // A slot's origin is only a plan, and a shunter's is only where it wants to be. Even a void
        // record casts doubt on those.
        let is_shunting = permit.request.verb == Verb::Take && !self.is_trip(permit);
        let is_unstated = permit.ties.slot.is_some() || is_shunting;
        // With `WAS`, the new number may be on record too, and that record is about to be replaced.
        for unit in self.here().units.iter().filter(|unit| !unit.is_void || is_unstated) {
            if !permit.is_for(&unit.name) {
                continue;
            }
            match &unit.whereabouts {
                Whereabouts::Unplaced(reach) => self.follow_unplaced(permit, unit, reach),
                Whereabouts::At(location) => self.compare_with_record(permit, unit, location),
            }
            let is_another_unit = permit.ties.was.is_some() && unit.is_called(&permit.request.unit);
            if is_another_unit && !self.is_put_away(unit) {
                let location = unit.location().map_or(self.site.name.as_str(), Location::as_ref);
                permit.ties.contradicts = Some((unit.name.clone(), location.to_owned()));
            }
        }
        self.keep_clear_around(permit);
        if let Some((unit, reach)) = self.own_unplaced_unit(permit) {
            permit.ties.contradicts = Some((unit.name.clone(), reach.in_words()));
            self.cover(permit, reach);
        }
        permit.ties.namesakes = self.namesakes_of(permit);
        for reach in self.unplaced_under_another_number(permit) {
            self.cover(permit, &reach);
        }
    }

    /// A unit that another crew has left somewhere may still be there, and this one its stand-in.
    fn follow_unplaced(&self, permit: &mut Permit, unit: &Unit, reach: &Reach) {
        self.cover(permit, reach);
        let past = unit.left_by.and_then(|number| self.here().past(number));
        if permit.request.verb == Verb::Take && past.is_some_and(|it| it.holder != permit.holder) {
            permit.ties.contradicts = Some((unit.name.clone(), reach.in_words()));
        }
    }

    /// A unit that this crew left unplaced near the origin, where they ask under the number of one
    /// that is on record there. They may be giving theirs that number.
    pub(super) fn own_unplaced_unit(&self, permit: &Permit) -> Option<(&Unit, &Reach)> {
        if !self.is_trip(permit) || self.here().unit(&permit.request.unit).is_none() {
            return None;
        }
        self.here().idle_units().filter(|unit| !permit.is_for(&unit.name)).find_map(|unit| {
            let Whereabouts::Unplaced(reach) = &unit.whereabouts else { return None };
            let is_theirs = self.here().past(unit.left_by?)?.holder == permit.holder;
            (is_theirs && self.lies_along(reach, &permit.request.from)).then_some((unit, reach))
        })
    }

    /// The reach of each unplaced unit that this one may be. Between places a crew names the last
    /// one passed, which may lie either side of the train.
    fn unplaced_under_another_number(&self, permit: &Permit) -> Vec<Reach> {
        let has_said = permit.ties.was.is_some() || permit.ties.is_new;
        if has_said || !self.is_trip(permit) || self.is_vouched_for(permit) {
            return Vec::new();
        }
        let reaches = self.here().idle_units().filter_map(|unit| match &unit.whereabouts {
            Whereabouts::Unplaced(reach) => Some(reach),
            Whereabouts::At(_) => None,
        });
        reaches.filter(|reach| self.lies_along(reach, &permit.request.from)).cloned().collect()
    }

    /// Whether a sound record has this unit, by this number, at its origin.
    fn is_vouched_for(&self, permit: &Permit) -> bool {
        self.is_known_at_origin(permit)
            && self.here().unit(&permit.request.unit).is_some_and(|own| !own.is_void)
    }

    fn compare_with_record(&self, permit: &mut Permit, unit: &Unit, location: &Location) {
        let is_stabled_for_works =
            permit.request.verb == Verb::Work && self.site.is_stabling(location);
        if self.sets_out_from(permit, location) || self.is_put_away(unit) || is_stabled_for_works {
            return;
        }
        permit.ties.contradicts = Some((unit.name.clone(), location.to_string()));
        if let Some(section) = self.site.section(location)
            && permit.request.verb == Verb::Take
        {
            permit.ties.may_be_in.sections.push(section.id.cloned());
        }
    }

    /// A unit that was stabled on an earlier day may since have come by another network, or by road.
    fn is_put_away(&self, unit: &Unit) -> bool {
        unit.location().is_some_and(|place| self.site.is_stabling(place))
            && !self.is_from_today(unit)
    }

    /// Has the permit hold all of `reach`, whatever its origin is said to be.
    pub(super) fn cover(&self, permit: &mut Permit, reach: &Reach) {
        if !self.may_start_within(reach, &permit.request.from) && permit.request.verb == Verb::Take
        {
            permit.ties.contradicts = Some((permit.request.unit.clone(), reach.in_words()));
        }
        let mut beyond = reach.clone();
        beyond.sections.retain(|id| !permit.holds(id));
        beyond.places.retain(|place| !permit.way().contains(&place));
        permit.ties.may_be_in = std::mem::take(&mut permit.ties.may_be_in).widened_by(&beyond);
    }

    /// Whether an origin, which may be a section, is on `reach` or at one of its ends.
    pub(super) fn may_start_within(&self, reach: &Reach, from: &Location) -> bool {
        reach.includes(from)
            || self.site.places_of(from).into_iter().any(|place| self.lies_along(reach, place))
    }

    /// Whether a unit at this place or in this section is where the permit begins.
    pub(super) fn sets_out_from(&self, permit: &Permit, location: &Location) -> bool {
        let from = &permit.request.from;
        if location == from {
            return true;
        }
        let places = self.site.places_of(location);
        if permit.request.verb != Verb::Take {
            let along = permit.sections.iter().flat_map(|id| self.site.places_of(id));
            return along.into_iter().any(|place| places.contains(&place));
        }
        if self.site.section(location).is_some() {
            let is_on_route = permit.needs(location) && !permit.ties.may_be_in.includes(location);
            return is_on_route && self.site.touches(location, from);
        }
        self.site.touches(from, location)
    }

    /// Whether the gateway knew this unit, by this number, to be there or thereabouts.
    pub(super) fn is_known_at_origin(&self, permit: &Permit) -> bool {
        let unit = &permit.request.unit;
        if self.here().permits_of(unit).any(|own| own.number != permit.number) {
            return true;
        }
        self.here().unit(unit).is_some_and(|unit| match unit.location() {
            Some(location) => self.sets_out_from(permit, location),
            None => true,
        })
    }

    /// As the permit comes into force, its unit is where its crew has just read back that it is.
    pub(super) fn note_departure(&mut self, permit: &Permit) {
        let name = &permit.request.unit;
        if !self.writes_record(permit) {
            let origin = Whereabouts::At(permit.request.from.clone());
            return self.keep_namesakes(name, &origin, Writer::Departure(permit));
        }
        let was = permit.ties.was.as_ref().and_then(|was| self.here().unit(was)).cloned();
        if permit.request.verb == Verb::Take {
            for other in self.may_be_the_same(permit) {
                self.doubt_unit(&other);
            }
            let origin = self.origin_track(permit);
            self.drop_own_sightings(permit, &origin);
            self.record_unit(name, Whereabouts::At(origin), Writer::Departure(permit));
        } else if let Some(old) = &was {
            self.keep_namesakes(name, &old.whereabouts, Writer::Departure(permit));
            self.write_unit(Unit { name: name.clone(), ..old.clone() }, None);
        }
        if let Some(old) = was {
            self.strike_unit(&old.name, None);
        }
    }

    /// A unit that is out already has set out, and works only carry a record over to a new number.
    pub(super) fn writes_record(&self, permit: &Permit) -> bool {
        let is_out =
            self.here().permits_of(&permit.request.unit).any(|own| own.number != permit.number);
        !is_out && (permit.request.verb == Verb::Take || permit.ties.was.is_some())
    }

    /// Where the permit begins: on one of its tracks, if it is at a station.
    pub(super) fn origin_track(&self, permit: &Permit) -> Location {
        let mut tracks = permit.sections.iter().filter_map(|id| self.site.section(id));
        let track =
            tracks.find(|section| starts_in(permit, section)).map(|section| section.id.location());
        track.unwrap_or(&permit.request.from).to_owned()
    }

    /// The units on record that this one may be, under a new number.
    fn may_be_the_same(&self, permit: &Permit) -> Vec<UnitId> {
        if permit.ties.was.is_some() || permit.ties.is_new {
            return Vec::new();
        }
        let is_vouched_for = self.is_vouched_for(permit);
        let may_have_left = |location: &Location| match &permit.ties.origin {
            Origin::Assumed { or_from } if or_from.iter().any(|from| from == location) => true,
            _ => !is_vouched_for && self.sets_out_from(permit, location),
        };
        let others = self.here().idle_units().filter(|other| {
            !permit.is_for(&other.name) && other.location().is_some_and(may_have_left)
        });
        others.map(|other| other.name.clone()).collect()
    }
}
