//! What a permit is called, and what is said of its state.

use std::collections::BTreeMap;

use crate::rules::decision::Decision;
use crate::rules::procedures::standing;
use crate::rules::{
    Arg, Ending, IssuedCode, Past, Permit, PermitNumber, Phase, Phrase, Purpose, Request, say,
};
use crate::site::{Shown, Site, Verb};

/// Without the details that are shown only once.
pub fn trip(site: &Site, request: &Request) -> Arg {
    Arg::list([way_text(site, request).into()].into_iter().chain(detail_texts(
        site,
        &request.details,
        false,
    )))
}

pub fn trip_in_full(site: &Site, request: &Request) -> Arg {
    Arg::list([way_text(site, request).into()].into_iter().chain(detail_texts(
        site,
        &request.details,
        true,
    )))
}

fn way_text(site: &Site, Request { verb, unit, from, to, via, .. }: &Request) -> Phrase {
    match (verb, via) {
        (Verb::Cross, _) => say::road_crossing(unit, to),
        (Verb::Work, None) if from == to => say::work_at(unit, to),
        (Verb::Work, _) => say::work_between(unit, from, to),
        (Verb::Take, None) if from == to && site.section(to).is_some() => {
            say::trip_within(unit, to)
        }
        (Verb::Take, None) => say::trip(unit, from, to),
        (Verb::Take, Some(via)) => say::trip_via(unit, from, to, via),
    }
}

pub fn detail_texts(site: &Site, given: &BTreeMap<String, String>, in_full: bool) -> Vec<Arg> {
    let shown = site.details.iter().filter(|detail| {
        detail.shown() == Shown::Always || (in_full && detail.shown() == Shown::Once)
    });
    let worded = shown
        .filter_map(|d| Some(Arg::run([Arg::from(d.keyword.clone()), given.get(&*d.id)?.into()])));
    worded.collect()
}

/// A listed permit as anyone may hear of it.
pub fn summary(decision: &Decision, permit: &Permit) -> Phrase {
    let (number, holder, trip) =
        (permit.number, &permit.holder, trip(decision.site, &permit.request));
    let stand = permit.stand.as_ref().map(|stand| standing::stand_text(decision.site, stand));
    match permit.phase {
        Phase::Requested => say::is_requested(number, holder, trip, whose_turn(decision, permit)),
        Phase::Offered => say::is_offered(number, holder, trip),
        Phase::Held => {
            say::is_held(number, holder, decision.site.clock(permit.since.at), trip, stand)
        }
        Phase::Revoking => say::is_revoking(number, holder, trip, stand),
    }
}

pub fn whose_turn(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    let Some(question) = &permit.asking else {
        let is_awaited = |issued_code: &&IssuedCode| {
            permit.ties.partners.iter().any(|&partner| issued_code.purpose.is_stand_of(partner))
        };
        let awaited: Vec<_> = decision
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
        decision.here().issued_codes.iter().filter(|t| t.purpose == step).map(|t| &t.person);
    Some(say::waits_for(decision.site.title(&question.role), Arg::list(asked)))
}

/// What became of a permit, listed or not.
pub fn present_state(decision: &Decision, number: PermitNumber) -> Phrase {
    match (decision.here().permit(number), decision.here().past(number)) {
        (Some(permit), _) => summary(decision, permit),
        // "Line clear" is more than is known while its unit is unplaced.
        (None, Some(past))
            if past.ending == Ending::Clear && has_left_unplaced(decision, number) =>
        {
            say::ended_unplaced(number, decision.site.clock(past.ended.at))
        }
        (None, Some(past)) => ending_text(decision, past, None),
        (None, None) => say::refused(say::no_such_permit(number)),
    }
}

fn has_left_unplaced(decision: &Decision, number: PermitNumber) -> bool {
    decision.here().units.iter().any(|it| it.left_by == Some(number) && it.location().is_none())
}

/// The permits under which an ended one's unit is out now.
pub fn successors(decision: &Decision, past: &Past) -> Vec<Permit> {
    let Some((request, _)) = &past.ran else { return Vec::new() };
    decision.here().permits_of(&request.unit).cloned().collect()
}

pub fn ending_text(decision: &Decision, past: &Past, why: Option<Phrase>) -> Phrase {
    let (number, time) = (past.number, decision.site.clock(past.ended.at));
    match past.ending {
        Ending::Clear => say::ended_clear(number, time),
        Ending::Blocked => say::ended_blocked(number, time),
        Ending::Released => say::ended_released(number, time, why),
        Ending::Cancelled => say::cancelled(number, why),
        Ending::Refused => say::request_refused(number, why),
        Ending::Replaced => {
            let successor = successors(decision, past).pop();
            let named = successor.map(|new| say::replaced_by(new.number, new.holder));
            say::ended_replaced(number, time, why.or(named))
        }
        Ending::Lapsed => say::lapsed(number),
    }
}
