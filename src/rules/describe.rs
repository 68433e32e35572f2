//! What a permit is called, and what is said of its state.

use std::collections::BTreeMap;

use super::decision::Decision;
use super::{
    Arg, Ending, IssuedCode, Past, Permit, PermitNumber, Phase, Phrase, Purpose, Request, say,
};
use crate::site::{Shown, Verb};

impl Decision<'_> {
    /// Without the details that are shown only once.
    pub fn trip(&self, request: &Request) -> Arg {
        Arg::list(
            [self.way(request).into()].into_iter().chain(self.details(&request.details, false)),
        )
    }

    pub fn trip_in_full(&self, request: &Request) -> Arg {
        Arg::list(
            [self.way(request).into()].into_iter().chain(self.details(&request.details, true)),
        )
    }

    fn way(&self, Request { verb, unit, from, to, via, .. }: &Request) -> Phrase {
        match (verb, via) {
            (Verb::Cross, _) => say::road_crossing(unit, to),
            (Verb::Work, None) if from == to => say::work_at(unit, to),
            (Verb::Work, _) => say::work_between(unit, from, to),
            (Verb::Take, None) if from == to && self.site.section(to).is_some() => {
                say::trip_within(unit, to)
            }
            (Verb::Take, None) => say::trip(unit, from, to),
            (Verb::Take, Some(via)) => say::trip_via(unit, from, to, via),
        }
    }

    pub fn details(&self, given: &BTreeMap<String, String>, in_full: bool) -> Vec<Arg> {
        let shown = self.site.details.iter().filter(|detail| {
            detail.shown() == Shown::Always || (in_full && detail.shown() == Shown::Once)
        });
        let worded = shown.filter_map(|d| {
            Some(Arg::run([Arg::from(d.keyword.clone()), given.get(&*d.id)?.into()]))
        });
        worded.collect()
    }

    /// A listed permit as anyone may hear of it.
    pub fn summary(&self, permit: &Permit) -> Phrase {
        let (number, holder, trip) = (permit.number, &permit.holder, self.trip(&permit.request));
        let stand = permit.stand.as_ref().map(|stand| self.stand_text(stand));
        match permit.phase {
            Phase::Requested => say::is_requested(number, holder, trip, self.whose_turn(permit)),
            Phase::Offered => say::is_offered(number, holder, trip),
            Phase::Held => {
                say::is_held(number, holder, self.site.clock(permit.since.at), trip, stand)
            }
            Phase::Revoking => say::is_revoking(number, holder, trip, stand),
        }
    }

    pub fn whose_turn(&self, permit: &Permit) -> Option<Phrase> {
        let Some(question) = &permit.asking else {
            let is_awaited = |issued_code: &&IssuedCode| {
                permit.ties.partners.iter().any(|&partner| issued_code.purpose.is_stand_of(partner))
            };
            let awaited: Vec<_> = self
                .here()
                .issued_codes
                .iter()
                .filter(is_awaited)
                .map(|issued_code| &issued_code.person)
                .collect();
            return (!awaited.is_empty()).then(|| say::waits_for_read_back(Arg::list(awaited)));
        };
        let step = Purpose::Step { permit: permit.number };
        let asked =
            self.here().issued_codes.iter().filter(|t| t.purpose == step).map(|t| &t.person);
        Some(say::waits_for(self.site.title(&question.role), Arg::list(asked)))
    }

    /// What became of a permit, listed or not.
    pub fn present_state(&self, number: PermitNumber) -> Phrase {
        match (self.here().permit(number), self.here().past(number)) {
            (Some(permit), _) => self.summary(permit),
            // "Line clear" is more than is known while its unit is unplaced.
            (None, Some(past))
                if past.ending == Ending::Clear && self.has_left_unplaced(number) =>
            {
                say::ended_unplaced(number, self.site.clock(past.ended.at))
            }
            (None, Some(past)) => self.ending(past, None),
            (None, None) => say::refused(say::no_such_permit(number)),
        }
    }

    fn has_left_unplaced(&self, number: PermitNumber) -> bool {
        self.here().units.iter().any(|it| it.left_by == Some(number) && it.location().is_none())
    }

    /// The permits under which an ended one's unit is out now.
    pub fn successors(&self, past: &Past) -> Vec<Permit> {
        let Some((request, _)) = &past.ran else { return Vec::new() };
        self.here().permits_of(&request.unit).cloned().collect()
    }

    pub fn ending(&self, past: &Past, why: Option<Phrase>) -> Phrase {
        let (number, time) = (past.number, self.site.clock(past.ended.at));
        match past.ending {
            Ending::Clear => say::ended_clear(number, time),
            Ending::Blocked => say::ended_blocked(number, time),
            Ending::Released => say::ended_released(number, time, why),
            Ending::Cancelled => say::cancelled(number, why),
            Ending::Refused => say::request_refused(number, why),
            Ending::Replaced => {
                let successor = self.successors(past).pop();
                let named = successor.map(|new| say::replaced_by(new.number, new.holder));
                say::ended_replaced(number, time, why.or(named))
            }
            Ending::Lapsed => say::lapsed(number),
        }
    }
}
