//! The offer, and the read-back that puts it in force.

use jiff::SignedDuration;

use super::code::names_all;
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::{
    Change, Ending, IssuedCode, Moment, Permit, PermitNumber, Phase, Phrase, Purpose, Reference,
    Sender, Steady, Terms, say,
};
use crate::site::{Invalidator, Kind, Location, Speed, Verb, calendar};

const START_WITHIN: SignedDuration = SignedDuration::from_mins(15);

/// The last moment to start on a permit that comes into force at `since`.
pub(super) fn start_by(since: Moment) -> Moment {
    (since + START_WITHIN).end_of_minute()
}

impl Decision<'_> {
    pub(super) fn offer(&mut self, permit: &Permit, kind: &Kind) -> Result<(), Phrase> {
        let terms = self.terms(permit, kind)?;
        self.emit(Change::Offered { permit: permit.number, terms });
        self.issue(&permit.holder, Purpose::Holding { permit: permit.number });
        Ok(())
    }

    pub(super) fn terms(&self, permit: &Permit, kind: &Kind) -> Result<Terms, Phrase> {
        let site = self.site;
        let lowered = site
            .speeds
            .iter()
            .filter(|rule| self.meets(permit, &rule.when))
            .map(|rule| *rule.speed.get_ref());
        let mut terms = Terms {
            speed: lowered.fold(*kind.speed.as_ref().unwrap_or(&site.speed).get_ref(), Speed::min),
            cautions: self.applicable(permit, &kind.cautions),
            stop_report: self.reporter(permit, kind)?,
            extent: permit
                .sections
                .iter()
                .chain(&permit.ties.keeps_clear)
                .filter_map(|id| Some((id.clone(), site.section(id)?.extent())))
                .collect(),
            notices: self.applicable(permit, kind.notices.iter().chain(&site.notices)),
            orders: self.applicable(permit, &site.orders),
            return_needs_place: site.return_needs_place.iter().any(|when| self.meets(permit, when)),
            after: permit.ties.slot.and_then(|_| self.last_return()),
            beside: self.beside_partner(permit),
            read_back_items: self
                .applicable(permit, kind.read_back_items.iter().chain(&site.read_back_items)),
            return_items: self
                .applicable(permit, kind.return_items.iter().chain(&site.return_items)),
        };
        if let Some(old) = permit.ties.replaces.and_then(|number| self.here().permit(number)) {
            // The text that ends the old permit may be lost, so the read-back must give it up.
            terms.after = Some(match permit.ties.relief {
                true => say::taken_over_from(&old.holder),
                false => say::in_place_of(old.number),
            });
            // What the old permit's return would have stated must still be stated.
            let owed =
                old.terms.return_items.iter().filter(|item| !terms.return_items.contains(item));
            terms.return_items.extend(owed.cloned().collect::<Vec<_>>());
        }
        Ok(terms)
    }

    pub(super) fn read_back(
        &mut self,
        sender: Sender,
        reference: Reference,
        place: Option<&Location>,
        numbers: &[u32],
    ) -> Ruling {
        let issued_code = match reference {
            Reference::Code(code) => self.redeem(sender, code, Purpose::is_holders)?,
            Reference::Permit(number) => return Err(self.quote_the_code(sender, number)),
        };
        match issued_code.purpose {
            Purpose::Holding { permit } => self.accept(&issued_code, permit, place, numbers),
            Purpose::Order { permit, order } if place.is_none() => {
                self.read_back_order(&issued_code, permit, order, numbers)
            }
            _ => Err(self.not_as_asked(&issued_code)),
        }
    }

    fn accept(
        &mut self,
        issued_code: &IssuedCode,
        number: PermitNumber,
        place: Option<&Location>,
        items: &[u32],
    ) -> Ruling {
        let permit = self.permit(number)?;
        if place != Some(&permit.request.to) || !names_all(&permit.terms.read_back_items, items) {
            return Err(self.not_as_asked(issued_code));
        }
        require(!permit.unaccounted, say::is_suspended)?;
        if permit.phase == Phase::Offered {
            let kind = self.kind_of(&permit).ok_or_else(|| refusal(say::rules_changed()))?;
            self.require_free(&permit)?;
            let wagons = self.joined_group(&permit);
            self.hold(&permit, kind);
            self.send_prompt(issued_code);
            self.expect_wagons(&permit, wagons);
        } else {
            self.send_prompt(issued_code);
        }
        Ok(())
    }

    pub(super) fn hold(&mut self, permit: &Permit, kind: &Kind) {
        let (number, holder) = (permit.number, permit.holder.clone());
        let due = self.due(permit, kind);
        let ready = permit
            .ties
            .earliest
            .filter(|ready| ready.steady > self.now.steady && !permit.ties.paper);
        let start_by = start_by(ready.unwrap_or(self.now));
        self.emit(Change::Held { permit: number, holder, start_by, due });
        self.note_answer(number);
        self.note_departure(permit);
        self.tell_holders_of(permit);
        if let Some(old) = permit.ties.replaces.and_then(|old| self.here().permit(old)).cloned() {
            self.end(&old, Ending::Replaced, None, Some(say::replaced_by(number, &permit.holder)));
            if permit.ties.relief {
                self.tell_controllers(say::taken_over(old.number, self.present_state(number)));
            }
        }
        if permit.request.verb == Verb::Work {
            self.invalidate(Invalidator::Work, &say::work_has_started());
        }
    }

    /// The earliest of the times by which the permit was meant to be back.
    fn due(&self, permit: &Permit, kind: &Kind) -> Steady {
        let slot = permit.ties.slot.and_then(|slot| self.here().day.as_ref()?.slot(slot));
        let planned =
            slot.map(|slot| slot.plan.end).or_else(|| Some(self.booking_for(permit)?.end));
        let stated = kind.ends_at.as_ref().and_then(|id| {
            let time = calendar::time(permit.request.details.get(&**id)?)?;
            let today = self.site.date_at(self.now.at);
            let days = [Some(today), today.tomorrow().ok()].into_iter().flatten();
            days.filter_map(|day| self.site.instant(day, time)).find(|&end| end > self.now.at)
        });
        let ends = planned.into_iter().chain(stated).map(|end| self.now.when(end).steady);
        ends.fold(self.now.steady + kind.overdue_after, Steady::min)
    }

    /// A read-back or a return quotes its own permit's code, even at a terminal.
    pub(super) fn quote_the_code(&self, sender: Sender, number: PermitNumber) -> Refusal {
        match self.owed(&sender.person.name, &Purpose::Holding { permit: number }) {
            Some(issued_code) => self.not_as_asked(&issued_code),
            None if self.here().permit(number).is_some() => refusal(say::not_yours(number)),
            None => Refusal(self.present_state(number)),
        }
    }
}
