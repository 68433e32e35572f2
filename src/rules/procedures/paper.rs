//! `PAPER`: a permit given on paper or by voice takes the same lock as any other.

use super::outline::Outline;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Arg, Change, Permit, Phase, Phrase, Purpose, RequestDraft, Sender, say};
use crate::site::{Kind, PersonId};

impl<'a> Decision<'a> {
    /// The unit may be out already, so a site that is closed, suspended or under the red card takes
    /// the record too.
    fn paper_permit(&self, holder: &PersonId, draft: &RequestDraft) -> Ruling<(Permit, &'a Kind)> {
        let person =
            self.railway.people.named(holder).ok_or_else(|| refusal(say::rules_changed()))?;
        let (mut permit, kind) = match self.outline(person, draft)? {
            Outline::Ready(permit, kind) => (permit, kind),
            Outline::Lacks(question) if self.site.section(&draft.to).is_some() => {
                return Err(refusal(say::paper_asks(question)));
            }
            Outline::Lacks(_) => return Err(refusal(say::paper_needs(say::from_place()))),
        };
        require(draft.from.is_some() || !self.doubts_slots_origin(&permit), || {
            say::paper_needs(say::from_place())
        })?;
        // What it holds may follow from them.
        let missing = self.missing_details(&permit, kind);
        require(missing.is_empty(), || say::paper_needs(Arg::run(missing)))?;
        permit.ties.paper = true;
        // It waits for nobody, so a unit that it joins must stand already, as for an offer.
        permit.phase = Phase::Offered;
        // Else one controller could end a crew's permit by recording another over it.
        permit
            .ties
            .replaces
            .take_if(|old| self.here().permit(*old).is_none_or(|old| !old.ties.paper));
        self.check_paper(&permit).map_err(|why| refusal(say::not_recorded(why)))?;
        self.require_room_on_record(&permit.request.unit)?;
        match self.which_unit(&permit) {
            Some(question) => Err(refusal(say::paper_asks(question))),
            None => Ok((permit, kind)),
        }
    }

    /// A paper permit is recorded out of turn and with no step, so nothing else checks that its unit
    /// has got to where the slot begins.
    fn doubts_slots_origin(&self, permit: &Permit) -> bool {
        let Some(slot) = permit.ties.slot.filter(|_| permit.ties.replaces.is_none()) else {
            return false;
        };
        let next = self.here().red_card().and_then(|day| day.next());
        permit.ties.contradicts.is_some() || next.is_none_or(|next| next.number != slot)
    }

    pub(super) fn vet_paper(&self, holder: &PersonId, draft: &RequestDraft) -> Ruling<Phrase> {
        let (permit, _) = self.paper_permit(holder, draft)?;
        let ahead = self.units_ahead(&permit);
        let others =
            self.contradiction(&permit).into_iter().chain(ahead.warnings).chain(ahead.cautions);
        let effect = say::would_record(holder, self.trip(&permit.request));
        Ok(say::verbatim(Arg::run([effect].into_iter().chain(others))))
    }

    pub(super) fn record_paper(
        &mut self,
        sender: Sender,
        holder: &PersonId,
        draft: &RequestDraft,
    ) -> Ruling {
        let (permit, kind) = self.paper_permit(holder, draft)?;
        let (number, terms) = (permit.number, self.terms(&permit, kind).map_err(refusal)?);
        self.list(permit.clone());
        self.emit(Change::Offered { permit: number, terms });
        let wagons = self.joined_group(&permit);
        self.hold(&permit, kind);
        self.issue(&permit.holder, Purpose::Holding { permit: number });
        self.expect_wagons(&permit, wagons);
        // Whoever gives the paper must say all that the permit's text would.
        let held = self.permit(number)?;
        let ahead = self.units_ahead(&held);
        let warnings = Arg::run([
            self.warnings_for(&held, &ahead),
            Arg::run(ahead.cautions.iter().chain(&ahead.notices).cloned()),
            self.contradiction(&held).into(),
        ]);
        self.tell(&sender.person.name, say::recorded(self.present_state(number), warnings, number));
        // Its holder may get no texts, and must hear of this from whoever gives the new paper.
        if let Some(old) = permit.ties.replaces {
            self.tell(&sender.person.name, self.present_state(old));
        }
        Ok(())
    }
}
