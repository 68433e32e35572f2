//! A question dies with its facts. When they change, confirmations fall, an offer is withdrawn, and
//! the steps are asked again.

use crate::rules::decision::Decision;
use crate::rules::{Change, Permit, Phase, Phrase, Purpose, Question, say};
use crate::site::{CONTROLLER, Invalidator, PersonId};

/// Lets all but the first `kept` confirmations fall, withdraws an offer, and tells everyone who waits on it.
pub fn set_back(decision: &mut Decision, permit: &Permit, kept: usize, why: Phrase) {
    let some_fall = kept < permit.confirmations.len();
    if permit.phase == Phase::Offered {
        decision.tell(&permit.holder, say::offer_withdrawn(permit.number, why.clone()));
    } else if some_fall {
        decision.tell(&permit.holder, say::set_back(permit.number, why.clone()));
    }
    if some_fall {
        for person in people_involved(decision, permit) {
            if person != permit.holder {
                decision.tell(&person, say::set_back(permit.number, why.clone()));
            }
        }
    }
    decision.emit(Change::SetBack { permit: permit.number, kept, why });
}

/// Sets a request back to before its controller's step.
pub fn ask_controller_again(decision: &mut Decision, permit: &Permit, why: Phrase) {
    let before = permit.confirmations.iter().take_while(|given| given.question.role != CONTROLLER);
    set_back(decision, permit, before.count(), why);
}

/// Whatever was confirmed or offered so far was so without this news.
pub fn start_requests_over(decision: &mut Decision, why: &Phrase) {
    for permit in decision.permits(|permit| !permit.is_out()) {
        set_back(decision, &permit, 0, why.clone());
    }
}

/// Lets each confirmation fall that rested on what has now changed, and those that followed it.
pub fn invalidate(decision: &mut Decision, invalidator: Invalidator, why: &Phrase) {
    for permit in decision.permits(|permit| !permit.is_out()) {
        let kind = decision.site.kind(&permit.kind);
        let falls = |question: &Question| match kind.and_then(|kind| kind.steps.get(question.step))
        {
            Some(step) => step.falls_on.contains(&invalidator),
            // The site file has lost the step, so nothing says that it stands.
            None => true,
        };
        let confirmed = permit.confirmations.iter().map(|given| &given.question);
        // A question that is still open was put without this news too.
        if let Some(kept) = confirmed.chain(&permit.asking).position(falls) {
            set_back(decision, &permit, kept, why.clone());
        }
    }
}

/// Lists those who have confirmed a request, and those who are being asked to.
pub fn people_involved(decision: &Decision, permit: &Permit) -> Vec<PersonId> {
    let step = Purpose::Step { permit: permit.number };
    let asked = decision.here().issued_codes.iter().filter(|asked| asked.purpose == step);
    let confirmers = permit.confirmations.iter().map(|given| &given.by);
    confirmers.chain(asked.map(|asked| &asked.person)).cloned().collect()
}
