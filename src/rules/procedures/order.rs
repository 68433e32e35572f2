//! What a crew is told during a permit counts only when it is read back, with its figures.

use super::code::names_all;
use crate::rules::decision::{Decision, Ruling};
use crate::rules::{Change, IssuedCode, Order, Permit, PermitNumber, say};
use crate::site::Speed;

impl Decision<'_> {
    /// Whether these are the figures that an order asks for.
    pub(super) fn answers(&self, permit: &Permit, order: Order, figures: &[u32]) -> bool {
        match order {
            Order::Restriction(number) => {
                figures.iter().copied().eq(self.speed_under(permit, number).map(Speed::kmh))
            }
            Order::Stand | Order::Danger(_) => figures.is_empty(),
            Order::StopReport => permit
                .terms
                .stop_report
                .as_ref()
                .is_some_and(|(_, items)| names_all(items, figures)),
        }
    }

    pub(super) fn read_back_order(
        &mut self,
        issued_code: &IssuedCode,
        permit: PermitNumber,
        order: Order,
        figures: &[u32],
    ) -> Ruling {
        if !self.answers(&self.permit(permit)?, order, figures) {
            return Err(self.not_as_asked(issued_code));
        }
        self.emit(Change::OrderReadBack { permit, issued_code: issued_code.id });
        self.note_answer(permit);
        if issued_code.purpose.is_stand_of(permit)
            && !self.here().issued_codes.iter().any(|other| other.purpose.is_stand_of(permit))
        {
            self.emit(Change::Stands { permit });
        }
        let advice = match order {
            Order::Stand => Some(say::until_new_permit()),
            Order::Danger(_) => Some(say::until_controller_says()),
            Order::Restriction(_) | Order::StopReport => None,
        };
        self.tell(&issued_code.person, say::order_read_back(permit, advice));
        Ok(())
    }
}
