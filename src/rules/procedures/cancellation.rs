//! `CANCEL`: a request or an offer is withdrawn. A permit that is out is given back or revoked instead.

use super::{action, code, ending};
use crate::rules::decision::{Decision, Ruling, require};
use crate::rules::{Action, Ending, Permit, PermitNumber, Purpose, Reference, Sender, say};

pub fn cancel(decision: &mut Decision, sender: Sender, reference: Reference) -> Ruling {
    let code = match reference {
        Reference::Code(code) => code,
        Reference::Permit(number) => {
            return action::carry_out(decision, sender, Action::Cancel(number));
        }
    };
    let issued_code = code::redeem(decision, sender, code, |purpose| {
        matches!(purpose, Purpose::Holding { .. } | Purpose::Action { .. })
    })?;
    match issued_code.purpose {
        Purpose::Holding { permit } => withdraw(decision, sender, permit),
        _ => {
            action::abandon(decision, &issued_code);
            Ok(())
        }
    }
}

pub fn vet_withdrawal(decision: &Decision, sender: Sender, number: PermitNumber) -> Ruling<Permit> {
    let permit = decision.permit(number)?;
    let is_own = permit.holder == sender.person.name;
    require(is_own || sender.person.controls(&decision.site.id), || say::not_yours(number))?;
    if is_own
        && permit.is_out()
        && let Some(issued_code) = code::holders_code(decision, number)
    {
        return Err(code::not_as_asked(decision, &issued_code));
    }
    require(!permit.is_out(), || say::revoke_instead(number))?;
    Ok(permit)
}

pub fn withdraw(decision: &mut Decision, sender: Sender, number: PermitNumber) -> Ruling {
    let permit = vet_withdrawal(decision, sender, number)?;
    let why = say::done_by(&sender.person.name);
    ending::end(decision, &permit, Ending::Cancelled, Some(sender), Some(why));
    Ok(())
}
