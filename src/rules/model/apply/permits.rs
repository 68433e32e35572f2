//! How a permit changes, from its request to its end. A code answers for the permit as it stood, so
//! most changes spend some of its codes.

use std::sync::Arc;

use super::remember;
use crate::rules::model::state::LATELY;
use crate::rules::{
    Confirmation, Encounter, Ending, Life, Moment, Past, Permit, PermitNumber, Phase, Phrase,
    Purpose, Question, Quiet, Reach, Release, Remainder, RequestDraft, SiteState, Stand, Steady,
    Terms,
};
use crate::site::{PersonId, PlaceId};

const MAX_PAST_PERMITS: usize = 64;

impl SiteState {
    /// Changes the permit, if it is listed.
    pub(super) fn update(&mut self, number: PermitNumber, change: impl FnOnce(&mut Permit)) {
        if let Some(permit) = self.permits.iter_mut().find(|permit| permit.number == number) {
            change(permit);
        }
    }

    /// A new phase spends the permit's codes. Only the holder's own outlive the read-back.
    fn enter(&mut self, number: PermitNumber, phase: Phase, now: Moment) {
        let is_out = matches!(phase, Phase::Held | Phase::Revoking);
        self.spend_codes_for(|purpose| {
            let is_kept = is_out && purpose.is_holders();
            purpose.permit() == Some(number) && !is_kept
        });
        self.update(number, |permit| {
            permit.phase = phase;
            permit.since = now;
            permit.revision = permit.revision.wrapping_add(1);
            permit.asking = None;
            permit.release = None;
            permit.due = None;
        });
    }

    pub(super) fn await_details(&mut self, person: PersonId, draft: RequestDraft, now: Moment) {
        self.incomplete.insert(person, (now.steady, draft));
    }

    pub(super) fn await_way(&mut self, person: PersonId, draft: RequestDraft, now: Moment) {
        self.waiting.insert(person, (now.steady, draft));
    }

    pub(super) fn end_wait(&mut self, person: &PersonId) {
        self.waiting.remove(person);
    }

    pub(super) fn list(&mut self, permit: Permit, now: Moment) {
        self.end_wait(&permit.holder);
        self.incomplete.remove(&permit.holder);
        self.permits.push(Permit { since: now, asked_at: now.at, ..permit });
    }

    pub(super) fn foresee(&mut self, number: PermitNumber, encounters: Vec<Encounter>) {
        self.update(number, |permit| permit.foreseen = encounters);
    }

    pub(super) fn ask(&mut self, number: PermitNumber, question: Question) {
        self.spend_codes_for(|purpose| *purpose == Purpose::Step { permit: number });
        self.update(number, |permit| permit.asking = Some(question));
    }

    pub(super) fn confirm(&mut self, number: PermitNumber, given: Confirmation, now: Moment) {
        self.enter(number, Phase::Requested, now);
        self.update(number, |permit| permit.confirmations.push(given));
    }

    pub(super) fn set_back(&mut self, number: PermitNumber, kept: usize, now: Moment) {
        self.enter(number, Phase::Requested, now);
        self.update(number, |permit| permit.confirmations.truncate(kept));
    }

    pub(super) fn offer(&mut self, number: PermitNumber, terms: Terms, now: Moment) {
        self.enter(number, Phase::Offered, now);
        self.update(number, |permit| permit.terms = terms);
    }

    pub(super) fn bring_into_force(
        &mut self,
        number: PermitNumber,
        holder: PersonId,
        start_by: Moment,
        due: Steady,
        now: Moment,
    ) {
        self.enter(number, Phase::Held, now);
        let Some(permit) = self.permit(number) else { return };
        let (partners, replaces) = (permit.ties.partners.clone(), permit.ties.replaces);
        let joined_by = (holder.clone(), permit.kind.clone());
        for partner in partners {
            self.update(partner, |partner| partner.joined_by = Some(joined_by.clone()));
        }
        if let Some(replaced) = replaces {
            self.pass_wagons_on(replaced, number);
        }
        self.update(number, |permit| {
            permit.holder = holder;
            permit.in_force_since = Some(now.at);
            permit.start_by = Some(start_by);
            permit.due = Some(due);
        });
    }

    pub(super) fn shorten(
        &mut self,
        number: PermitNumber,
        place: PlaceId,
        rest: Remainder,
        now: Moment,
    ) {
        let Some(permit) = self.permits.iter_mut().find(|it| it.number == number) else { return };
        permit.whole_trip.get_or_insert_with(|| permit.request.clone().into());
        permit.request.from = place.location().clone();
        permit.request.via = rest.via;
        permit.passed = Some(place);
        permit.sections = rest.sections;
        permit.ties.keeps_clear = rest.keeps_clear;
        permit.ties.way = Some(rest.way);
        permit.ties.may_be_in = Reach::default();
        permit.ties.is_past_origin = true;
        permit.revision = permit.revision.wrapping_add(1);
        let unit = permit.request.unit.clone();
        self.move_unit_on(&unit, rest.entered, now);
    }

    pub(super) fn revoke(&mut self, number: PermitNumber, why: Phrase, due: Steady, now: Moment) {
        self.enter(number, Phase::Revoking, now);
        // The holder's code now answers the revocation, which is chased from the beginning.
        for issued_code in &mut self.issued_codes {
            if issued_code.purpose == (Purpose::Holding { permit: number }) {
                issued_code.chased = 0;
            }
        }
        self.update(number, |permit| {
            permit.due = Some(due);
            permit.revoked_for = Some(why);
        });
    }

    /// The holder is told not to move. The unit does not count as standing until they answer.
    pub(super) fn halt(&mut self, number: PermitNumber, stand: Stand, now: Moment) {
        self.spend_codes_for(|purpose| purpose.is_stand_of(number));
        self.update(number, |permit| {
            permit.stand = Some(stand);
            permit.stands = false;
            permit.halted_at = Some(now.at);
            permit.revision = permit.revision.wrapping_add(1);
        });
    }

    /// A surrender is the holder's own word that they stand, so it needs no answer.
    pub(super) fn surrender(&mut self, number: PermitNumber, now: Moment) {
        self.halt(number, Stand::Surrendered, now);
        self.update(number, |permit| permit.stands = true);
    }

    pub(super) fn set_release(&mut self, number: PermitNumber, release: Option<Release>) {
        self.spend_codes_for(|purpose| *purpose == Purpose::Second { permit: number });
        self.update(number, |permit| permit.release = release);
    }

    pub(super) fn end(&mut self, number: PermitNumber, ending: Ending, now: Moment) {
        let issued_code = self.holders_live_code(number);
        self.spend_codes_for(|purpose| purpose.permit() == Some(number));
        let Some(permit) = self.permits.extract_if(.., |it| it.number == number).next() else {
            return;
        };
        let trip = permit.whole_trip.as_deref().unwrap_or(&permit.request);
        let past = Past {
            number,
            holder: permit.holder.clone(),
            ending,
            ended: now,
            ran: permit.in_force_since.map(|since| (trip.clone(), since)),
            reach: if permit.is_out() { permit.reach() } else { Reach::default() },
            issued_code,
        };
        if permit.is_out() {
            self.note_last_held(&permit.holder, now);
            // A permit that replaces another carries on in its slot.
            if let Some(slot) = permit.ties.slot
                && ending != Ending::Replaced
            {
                self.finish_slot(slot, &past);
            }
        }
        remember(Arc::make_mut(&mut self.past), past, MAX_PAST_PERMITS);
    }

    fn holders_live_code(&self, number: PermitNumber) -> Option<u64> {
        let holding = Purpose::Holding { permit: number };
        let mut live = self.issued_codes.iter().filter(|it| it.life == Life::Live);
        Some(live.find(|issued_code| issued_code.purpose == holding)?.id)
    }

    fn note_last_held(&mut self, holder: &PersonId, now: Moment) {
        let last_held = Arc::make_mut(&mut self.last_held);
        last_held.retain(|_, ended| now.at.duration_since(*ended) < LATELY);
        last_held.insert(holder.clone(), now.at);
    }

    /// Notes that the permit's crew has reported the line blocked. It may have ended already.
    pub(super) fn mark_blocked(&mut self, number: PermitNumber) {
        self.update(number, |permit| permit.is_blocked = true);
        for past in Arc::make_mut(&mut self.past) {
            if past.number == number {
                Arc::make_mut(past).ending = Ending::Blocked;
            }
        }
    }

    pub(super) fn keep_quiet(&mut self, quiet: Quiet, now: Moment) {
        self.quiet.retain(|earlier| earlier.runs_at(now));
        self.quiet.push(quiet);
    }
}
