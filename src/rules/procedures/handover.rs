//! `HANDOVER` to a relief driver. The giver surrenders and keeps the sections, standing. The
//! receiver is offered a new permit, whose read-back ends the old one in the same step.

use super::{code, release, request, standing};
use crate::rules::checks::kinds;
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{Change, Permit, Phase, Reference, Sender, Stand, Ties, say};
use crate::site::{Person, PersonId};

pub fn hand_over(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    to: &PersonId,
) -> Ruling {
    let code = code::require_quoted(decision, sender, reference)?;
    let old = code::redeem_for_permit(decision, sender, code)?;
    let may_move = old.phase == Phase::Held && matches!(old.stand, None | Some(Stand::Surrendered));
    require(may_move, || say::nothing_to_hand_over(describe::summary(decision, &old)))?;
    require(to != old.holder, say::usage_handover)?;

    let (Some(receiver), Some(kind)) =
        (decision.railway.people.named(to), decision.site.kind(&old.kind))
    else {
        return Err(refusal(say::rules_changed()));
    };
    let new = relief_permit(decision, &old, receiver);
    let unfit = |why| refusal(say::cannot_take_over(to, why));
    kinds::check_role(decision.site, receiver, kind, true).map_err(unfit)?;
    standing::second_reporter(decision, &new, kind).map_err(unfit)?;

    let mut listed = decision.here().permits.iter();
    let is_repeat = listed.any(|listed| listed.ties == new.ties && listed.holder == new.holder);
    if !is_repeat {
        request::require_free(decision, &new)?;
        decision.emit(Change::Surrendered { permit: old.number, to: new.holder.clone() });
        decision.tell_controllers(say::handing_over(
            &old.holder,
            old.number,
            &new.holder,
            new.number,
        ));
        request::list(decision, new);
        release::reopen(decision, old.number);
    }
    decision.tell_for_now(&old.holder, say::surrendered(old.number, to), old.number);
    Ok(())
}

/// The receiver gets the same trip on the same track. What was settled at its start is not asked again.
fn relief_permit(decision: &Decision, old: &Permit, receiver: &Person) -> Permit {
    let mut partners = old.ties.partners.clone();
    partners.retain(|&number| decision.here().permit(number).is_some());
    Permit {
        number: decision.next_permit_number(),
        kind: old.kind.clone(),
        holder: receiver.name.clone(),
        request: old.request.clone(),
        sections: old.sections.clone(),
        ties: Ties {
            replaces: Some(old.number),
            relief: true,
            paper: false,
            partners,
            earliest: None,
            was: None,
            contradicts: None,
            namesakes: Vec::new(),
            ..old.ties.clone()
        },
        ..Permit::default()
    }
}
