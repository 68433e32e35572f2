//! `HANDOVER` to a relief driver. The giver surrenders and keeps the sections, standing. The
//! receiver is offered a new permit, whose read-back ends the old one in the same step.

use super::{code, offer, release, request, standing};
use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::texts::describe;
use crate::rules::{Change, Permit, Phase, Purpose, Reference, Sender, Stand, Ties, say};
use crate::site::PersonId;

pub fn hand_over(
    decision: &mut Decision,
    sender: Sender,
    reference: Reference,
    to: &PersonId,
) -> Ruling {
    let issued_code = match reference {
        Reference::Code(code) => {
            code::redeem(decision, sender, code, |p| matches!(p, Purpose::Holding { .. }))?
        }
        Reference::Permit(number) => return Err(offer::quote_the_code(decision, sender, number)),
    };
    let old = decision.permit(issued_code.purpose.permit().unwrap_or_default())?;
    let may_move =
        old.phase == Phase::Held && old.stand.as_ref().is_none_or(|s| *s == Stand::Surrendered);
    require(may_move, || say::nothing_to_hand_over(describe::summary(decision, &old)))?;
    require(to != old.holder, say::usage_handover)?;

    let receiver =
        decision.railway.people.named(to).ok_or_else(|| refusal(say::rules_changed()))?;
    let kind = decision.site.kind(&old.kind).ok_or_else(|| refusal(say::rules_changed()))?;
    let unfit = |why| refusal(say::cannot_take_over(to, why));
    request::check_role(decision.site, receiver, kind, true).map_err(unfit)?;
    let partners = old
        .ties
        .partners
        .iter()
        .copied()
        .filter(|&number| decision.here().permit(number).is_some())
        .collect();
    let new = Permit {
        number: request::next_number(decision),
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
    };
    standing::second_reporter(decision, &new, kind).map_err(unfit)?;
    let is_repeat =
        decision.here().permits.iter().any(|p| p.ties == new.ties && p.holder == new.holder);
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
        release::reopen_release(decision, old.number);
    }
    decision.tell_for_now(&old.holder, say::surrendered(old.number, to), old.number);
    Ok(())
}
