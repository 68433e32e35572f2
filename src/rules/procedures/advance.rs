//! Taking each request as far as it can go: to its next confirmation, to its offer, or to its end.
//! This runs after every input, so no other procedure needs to know what it may have unblocked.

use super::{code, ending, offer, setback, standing, waiting};
use crate::rules::checks::{encounter, kinds, obstacle, steps};
use crate::rules::decision::{Check, Decision};
use crate::rules::texts::{describe, permit_texts, unit_texts};
use crate::rules::{
    Arg, Change, Encounter, Permit, PermitNumber, Phase, Purpose, Question, Room, say,
};
use crate::site::{Person, PersonId, Step};

pub fn advance_requests(decision: &mut Decision) {
    // An offer just made may bring a unit into the way of an older request or offer. That can
    // happen once for each of them.
    for _ in 0..=decision.here().permits.len() {
        let pending = decision.here().permits.iter().filter(|permit| !permit.is_out());
        for number in pending.map(|permit| permit.number).collect::<Vec<_>>() {
            foresee(decision, number);
            advance(decision, number);
        }
        drop_obstructed(decision);
        let mut pending = decision.here().permits.iter().filter(|permit| !permit.is_out());
        if pending.all(|permit| first_unforeseen(decision, permit).is_none()) {
            return;
        }
    }
}

/// Finds a unit that a request may meet, and that those who answer for it have not been told of.
fn first_unforeseen(decision: &Decision, permit: &Permit) -> Option<Encounter> {
    let is_foreseen = |new: &Encounter| {
        let mut foreseen = permit.foreseen.iter();
        foreseen.any(|old| old.unit == new.unit && old.at == new.at && old.room >= new.room)
    };
    let mut encounters = encounter::ahead_of(decision, permit).into_iter();
    encounters.find(|new| new.room > Room::Enough && !is_foreseen(new))
}

/// A question dies with its facts: whoever has agreed without knowing of a unit is asked again.
fn foresee(decision: &mut Decision, number: PermitNumber) {
    let Some(permit) = decision.here().permit(number) else { return };
    let Some(unforeseen) = first_unforeseen(decision, permit) else { return };
    // Such a request is about to be refused.
    if obstacle::check(decision, permit).is_err() {
        return;
    }
    let permit = permit.clone();
    let was_put_to_someone =
        permit.reserves() || permit.asking.is_some() || !permit.confirmations.is_empty();
    if was_put_to_someone {
        setback::ask_controller_again(decision, &permit, unit_texts::encounter_text(&unforeseen));
    }
    let encounters = encounter::ahead_of(decision, &permit);
    decision.emit(Change::Foreseen { permit: number, encounters });
}

fn advance(decision: &mut Decision, number: PermitNumber) {
    let permit = match decision.here().permit(number) {
        Some(permit) if permit.phase == Phase::Requested => permit.clone(),
        _ => return,
    };
    if let Err(why) = take_next_step(decision, &permit) {
        waiting::note_refusal(decision, &permit);
        ending::refuse(decision, &permit, why);
    }
}

fn take_next_step(decision: &mut Decision, permit: &Permit) -> Check {
    let kind = kinds::of_listed(decision, permit)?;
    obstacle::check(decision, permit)?;
    let partners_stand_first = kind.shares.as_ref().is_some_and(|sharing| sharing.first);
    if partners_stand_first && standing::awaits_partners(decision, permit) {
        return Ok(());
    }
    if let Some((question, step)) = steps::next_question(decision, permit, kind) {
        return ask_for_confirmation(decision, permit, question, step);
    }
    if standing::awaits_partners(decision, permit) {
        return Ok(());
    }
    offer::make(decision, permit, kind)
}

/// Asks everyone who may take the step and has not been asked yet.
fn ask_for_confirmation(
    decision: &mut Decision,
    permit: &Permit,
    question: Question,
    step: &Step,
) -> Check {
    let is_able = |person: &&Person| steps::require_able(decision, person, permit, step).is_ok();
    let able: Vec<&Person> = decision.railway.people.iter().filter(is_able).collect();
    if able.is_empty() {
        return Err(say::nobody_to_confirm(decision.site.title(&step.role)));
    }
    let is_new = permit.asking.as_ref() != Some(&question);
    if is_new {
        decision.emit(Change::Asked { permit: permit.number, question });
    }
    let purpose = Purpose::Step { permit: permit.number };
    for asked in decision.issued_codes(|asked| asked.purpose == purpose) {
        if !able.iter().any(|person| person.name == asked.person) {
            decision.spend(&asked);
        }
    }
    for person in able {
        if code::find_owed(decision, &person.name, &purpose).is_none() {
            code::issue(decision, &person.name, purpose.clone());
        }
    }
    if is_new {
        tell_waiting(decision, &permit.holder, permit.number);
    }
    Ok(())
}

/// Tells someone that their request is listed, and whom it waits for.
pub fn tell_waiting(decision: &mut Decision, person: &PersonId, number: PermitNumber) {
    let Some(permit) = decision.here().permit(number) else { return };
    let mut remarks = Vec::new();
    if let Some((unit, place)) = &permit.ties.contradicts {
        remarks.push(say::contradicts_record(unit, place));
    }
    remarks.extend(permit_texts::readiness(decision.site, permit));
    remarks.extend(describe::whose_turn(decision, permit));
    let trip = describe::trip(decision.site, &permit.request);
    decision.tell_for_now(person, say::requested(number, trip, Arg::run(remarks)), number);
}

/// Ends each request and offer that something has come in the way of.
pub fn drop_obstructed(decision: &mut Decision) {
    for permit in decision.permits(|permit| !permit.is_out()) {
        if let Err(why) = obstacle::check(decision, &permit) {
            waiting::note_refusal(decision, &permit);
            ending::refuse(decision, &permit, why);
        }
    }
}
