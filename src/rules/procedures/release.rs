//! `RELEASE`: freeing a line without its holder takes two people and a reason.

use super::offer::start_by;
use super::timers::OFFER_LASTS;
use super::{alarm, code, ending};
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
        if vet_seconder(decision, Sender { person, relayed_by: None, ..sender }, &permit).is_ok() {
            code::issue(decision, &person.name, Purpose::Second { permit: number });
        }
    }
    Ok(())
}

/// One controller who relays for two people is still one person.
fn vet_seconder(decision: &Decision, sender: Sender, permit: &Permit) -> Ruling<Release> {
    let release =
        permit.release.clone().ok_or_else(|| Refusal(describe::summary(decision, permit)))?;
    let barred = [Some(&permit.holder), Some(&release.by), release.relayed_by.as_ref()];
    let mut seconders = std::iter::once(&sender.person.name).chain(sender.relayed_by);
    require(!seconders.any(|name| barred.contains(&Some(name))), || {
        say::second_person(permit.number)
    })?;
    Ok(release)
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
    let release = vet_seconder(decision, sender, &permit)?;
    let names = (&release.by, &sender.person.name);
    ending::end(
        decision,
        &permit,
        Ending::Released,
        Some(sender),
        Some(say::released_by(names.0, names.1, &release.reason)),
    );

    // An offer that was revoked in a suspension has no recorded "start by".
    let until = permit.start_by.unwrap_or_else(|| start_by(permit.since));
    let wait = (until.steady >= decision.now.steady)
        .then(|| say::kept_quiet(decision.site.clock(until.at)));
    if wait.is_some() {
        decision.emit(Change::KeptQuiet {
            quiet: Quiet { sections: [permit.sections, permit.ties.keeps_clear].concat(), until },
        });
    }
    let text = say::alarm_released(number, &permit.holder, names.0, names.1, &release.reason, wait);
    alarm::raise(decision, Cause::Released(number), text);
    Ok(())
}

/// For news from the line. Whoever asked or agreed to release it did so without that
/// news, so their codes are void and the proposer is asked again.
pub fn reopen_release(decision: &mut Decision, number: PermitNumber) {
    let is_about_it = |issued_code: &&IssuedCode| matches!(issued_code.purpose, Purpose::Action { action: Action::Release(own, _) | Action::Account(own), .. } if own == number);
    for issued_code in
        decision.here().issued_codes.iter().filter(is_about_it).map(|t| t.id).collect::<Vec<_>>()
    {
        decision.emit(Change::CodeSpent { issued_code });
    }
    let Some(permit) = decision.here().permit(number).cloned() else { return };
    let Some(release) = &permit.release else { return };
    let why = say::news_since(describe::summary(decision, &permit));
    let second = Purpose::Second { permit: number };
    let asked =
        decision.here().issued_codes.iter().filter(|issued_code| issued_code.purpose == second);
    for person in asked.map(|issued_code| issued_code.person.clone()).collect::<Vec<_>>() {
        decision.tell(&person, say::release_dropped(number, why.clone()));
    }
    drop_release(decision, number, why);
    let effect = say::would_release(describe::summary(decision, &permit), &release.reason);
    code::issue(
        decision,
        &release.by,
        Purpose::Action { action: Action::Release(number, release.reason.clone()), effect },
    );
}

/// A release takes for granted that the holder cannot be reached.
pub fn reopen_release_of(decision: &mut Decision, holder: &PersonId) {
    for permit in decision.permits(|permit| permit.holder == holder && permit.release.is_some()) {
        reopen_release(decision, permit.number);
    }
}

pub fn drop_release(decision: &mut Decision, number: PermitNumber, why: Phrase) {
    if let Some(release) = decision.here().permit(number).and_then(|permit| permit.release.clone())
    {
        decision.emit(Change::ReleaseDropped { permit: number });
        decision.tell(&release.by, say::release_dropped(number, why));
    }
}
