//! `HANDOVER` to a relief driver. The giver surrenders and keeps the sections, standing. The
//! receiver is offered a new permit, whose read-back ends the old one in the same step.

use crate::rules::decision::{Decision, Ruling, refusal, require};
use crate::rules::{Change, Permit, Phase, Purpose, Reference, Sender, Stand, Ties, say};
use crate::site::PersonId;

impl Decision<'_> {
    pub(super) fn hand_over(
        &mut self,
        sender: Sender,
        reference: Reference,
        to: &PersonId,
    ) -> Ruling {
        let issued_code = match reference {
            Reference::Code(code) => {
                self.redeem(sender, code, |p| matches!(p, Purpose::Holding { .. }))?
            }
            Reference::Permit(number) => return Err(self.quote_the_code(sender, number)),
        };
        let old = self.permit(issued_code.purpose.permit().unwrap_or_default())?;
        let may_move =
            old.phase == Phase::Held && old.stand.as_ref().is_none_or(|s| *s == Stand::Surrendered);
        require(may_move, || say::nothing_to_hand_over(self.summary(&old)))?;
        require(to != old.holder, say::usage_handover)?;

        let receiver =
            self.railway.people.named(to).ok_or_else(|| refusal(say::rules_changed()))?;
        let kind = self.site.kind(&old.kind).ok_or_else(|| refusal(say::rules_changed()))?;
        let unfit = |why| refusal(say::cannot_take_over(to, why));
        self.check_role(receiver, kind, true).map_err(unfit)?;
        let partners = old
            .ties
            .partners
            .iter()
            .copied()
            .filter(|&number| self.here().permit(number).is_some())
            .collect();
        let new = Permit {
            number: self.next_number(),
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
        self.reporter(&new, kind).map_err(unfit)?;
        let is_repeat =
            self.here().permits.iter().any(|p| p.ties == new.ties && p.holder == new.holder);
        if !is_repeat {
            self.require_free(&new)?;
            self.emit(Change::Surrendered { permit: old.number, to: new.holder.clone() });
            self.tell_controllers(say::handing_over(
                &old.holder,
                old.number,
                &new.holder,
                new.number,
            ));
            self.list(new);
            self.reopen_release(old.number);
        }
        self.tell_for_now(&old.holder, say::surrendered(old.number, to), old.number);
        Ok(())
    }
}
