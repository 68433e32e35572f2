//! `CLOSE`, `OPEN` and suspension. None of them takes a section from its holder.

use super::{alarm, ending, revocation, status};
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{Arg, Cause, Change, Ending, PermitNumber, Phase, Phrase, Sender, say};

/// Warns each holder, and cancels every request and offer.
pub fn close(decision: &mut Decision, sender: Sender, reason: String) {
    let by = sender.person.name.clone();
    decision.emit(Change::Closed { reason: reason.clone(), by: by.clone() });
    for permit in decision.permits(|_| true) {
        if permit.is_out() {
            let text = say::closed_to_holder(&reason, permit.number);
            decision.post(&permit.holder, text, true, decision.as_it_stands(permit.number));
        } else {
            ending::end(decision, &permit, Ending::Cancelled, None, Some(say::is_closed(&reason)));
        }
    }
    decision.tell(&by, say::closed(status::listed_permits(decision)));
}

/// Suspends the site, because its record can no longer be trusted.
pub(super) fn suspend(decision: &mut Decision, why: &Phrase) {
    decision.emit(Change::Suspended { why: why.clone() });
    // An offer may in truth have been read back, so it is revoked like a held permit and stays
    // listed.
    for permit in decision.permits(|permit| permit.phase == Phase::Offered) {
        revocation::revoke(decision, &permit, say::is_suspended());
    }
    alarm::raise(decision, Cause::Suspended, say::alarm_suspended(why.clone()));
}

pub fn vet_account(decision: &Decision, number: PermitNumber) -> Ruling<Phrase> {
    let permit = decision.permit(number)?;
    require(permit.unaccounted, || say::already_accounted(number))?;
    Ok(say::would_account(describe::summary(decision, &permit)))
}

pub fn account(decision: &mut Decision, sender: Sender, permit: PermitNumber) {
    let by = sender.person.name.clone();
    decision.tell(&by, say::accounted(permit));
    decision.emit(Change::Accounted { permit, by });
}

/// A suspended site opens only once a controller has accounted for every permit.
pub fn vet_opening(decision: &Decision) -> Ruling<Phrase> {
    require(!decision.here().is_open(), say::already_open)?;
    let unaccounted = decision.permits(|permit| permit.unaccounted);
    if let Some(first) = unaccounted.first() {
        let summaries =
            Arg::run(unaccounted.iter().map(|permit| describe::summary(decision, permit)));
        return Err(refusal(say::unaccounted(summaries, first.number)));
    }
    let mut sentences = vec![say::would_open(&decision.site.name)];
    if let Some(reasons) = decision.here().closed_for() {
        sentences.push(say::is_closed(reasons));
    }
    Ok(say::verbatim(Arg::run(sentences)))
}

pub fn open(decision: &mut Decision, sender: Sender) {
    let by = sender.person.name.clone();
    decision.tell(&by, say::opened(&decision.site.name));
    decision.emit(Change::Opened { by });
    alarm::clear_alarms(decision, |cause| *cause == Cause::Suspended);
}
