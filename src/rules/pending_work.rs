//! What waits for whom, for those who look rather than ask. Nothing here changes anything.

use super::decision::Decision;
use super::prompt::asks_for_place;
use super::{IssuedCode, Moment, Order, Permit, Phrase, Purpose, Question, Stand, State, Unit};
use crate::site::{Location, PersonId, Railway, Site, Speed, Wording};

pub struct PendingWork<'a>(Decision<'a>);

impl<'a> PendingWork<'a> {
    pub fn new(railway: &'a Railway, site: &'a Site, state: &'a State, now: Moment) -> Self {
        Self(Decision::new(railway, site, state, now, [0; 32]))
    }

    /// Each answer that is expected of a person, oldest first, with the message that asks for it.
    pub fn expected_of(&self, person: &PersonId) -> Vec<(IssuedCode, Phrase)> {
        let issued_codes = self.0.here().live_codes(person);
        issued_codes
            .filter_map(|issued_code| Some((issued_code.clone(), self.0.prompt(issued_code)?)))
            .collect()
    }

    /// The items that an issued code's answer must name.
    pub fn items(&self, issued_code: &IssuedCode) -> &[Wording] {
        match (
            &issued_code.purpose,
            issued_code.purpose.permit().and_then(|number| self.0.here().permit(number)),
        ) {
            (Purpose::Holding { .. }, Some(permit)) if permit.is_out() => {
                &permit.terms.return_items
            }
            (Purpose::Holding { .. }, Some(permit)) => &permit.terms.read_back_items,
            (Purpose::Step { .. }, Some(Permit { asking: Some(question), .. })) => &question.items,
            (Purpose::Order { order: Order::StopReport, .. }, Some(permit)) => {
                permit.terms.stop_report.as_ref().map_or(&[], |(_, items)| items)
            }
            _ => &[],
        }
    }

    /// The steps that a request has still to pass, in order.
    pub fn steps_left(&self, permit: &Permit) -> Vec<Question> {
        let kind = self.0.site.kind(&permit.kind).filter(|_| !permit.reserves());
        kind.into_iter()
            .flat_map(|kind| self.0.open_questions(permit, kind))
            .map(|(question, _)| question)
            .collect()
    }

    /// The figure that an issued code's read-back must give.
    pub fn figure(&self, issued_code: &IssuedCode) -> Option<Speed> {
        let Purpose::Order { permit, order: Order::Restriction(number) } = issued_code.purpose
        else {
            return None;
        };
        self.0.speed_under(self.0.here().permit(permit)?, number)
    }

    /// Whether its return should say where the unit stands.
    pub fn asks_for_place(&self, permit: &Permit) -> bool {
        asks_for_place(permit)
    }

    /// What its texts say of other units, the gravest first.
    pub fn units_ahead(&self, permit: &Permit) -> Vec<Phrase> {
        let ahead = self.0.units_ahead(permit);
        let doubt = self.0.contradiction(permit).filter(|_| !permit.reserves());
        [doubt.into_iter().collect(), ahead.warnings, ahead.cautions, ahead.notices].concat()
    }

    /// Where a unit is known to stand: `None` if it is unplaced, or has stopped on its way and
    /// named no place. For a unit under way it is where it set out from.
    pub fn place_of<'u>(&'u self, unit: &'u Unit) -> Option<&'u Location> {
        let Some(permit) = self.0.here().permits_of(&unit.name).last() else {
            return unit.location();
        };
        match &permit.stand {
            Some(Stand::Stopped { place, .. }) => self.0.site.location(place),
            _ if self.0.may_have_stopped_short(permit) || permit.ties.replaces.is_some() => None,
            _ => unit.location(),
        }
    }

    pub fn on_duty(&self) -> Option<&PersonId> {
        self.0.on_duty()
    }

    pub fn speed(&self, permit: &Permit) -> Option<Speed> {
        permit.reserves().then(|| self.0.speed(permit))
    }
}
