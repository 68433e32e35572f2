//! Correcting the record of units: by a crew with its last code, or by a controller's `UNIT`. A
//! unit that turns up in someone's way is a danger.

use super::age::was_sent_before;
use super::record::Writer;
use crate::rules::decision::{Decision, Refusal, Ruling, require};
use crate::rules::unit_texts::{encounter_text, sighting_text};
use crate::rules::{
    Arg, Cause, Code, Encounter, Past, Permit, PermitNumber, Phase, Phrase, Purpose, Reference,
    Room, Sender, Trust, Unit, Whereabouts, say,
};
use crate::site::{Location, UnitId, Verb};

impl Decision<'_> {
    /// `BACK code AT place`, which says nothing of the line and so ends no permit.
    pub(super) fn locate(
        &mut self,
        sender: Sender,
        reference: Reference,
        place: &Location,
    ) -> Ruling {
        let code = match reference {
            Reference::Code(code) => code,
            Reference::Permit(number) => return Err(self.quote_the_code(sender, number)),
        };
        if let Some(past) = self.already_ended(sender, code) {
            return self.correct_place(sender, code, &past, place);
        }
        let issued_code =
            self.redeem(sender, code, |purpose| matches!(purpose, Purpose::Holding { .. }))?;
        Err(self.not_as_asked(&issued_code))
    }

    /// The code speaks for the unit only until someone else has, or it has set out again.
    pub(super) fn correct_place(
        &mut self,
        sender: Sender,
        code: Code,
        past: &Past,
        place: &Location,
    ) -> Ruling {
        let name = &sender.person.name;
        let Some((request, _)) = &past.ran else { return self.correct_unheld(sender, past, place) };
        let unit = &request.unit;
        let record = self.here().unit(unit).cloned();
        let location = match request.verb == Verb::Take && self.site.section(&request.to).is_none()
        {
            true => self.track_meant(past, record.as_ref(), place),
            false => place.to_owned(),
        };
        let is_in_doubt = self.here().sightings_of(unit).next().is_some();
        if record.as_ref().is_some_and(|record| record.location() == Some(&location))
            && !is_in_doubt
        {
            self.tell(name, self.ending_for(name, past, self.ending(past, None)));
            return Ok(());
        }
        let is_last_word = match &record {
            Some(record) if record.left_by == Some(past.number) => true,
            // Works record nothing unless asked to.
            _ => {
                request.verb != Verb::Take
                    && record.as_ref().is_none_or(|record| record.since <= past.ended.at)
            }
        };
        let is_proven = self
            .here()
            .issued_code(name, code)
            .is_some_and(|issued_code| past.issued_code == Some(issued_code.id));
        // Texts overtake each other, and a late one must not undo its own correction.
        let is_overtaken = record.as_ref().is_some_and(|record| {
            record.location().is_some() && was_sent_before(sender, record.since)
        });
        let has_set_out = self.here().permits_of(unit).any(|own| own.number > past.number);
        if !is_last_word || !is_proven || is_overtaken || has_set_out {
            return self.report_place(sender, unit, place);
        }
        let is_allowed = self.lies_along(&past.reach, &location)
            || record.is_some_and(|record| record.location() == Some(&location))
            || self.site.touches(&location, &request.to);
        self.take_crews_word(unit, past.number, &past.reach, &location, is_allowed);
        self.tell(name, self.ending_for(name, past, self.ending(past, None)));
        Ok(())
    }

    /// A crew whose permit has ended says that its unit is not where the record has it. Gives the reply.
    pub(super) fn doubt_arrival(&mut self, sender: Sender, reference: Reference) -> Option<Phrase> {
        let Reference::Code(code) = reference else { return None };
        let past = self.already_ended(sender, code).filter(|_| sender.trust != Trust::Overheard)?;
        let unit = past.ran.as_ref()?.0.unit.clone();
        if self.here().permits_of(&unit).next().is_some() {
            return None;
        }
        let is_last_word = self.here().unit(&unit).is_none_or(|it| it.since <= past.ended.at)
            || self.left_by(past.number).is_some();
        if !is_last_word {
            return None;
        }
        let before = self.encounters_of_holders();
        self.unplace(&unit, past.reach.clone(), Writer::Return(past.number));
        self.warn_holders_of(&unit, &before);
        Some(self.ending_for(&sender.person.name, &past, self.ending(&past, None)))
    }

    /// A station's name says less than a track's, so it does not undo a track that has been named.
    fn track_meant(&self, past: &Past, record: Option<&Unit>, place: &Location) -> Location {
        match record.map(|unit| &unit.whereabouts) {
            Some(Whereabouts::At(known))
                if known == place || self.site.station_of(known).is_some_and(|at| at == place) =>
            {
                known.clone()
            }
            Some(Whereabouts::Unplaced(reach)) => {
                self.sole_track(&past.reach.clone().widened_by(reach).sections, place)
            }
            _ => self.sole_track(&past.reach.sections, place),
        }
    }

    /// A permit that never came into force may still have left a unit unplaced, in a suspension.
    fn correct_unheld(&mut self, sender: Sender, past: &Past, place: &Location) -> Ruling {
        match self.left_by(past.number).map(|unit| unit.name.clone()) {
            Some(unit) => self.report_place(sender, &unit, place),
            None => Err(Refusal(self.present_state(past.number))),
        }
    }

    /// A place that the crew can no longer write into the record is still news for the controller.
    fn report_place(&mut self, sender: Sender, unit: &UnitId, place: &Location) -> Ruling {
        let text = say::alarm_place_reported(&sender.person.name, unit, place);
        self.raise(Cause::Strayed(unit.to_owned()), text);
        self.believe(&sender.person.name, unit, place);
        Err(Refusal(say::place_not_recorded(unit)))
    }

    pub(super) fn vet_unit(&self, name: &UnitId, at: Option<&Location>) -> Ruling<Phrase> {
        let record = self.known_of(name, None);
        let out = self.here().permits_of(name).next().map(|permit| self.summary(permit));
        if let Some(place) = at {
            self.require_room_on_record(name)?;
            return Ok(say::would_place(name, place, out.or(record)));
        }
        require(out.is_none(), || say::unit_is_out(out.clone()))?;
        require(record.is_some(), || say::no_such_unit(name))?;
        Ok(say::would_strike_unit(name, record))
    }

    /// The record and the sightings of a number, in words, but for those that agree with `but_at`.
    fn known_of(&self, name: &UnitId, but_at: Option<&Location>) -> Option<Phrase> {
        let agrees = |unit: &Unit, place: &Location| match &unit.whereabouts {
            Whereabouts::At(location) => location == place,
            Whereabouts::Unplaced(reach) => self.lies_along(reach, place),
        };
        let recorded =
            self.here().unit(name).filter(|unit| !but_at.is_some_and(|at| agrees(unit, at)));
        let sighted = self.here().sightings_of(name).filter(|seen| but_at != Some(&seen.at));
        let mut known: Vec<_> = recorded.map(|unit| self.record_of(unit)).into_iter().collect();
        known.extend(sighted.map(sighting_text));
        (!known.is_empty()).then(|| say::verbatim(Arg::run(known)))
    }

    pub(super) fn set_unit(&mut self, sender: Sender, name: &UnitId, at: Option<Location>) {
        let by = &sender.person.name;
        let Some(place) = at else {
            let was = self.known_of(name, None).map(say::unit_replaced);
            self.tell(by, say::verbatim(Arg::run([Some(say::unit_struck(name)), was])));
            return self.strike_unit(name, Some(by));
        };
        let name = &self.here().unit(name).map_or(name, |unit| &unit.name).to_owned();
        let before = self.encounters_of_holders();
        let replaced = self.known_of(name, Some(&place)).map(say::unit_replaced);
        self.tell(by, say::unit_placed(name, &place, replaced));
        self.record_unit(name, Whereabouts::At(place), Writer::Controller(by));
        self.warn_holders_of(name, &before);
    }

    /// What each crew that may move has been told of.
    pub(super) fn encounters_of_holders(&self) -> Vec<(PermitNumber, Encounter)> {
        let mut all = Vec::new();
        for permit in self.here().permits.iter().filter(|permit| may_move(permit)) {
            all.extend(self.encounters(permit).into_iter().map(|met| (permit.number, met)));
        }
        all
    }

    /// Where the site does not say that there is room for two, the crew that set out first must
    /// hear of the second.
    pub(super) fn tell_holders_of(&mut self, newcomer: &Permit) {
        for (number, met) in self.encounters_of_holders() {
            let Ok(permit) = self.permit(number) else { continue };
            // One that had left by the read-back was not in the permit's text, and may be coming back.
            let is_foreseen = newcomer.request.from == met.at
                && !newcomer.request.stays_in_place()
                && permit.foreseen.iter().any(|old| old.unit == met.unit && old.at == met.at);
            if met.room == Room::Unknown && newcomer.is_for(&met.unit) && !is_foreseen {
                self.tell_of_unit_ahead(&permit, &met);
            }
        }
    }

    pub(super) fn tell_of_unit_ahead(&mut self, permit: &Permit, met: &Encounter) {
        let text = say::unit_ahead(permit.number, encounter_text(met));
        self.post(&permit.holder, text, true, self.as_it_stands(permit.number));
    }

    /// Tells each crew that has this unit in its way now, and had not `before`.
    pub(super) fn warn_holders_of(&mut self, unit: &UnitId, before: &[(PermitNumber, Encounter)]) {
        for (number, met) in self.encounters_of_holders() {
            let is_known = before.iter().any(|(known, old)| {
                *known == number && old.unit == met.unit && old.at == met.at && old.room >= met.room
            });
            if is_known || !met.unit.is_same_as(unit) || met.room == Room::Enough {
                continue;
            }
            let Ok(permit) = self.permit(number) else { continue };
            if met.room == Room::Unknown {
                self.tell_of_unit_ahead(&permit, &met);
            } else {
                let text = say::danger_in_the_way(
                    self.site.clock(self.now.at),
                    number,
                    encounter_text(&met),
                );
                self.raise_danger(format!("{unit} {number}"), text, None);
            }
        }
    }
}

fn may_move(permit: &Permit) -> bool {
    permit.phase == Phase::Held && !permit.stands
}
