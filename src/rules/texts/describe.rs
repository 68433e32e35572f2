//! What a permit is called, and what is said of its state.

use std::collections::BTreeMap;

use super::stand_texts;
use crate::rules::decision::Decision;
use crate::rules::units::lookup;
use crate::rules::{
    Arg, Ending, Past, Permit, PermitNumber, Phase, Phrase, Purpose, Request, Unit, say,
};
use crate::site::{PersonId, Shown, Site, Verb};

/// Names a request's trip, without the details that are shown only once.
pub fn trip(site: &Site, request: &Request) -> Arg {
    trip_with(site, request, detail_texts(site, &request.details, false))
}

pub fn trip_in_full(site: &Site, request: &Request) -> Arg {
    trip_with(site, request, detail_texts(site, &request.details, true))
}

fn trip_with(site: &Site, request: &Request, details: Vec<Arg>) -> Arg {
    Arg::list([way_text(site, request).into()].into_iter().chain(details))
}

fn way_text(site: &Site, request: &Request) -> Phrase {
    let Request { verb, unit, from, to, via, stretch, .. } = request;
    if let Some(stretch) = stretch {
        return say::work_between(
            unit,
            site.write_mark(&stretch.from),
            site.write_mark(&stretch.to),
        );
    }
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

/// Puts each given detail that may be shown after its keyword, in the site's order.
pub fn detail_texts(site: &Site, given: &BTreeMap<String, String>, in_full: bool) -> Vec<Arg> {
    let mut texts = Vec::new();
    for detail in &site.details {
        let is_shown = match detail.shown() {
            Shown::Always => true,
            Shown::Once => in_full,
            Shown::Never => false,
        };
        if is_shown && let Some(value) = given.get(&*detail.id) {
            texts.push(Arg::run([Arg::from(detail.keyword.clone()), value.into()]));
        }
    }
    texts
}

/// Describes a listed permit as anyone may hear of it.
pub fn summary(decision: &Decision, permit: &Permit) -> Phrase {
    let (site, number, holder) = (decision.site, permit.number, &permit.holder);
    let trip = trip(site, &permit.request);
    let stand = permit.stand.as_ref().map(|stand| stand_texts::stand_text(site, stand));
    match permit.phase {
        Phase::Requested => say::is_requested(number, holder, trip, whose_turn(decision, permit)),
        Phase::Offered => say::is_offered(number, holder, trip),
        Phase::Held => say::is_held(number, holder, site.clock(permit.since.at), trip, stand),
        Phase::Revoking => say::is_revoking(number, holder, trip, stand),
    }
}

/// Says whom a request waits for: those who must confirm a step, or else the crews that have yet to
/// read back "do not move".
pub fn whose_turn(decision: &Decision, permit: &Permit) -> Option<Phrase> {
    if let Some(question) = &permit.asking {
        let step = Purpose::Step { permit: permit.number };
        let asked = people_asked(decision, |purpose| *purpose == step);
        return Some(say::waits_for(decision.site.title(&question.role), Arg::list(asked)));
    }
    let awaited = people_asked(decision, |purpose| {
        permit.ties.partners.iter().any(|&partner| purpose.is_stand_of(partner))
    });
    if awaited.is_empty() {
        return None;
    }
    Some(say::waits_for_read_back(Arg::list(awaited)))
}

fn people_asked<'d>(
    decision: &'d Decision,
    is_meant: impl Fn(&Purpose) -> bool,
) -> Vec<&'d PersonId> {
    let codes = decision.here().issued_codes.iter();
    codes.filter(|issued| is_meant(&issued.purpose)).map(|issued| &issued.person).collect()
}

/// Says what became of a permit, listed or not.
pub fn present_state(decision: &Decision, number: PermitNumber) -> Phrase {
    let here = decision.here();
    if let Some(permit) = here.permit(number) {
        return summary(decision, permit);
    }
    let Some(past) = here.past(number) else { return say::refused(say::no_such_permit(number)) };
    if past.ending == Ending::Clear
        && lookup::unit_left_by(decision, number).is_some_and(Unit::is_unplaced)
    {
        return ended_unplaced(decision.site, past);
    }
    ending_text(decision, past, None)
}

/// "Line clear" is more than is known while a permit's unit is unplaced, so this leaves it out.
pub(super) fn ended_unplaced(site: &Site, past: &Past) -> Phrase {
    say::ended_unplaced(past.number, site.clock(past.ended.at))
}

/// Lists the permits under which an ended one's unit is out now.
pub fn successors(decision: &Decision, past: &Past) -> Vec<Permit> {
    let Some((request, _)) = &past.ran else { return Vec::new() };
    decision.here().permits_of(&request.unit).cloned().collect()
}

/// Says how a permit ended, and nothing of where its unit is.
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
            let replaced_by = successor.map(|new| say::replaced_by(new.number, new.holder));
            say::ended_replaced(number, time, why.or(replaced_by))
        }
        Ending::Lapsed => say::lapsed(number),
    }
}
