//! What waits for whom, for those who look rather than ask. Nothing here changes anything.

use super::decision::Decision;
use super::{IssuedCode, Moment, Order, Permit, Phrase, Purpose, Question, Stand, State, Unit};
use crate::rules::checks::speed_limit;
use crate::rules::procedures::{confirmation, duty};
use crate::rules::texts::prompt::asks_for_place;
use crate::rules::texts::{prompt, unit_texts};
use crate::rules::units::arrival;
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
            .filter_map(|issued_code| {
                Some((issued_code.clone(), prompt::for_code(&self.0, issued_code)?))
            })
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
            .flat_map(|kind| confirmation::open_questions(&self.0, permit, kind))
            .map(|(question, _)| question)
            .collect()
    }

    /// The figure that an issued code's read-back must give.
    pub fn figure(&self, issued_code: &IssuedCode) -> Option<Speed> {
        let Purpose::Order { permit, order: Order::Restriction(number) } = issued_code.purpose
        else {
            return None;
        };
        speed_limit::speed_under(&self.0, self.0.here().permit(permit)?, number)
    }

    /// Whether its return should say where the unit stands.
    pub fn asks_for_place(&self, permit: &Permit) -> bool {
        asks_for_place(permit)
    }

    /// What its texts say of other units, the gravest first.
    pub fn units_ahead(&self, permit: &Permit) -> Vec<Phrase> {
        let ahead = unit_texts::units_ahead(&self.0, permit);
        let doubt = prompt::contradiction(permit).filter(|_| !permit.reserves());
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
            _ if arrival::may_have_stopped_short(permit) || permit.ties.replaces.is_some() => None,
            _ => unit.location(),
        }
    }

    pub fn on_duty(&self) -> Option<&PersonId> {
        duty::on_duty(&self.0)
    }

    pub fn speed(&self, permit: &Permit) -> Option<Speed> {
        permit.reserves().then(|| speed_limit::of_permit(&self.0, permit))
    }
}
