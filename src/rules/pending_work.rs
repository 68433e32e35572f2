//! What waits for whom, for those who look rather than ask. Nothing here changes anything.

use super::decision::Decision;
use super::{IssuedCode, Moment, Order, Permit, Phrase, Purpose, Question, Stand, State, Unit};
use crate::rules::checks::{speed_limit, steps};
use crate::rules::procedures::duty;
use crate::rules::texts::{permit_texts, prompt, return_texts, unit_texts};
use crate::rules::units::arrival;
use crate::site::{Location, PersonId, Railway, Site, Speed, Wording};

pub struct PendingWork<'a> {
    decision: Decision<'a>,
}

impl<'a> PendingWork<'a> {
    pub fn new(railway: &'a Railway, site: &'a Site, state: &'a State, now: Moment) -> Self {
        // No code is issued here, so no entropy is needed.
        Self { decision: Decision::new(railway, site, state, now, [0; 32]) }
    }

    /// Lists each answer that is expected of a person, oldest first, with the message that asks
    /// for it.
    pub fn expected_of(&self, person: &PersonId) -> Vec<(IssuedCode, Phrase)> {
        let mut expected = Vec::new();
        for issued_code in self.decision.here().live_codes(person) {
            if let Some(message) = prompt::for_code(&self.decision, issued_code) {
                expected.push((issued_code.clone(), message));
            }
        }
        expected
    }

    /// Lists the items that an issued code's answer must name.
    pub fn items(&self, issued_code: &IssuedCode) -> &[Wording] {
        let Some(number) = issued_code.purpose.permit() else { return &[] };
        let Some(permit) = self.decision.here().permit(number) else { return &[] };
        match issued_code.purpose {
            Purpose::Holding { .. } if permit.is_out() => &permit.terms.return_items,
            Purpose::Holding { .. } => &permit.terms.read_back_items,
            Purpose::Step { .. } => match &permit.asking {
                Some(question) => &question.items,
                None => &[],
            },
            Purpose::Order { order: Order::StopReport, .. } => match &permit.terms.stop_report {
                Some((_, items)) => items,
                None => &[],
            },
            _ => &[],
        }
    }

    /// Lists the steps that a request has still to pass, in order.
    pub fn steps_left(&self, permit: &Permit) -> Vec<Question> {
        if permit.reserves() {
            return Vec::new();
        }
        let Some(kind) = self.decision.site.kind(&permit.kind) else { return Vec::new() };
        let open = steps::open_questions(&self.decision, permit, kind);
        open.into_iter().map(|(question, _)| question).collect()
    }

    /// Returns the figure that an issued code's read-back must give.
    pub fn figure(&self, issued_code: &IssuedCode) -> Option<u32> {
        let Purpose::Order { permit, order: Order::Restriction(number) } = issued_code.purpose
        else {
            return None;
        };
        let permit = self.decision.here().permit(permit)?;
        let speed = speed_limit::speed_under(&self.decision, permit, number)?;
        Some(self.decision.site.show_speed(speed).figure)
    }

    /// Tells whether the permit's return should say where the unit stands.
    pub fn asks_for_place(&self, permit: &Permit) -> bool {
        return_texts::asks_for_place(permit)
    }

    /// Lists what the permit's texts say of other units, the gravest first.
    pub fn units_ahead(&self, permit: &Permit) -> Vec<Phrase> {
        let mut texts = Vec::new();
        if !permit.reserves() {
            texts.extend(permit_texts::contradiction(permit));
        }
        texts.extend(unit_texts::units_ahead(&self.decision, permit).gravest_first());
        texts
    }

    /// Returns where a unit is known to stand, or where it set out from if it is under way. The
    /// result is `None` if it is unplaced, or has stopped on its way and named no place.
    pub fn place_of<'u>(&'u self, unit: &'u Unit) -> Option<&'u Location> {
        let Some(permit) = self.decision.here().permits_of(&unit.name).last() else {
            return unit.location();
        };
        if let Some(Stand::Stopped { place, .. }) = &permit.stand {
            return self.decision.site.location(place);
        }
        if arrival::may_have_stopped_short(permit) || permit.ties.replaces.is_some() {
            return None;
        }
        unit.location()
    }

    pub fn on_duty(&self) -> Option<&PersonId> {
        duty::on_duty(&self.decision)
    }

    /// Returns the permit's speed limit. A request has none before its offer.
    pub fn speed(&self, permit: &Permit) -> Option<Speed> {
        if !permit.reserves() {
            return None;
        }
        Some(speed_limit::of_permit(&self.decision, permit))
    }
}
