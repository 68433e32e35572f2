//! `RELEASE`: freeing a line without its holder takes two people and a reason.

use super::timers::OFFER_LASTS;
use super::{alarm, code, ending, offer};
use crate::rules::decision::{Decision, Refusal, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{
    Action, Cause, Change, Ending, IssuedCode, Permit, PermitNumber, Phrase, Purpose, Quiet,
    Release, Sender, say,
};
use crate::site::PersonId;

pub fn vet_release(decision: &Decision, number: PermitNumber, reason: &str) -> Ruling<Phrase> {
    let permit = decision.permit(number)?;
    require(permit.is_out(), || say::cancel_instead(number))?;
    Ok(say::would_release(describe::summary(decision, &permit), reason))
}

pub fn propose_release(
    decision: &mut Decision,
    sender: Sender,
    number: PermitNumber,
    reason: String,
) -> Ruling {
    let by = sender.person.name.clone();
    decision.tell(&by, say::release_proposed(number));
    let relayed_by = sender.relayed_by.cloned();
    let release = Release { by, relayed_by, reason, lapses: decision.now.steady + OFFER_LASTS };
    decision.emit(Change::ReleaseProposed { permit: number, release });
    let permit = decision.permit(number)?;
    for person in decision.controllers() {
        if vet_seconder(decision, Sender::new(person, sender.trust), &permit).is_ok() {
            code::issue(decision, &person.name, Purpose::Second { permit: number });
        }
    }
    Ok(())
}

/// The second person has had no part in it. One controller who relays for two people is still one person.
fn vet_seconder(decision: &Decision, sender: Sender, permit: &Permit) -> Ruling<Release> {
    let Some(release) = &permit.release else {
        return Err(Refusal(describe::summary(decision, permit)));
    };
    let has_had_a_part = |name: &PersonId| {
        *name == permit.holder || *name == release.by || Some(name) == release.relayed_by.as_ref()
    };
    if has_had_a_part(&sender.person.name) || sender.relayed_by.is_some_and(has_had_a_part) {
        return Err(refusal(say::second_person(permit.number)));
    }
    Ok(release.clone())
}

/// Anyone listed may second, so a code is made for whoever comes forward.
pub fn seconders_code(
    decision: &mut Decision,
    sender: Sender,
    permit: &Permit,
) -> Ruling<IssuedCode> {
    vet_seconder(decision, sender, permit)?;
    let (name, purpose) = (&sender.person.name, Purpose::Second { permit: permit.number });
    if code::find_owed(decision, name, &purpose).is_none() {
        code::require_not_locked_out(decision, sender)?;
        code::issue(decision, name, purpose.clone());
    }
    code::find_owed(decision, name, &purpose)
        .ok_or_else(|| refusal(say::second_person(permit.number)))
}

pub fn second_release(decision: &mut Decision, sender: Sender, number: PermitNumber) -> Ruling {
    let permit = decision.permit(number)?;
    let Release { by: proposer, reason, .. } = &vet_seconder(decision, sender, &permit)?;
    let seconder = &sender.person.name;
    let why = say::released_by(proposer, seconder, reason);
    ending::end(decision, &permit, Ending::Released, Some(sender), Some(why));
    let wait = keep_quiet(decision, &permit);
    let text = say::alarm_released(number, &permit.holder, proposer, seconder, reason, wait);
    alarm::raise(decision, Cause::Released(number), text);
    Ok(())
}

/// The holder's `IN FORCE` may still be under way, so nothing is offered on the permit's track until
/// its "start by" has passed. The result says so, where there is such a wait.
fn keep_quiet(decision: &mut Decision, permit: &Permit) -> Option<Phrase> {
    // An offer that was revoked in a suspension has no recorded "start by".
    let until = permit.start_by.unwrap_or(offer::start_by(permit.since));
    if until.steady < decision.now.steady {
        return None;
    }
    let sections = [permit.sections.as_slice(), &permit.ties.keeps_clear].concat();
    decision.emit(Change::KeptQuiet { quiet: Quiet { sections, until } });
    Some(say::kept_quiet(decision.site.clock(until.at)))
}

/// News has come from the line. Whoever asked or agreed to release the permit did so without that
/// news, so their codes are void and the proposer is asked again.
pub fn reopen(decision: &mut Decision, number: PermitNumber) {
    let is_about_it = |asked: &IssuedCode| match asked.purpose {
        Purpose::Action { action: Action::Release(own, _) | Action::Account(own), .. } => {
            own == number
        }
        _ => false,
    };
    for asked in decision.issued_codes(is_about_it) {
        decision.spend(&asked);
    }
    let Some(permit) = decision.here().permit(number) else { return };
    let Some(Release { by: proposer, reason, .. }) = permit.release.clone() else { return };
    let permit = permit.clone();
    let why = say::news_since(describe::summary(decision, &permit));
    for asked in decision.issued_codes(|asked| asked.purpose == Purpose::Second { permit: number })
    {
        decision.tell(&asked.person, say::release_dropped(number, why.clone()));
    }
    drop_release(decision, number, why);
    let effect = say::would_release(describe::summary(decision, &permit), &reason);
    code::issue(
        decision,
        &proposer,
        Purpose::Action { action: Action::Release(number, reason), effect },
    );
}

/// A release takes for granted that the holder cannot be reached, and any text shows that they can.
pub fn reopen_for_sign_of_life(decision: &mut Decision, holder: &PersonId) {
    for permit in decision.permits(|permit| permit.holder == holder && permit.release.is_some()) {
        reopen(decision, permit.number);
    }
}

/// A holder's report is news about each permit that they have out.
pub fn reopen_for_report(decision: &mut Decision, holder: &PersonId) {
    for permit in decision.permits(|permit| permit.holder == holder && permit.is_out()) {
        reopen(decision, permit.number);
    }
}

pub fn drop_release(decision: &mut Decision, number: PermitNumber, why: Phrase) {
    let Some(Permit { release: Some(release), .. }) = decision.here().permit(number) else {
        return;
    };
    let proposer = release.by.clone();
    decision.emit(Change::ReleaseDropped { permit: number });
    decision.tell(&proposer, say::release_dropped(number, why));
}
