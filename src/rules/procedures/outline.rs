//! From a request's words to the permit that they amount to, or to the question that comes first.

use jiff::SignedDuration;

use super::origin::Start;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::encounter::starts_in;
use crate::rules::{
    Arg, Encounter, Moment, Origin, Permit, Phase, Phrase, Presence, Question, Reach, Request,
    RequestDraft, Room, Terms, Ties, Whereabouts, say,
};
use crate::site::{Kind, Location, Name, Person, PlaceId, SectionId, UnitId, Verb};

#[allow(clippy::large_enum_variant, reason = "there is one at a time, and not for long")]
pub enum Outline<'a> {
    Ready(Permit, &'a Kind),
    /// The asker must first say where the unit is. This asks them.
    Lacks(Phrase),
}

/// All about a permit that follows from its origin and matters to its safety.
#[derive(PartialEq)]
struct Substance {
    kind: String,
    sections: Vec<SectionId>,
    keeps_clear: Vec<SectionId>,
    passed: Vec<PlaceId>,
    terms: Terms,
    steps: Vec<Question>,
}

impl<'a> Decision<'a> {
    pub(super) fn outline(&self, person: &Person, draft: &RequestDraft) -> Ruling<Outline<'a>> {
        self.vet_renumbering(draft)?;
        let own = self.own_permits(person, &draft.unit).pop();
        if let Some(slot) = self.slot_for(person, draft).filter(|_| own.is_none()) {
            // The timetable is no word on where a unit has got to.
            if draft.from.is_none()
                && self.record_for(draft).is_some_and(|u| u.location().is_none())
            {
                return Ok(Outline::Lacks(say::say_from_unplaced(&draft.unit)));
            }
            let request = Request { details: draft.details.clone(), ..slot.request() };
            let mut outline = self.permit_from(person, draft, request);
            outline.ties.slot = Some(slot.number);
            let (mut permit, kind) = self.complete(person, outline)?;
            if draft.from.is_none() && !self.is_known_at_origin(&permit) {
                permit.ties.contradicts =
                    permit.ties.contradicts.or_else(|| self.stopped_short(person));
            }
            return Ok(Outline::Ready(permit, kind));
        }
        match self.start_of(person, draft, own) {
            Start::Unknown => Ok(Outline::Lacks(say::say_from_unplaced(&draft.unit))),
            Start::Doubtful => Ok(Outline::Lacks(self.ask_for_origin(draft))),
            Start::InOneOf(sections) => {
                Ok(Outline::Lacks(say::ask_which_section(&draft.unit, Arg::list(&sections))))
            }
            Start::Known(origin, names) => {
                let mut outline = self.outlines(person, draft, &names)?.remove(0);
                outline.ties.origin = origin;
                let (mut permit, mut kind) = self.complete(person, outline.clone())?;
                let stated = draft.from.as_ref().and_then(|from| self.site.section(from));
                if let Some(section) = stated.filter(|section| !permit.holds(&section.id)) {
                    outline.ties.may_be_in.sections.push(section.id.cloned());
                    (permit, kind) = self.complete(person, outline)?;
                }
                Ok(Outline::Ready(permit, kind))
            }
            Start::AnyOf(places) => self.draft_from_any(person, draft, &places),
        }
    }

    /// The unit that this person has left short of its destination, and where. A timetable's next
    /// slot takes for granted that they got there.
    fn stopped_short(&self, person: &Person) -> Option<(UnitId, String)> {
        let (unit, past) = self.last_unit_of(person)?;
        let (trip, _) = past.ran.as_ref()?;
        let location = match &unit.whereabouts {
            Whereabouts::At(location) if self.site.is_wholly_at(location, &trip.to) => {
                return None;
            }
            Whereabouts::At(location) => location.to_string(),
            Whereabouts::Unplaced(reach) => reach.in_words(),
        };
        self.is_from_today(unit).then(|| (unit.name.clone(), location))
    }

    /// Nobody is asked where the answer would change nothing.
    fn draft_from_any(
        &self,
        person: &Person,
        draft: &RequestDraft,
        places: &[Location],
    ) -> Ruling<Outline<'a>> {
        let mut outlines = self.outlines(person, draft, places)?;
        // A unit that is at its destination already would hardly ask to go there.
        if self.site.home.is_none() && self.record_for(draft).is_none() {
            outlines.sort_by_key(|outline| outline.request.from == draft.to);
        }
        let mut likeliest = outlines.remove(0);
        let substance = self.substance(person, likeliest.clone());
        if outlines.iter().any(|other| self.substance(person, other.clone()) != substance) {
            return Ok(Outline::Lacks(self.ask_for_origin(draft)));
        }
        let others = outlines.into_iter().map(|outline| outline.request.from);
        let or_from: Vec<_> = others.filter(|from| *from != draft.to).collect();
        if substance.is_ok() && self.site.home.is_none() && !or_from.is_empty() {
            return Ok(Outline::Lacks(self.ask_for_origin(draft)));
        }
        likeliest.ties.origin = Origin::Assumed { or_from };
        let (permit, kind) = self.complete(person, likeliest)?;
        Ok(Outline::Ready(permit, kind))
    }

    /// It names no place, since a crew might copy it.
    fn ask_for_origin(&self, draft: &RequestDraft) -> Phrase {
        const MAX_NAMED: usize = 5;
        let others = self.here().idle_units().rev().filter(|unit| !unit.is_called(&draft.unit));
        let names: Vec<_> = others.take(MAX_NAMED).map(|unit| &unit.name).collect();
        let may_be_renumbered = draft.was.is_none() && !draft.is_new && !names.is_empty();
        say::ask_from(&draft.unit, may_be_renumbered.then(|| say::perhaps_was(Arg::list(names))))
    }

    /// The permit from this origin, or why there would be none.
    fn substance(&self, person: &Person, outline: Permit) -> Result<Substance, Phrase> {
        let (permit, kind) = self.complete(person, outline).map_err(|Refusal(why)| why)?;
        if let Some(why) = self.obstacle(&permit) {
            return Err(why);
        }
        let Request { from, to, .. } = &permit.request;
        let passed = permit.way().into_iter().filter(|&place| place != from && place != to);
        Ok(Substance {
            passed: passed.cloned().collect(),
            terms: self.terms(&permit, kind)?,
            steps: self.questions_by_the_book(&permit, kind),
            kind: permit.kind,
            sections: permit.sections,
            keeps_clear: permit.ties.keeps_clear,
        })
    }

    /// One for each of these origins that the site has a kind of permit from, and never none.
    fn outlines(
        &self,
        person: &Person,
        draft: &RequestDraft,
        origins: &[Location],
    ) -> Ruling<Vec<Permit>> {
        let request_from = |from: &Location| {
            let RequestDraft { verb, unit, to, via, details, .. } = draft.clone();
            Request { verb, unit, from: from.clone(), to, via, details }
        };
        let mut outlines: Vec<_> = origins
            .iter()
            .map(|from| self.permit_from(person, draft, request_from(from)))
            .collect();
        outlines.retain(|outline| self.kind_for(outline).is_some());
        require(!outlines.is_empty(), || {
            say::no_such_kind(self.trip(&request_from(origins.last().unwrap_or(&draft.to))))
        })?;
        Ok(outlines)
    }

    fn permit_from(&self, person: &Person, draft: &RequestDraft, request: Request) -> Permit {
        let was = draft.was.clone().filter(|was| !was.is_same_as(&draft.unit));
        Permit {
            number: self.next_number(),
            holder: person.name.clone(),
            request,
            ties: Ties { was, is_new: draft.is_new, joins: draft.joins, ..Ties::default() },
            ..Permit::default()
        }
    }

    pub(super) fn kind_for(&self, permit: &Permit) -> Option<&'a Kind> {
        let mut kinds = self.site.kinds.iter();
        kinds.find(|kind| kind.verb == permit.request.verb && self.meets(permit, &kind.when))
    }

    /// Settles what the permit holds, and how it bears on others.
    fn complete(&self, person: &Person, mut permit: Permit) -> Ruling<(Permit, &'a Kind)> {
        let kind = self.kind_for(&permit);
        let kind = kind.ok_or_else(|| refusal(say::no_such_kind(self.trip(&permit.request))))?;
        permit.kind = kind.id.to_string();
        permit.sections = self.sections_for(&permit, kind)?;
        permit.ties.way = Some(self.site.way(&permit.request.stops()));
        permit.ties.keeps_clear = self.kept_clear_by(&permit).into_iter().cloned().collect();

        let unit = permit.request.unit.clone();
        let own = self.own_permits(person, &unit);
        match own.last() {
            Some(latest) => self.follow_permit(&mut permit, latest),
            None => self.follow_record(&mut permit),
        }
        permit.sections = self.sections_for(&permit, kind)?;
        self.keep_unassigned_tracks_clear(&mut permit);
        // The new permit must cover the old, or a section would come free with nobody saying so.
        let is_replaced = |old: &&Permit| {
            old.sections.iter().all(|id| permit.holds(id)) && (old.stand.is_some() || kind.extends)
        };
        if let Some(old) = own.into_iter().find(is_replaced) {
            (permit.ties.replaces, permit.ties.slot) = (Some(old.number), old.ties.slot);
        }
        self.check_role(person, kind, permit.ties.replaces.is_some()).map_err(refusal)?;
        self.reporter(&permit, kind).map_err(refusal)?;
        permit.ties.partners = self.find_partners(&permit, kind)?;
        permit.ties.earliest = self.earliest(&permit);
        Ok((permit, kind))
    }

    /// The sections that the site's rules keep clear for such a permit.
    pub(super) fn kept_clear_by(&self, permit: &Permit) -> Vec<&'a SectionId> {
        let kept = self.site.keeps_clear.iter().filter(|kept| self.meets(permit, &kept.when));
        let mut sections: Vec<&SectionId> = kept.map(|kept| &*kept.section).collect();
        sections.dedup();
        sections
    }

    fn own_permits<'p>(&'p self, person: &Person, unit: &'p UnitId) -> Vec<&'p Permit> {
        let of_unit = self.here().permits_of(unit);
        of_unit.filter(|own| own.holder == person.name && own.phase == Phase::Held).collect()
    }

    /// For a unit that holds the permit `own`.
    fn follow_permit(&self, permit: &mut Permit, own: &Permit) {
        if own.stand.is_none() {
            let unit = &own.request.unit;
            match (self.bound_for(own), self.here().unit(unit).map(|it| &it.whereabouts)) {
                (Some(place), _) if !self.sets_out_from(permit, place) => {
                    permit.ties.contradicts = Some((unit.clone(), place.to_string()));
                }
                (None, Some(Whereabouts::Unplaced(reach))) => self.cover(permit, reach),
                _ => {}
            }
            return;
        }
        if let Some(stop) = self.stop_at_odds_with(permit) {
            permit.ties.contradicts = Some((stop.unit, stop.at.to_string()));
            permit.ties.namesakes = self.namesakes_of(permit);
        }
        if !self.is_trip(own) || !self.is_trip(permit) {
            return;
        }
        let reach = own.reach();
        let is_on_whole_section =
            permit.ties.origin != Origin::Stated && own.holds(&permit.request.from);
        if is_on_whole_section {
            // It is somewhere on its old way, and not just anywhere on that section.
            let onward = Request { from: own.request.from.clone(), ..permit.request.clone() };
            let way = Reach { places: self.site.way(&onward.stops()), sections: Vec::new() };
            let mut way = way.widened_by(&reach).places;
            way.retain(|place| permit.way().contains(&place));
            permit.ties.way = Some(way);
        }
        for kept in &own.ties.keeps_clear {
            if !permit.needs(kept) {
                permit.ties.keeps_clear.push(kept.clone());
            }
        }
        self.cover(permit, &reach);
    }

    /// Whether it runs to a place, as shunting and works do not.
    pub(super) fn is_trip(&self, permit: &Permit) -> bool {
        permit.request.verb == Verb::Take && self.site.section(&permit.request.to).is_none()
    }

    /// `WAS` moves a record, so there must be one, and nobody may be out under it.
    fn vet_renumbering(&self, draft: &RequestDraft) -> Ruling {
        let Some(was) = draft.was.as_ref().filter(|was| !was.is_same_as(&draft.unit)) else {
            return Ok(());
        };
        require(self.here().unit(was).is_some(), || say::not_on_record(was))
    }

    /// The question for a unit that is not on record at its origin, where others leave it no room.
    pub(super) fn which_unit(&self, permit: &Permit) -> Option<Phrase> {
        let Ties { was, is_new, paper, joins, .. } = &permit.ties;
        if was.is_some() || *is_new || (*paper && *joins) || self.is_known_at_origin(permit) {
            return None;
        }
        let is_at_origin = |Encounter { at, .. }: &Encounter| match self.site.section(at) {
            Some(section) => starts_in(permit, section),
            None => *at == permit.request.from && permit.request.verb == Verb::Take,
        };
        let mut others = self.encounters(permit);
        others.retain(|other| {
            other.presence == Presence::Stands
                && other.room == Room::ByController
                && is_at_origin(other)
        });
        let place = &others.first()?.at;
        Some(say::was_or_new(
            place,
            Arg::list(others.iter().map(|other| &other.unit)),
            &permit.request.unit,
        ))
    }

    fn earliest(&self, permit: &Permit) -> Option<Moment> {
        const MINUTES_A_DAY: i64 = 24 * 60;
        let given = |id: &Name| permit.request.details.get(&**id)?.parse::<i64>().ok();
        let times = self.site.preparation.iter().filter(|time| self.meets(permit, &time.when));
        let minutes: i64 = times
            .map(|time| {
                i64::from(time.minutes) + time.minutes_in.as_ref().and_then(given).unwrap_or(0)
            })
            .sum();
        (minutes > 0).then(|| self.now + SignedDuration::from_mins(minutes.min(MINUTES_A_DAY)))
    }

    pub(super) fn sections_for(&self, permit: &Permit, kind: &Kind) -> Ruling<Vec<SectionId>> {
        let mut sections = permit.ties.may_be_in.sections.clone();
        for id in &kind.holds {
            if *id == Kind::ROUTE {
                let route =
                    self.site.route(&permit.request.stops()).filter(|route| !route.is_empty());
                sections.extend(
                    route.ok_or_else(|| refusal(say::no_route(self.trip(&permit.request))))?,
                );
            } else {
                sections.push(id.as_str().into());
            }
        }
        let also = self.site.also_holds.iter().filter(|also| self.meets(permit, &also.when));
        sections.extend(also.map(|also| also.section.cloned()));
        let in_file_order = self.site.sections.iter().map(|section| section.id.cloned());
        Ok(in_file_order.filter(|id| sections.contains(id)).collect())
    }
}
