//! What a crew is told during a permit counts only when it is read back, with its figures.

use super::code::names_all;
use crate::rules::turn::{Ruling, Turn};
use crate::rules::{Change, Order, Permit, PermitNumber, Ticket, say};

impl Turn<'_> {
    /// Whether these are the figures that an order asks for.
    pub(super) fn answers(&self, permit: &Permit, order: Order, figures: &[u32]) -> bool {
        match order {
            Order::Restriction(number) => {
                figures.iter().copied().eq(self.speed_under(permit, number).map(u32::from))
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
        ticket: &Ticket,
        permit: PermitNumber,
        order: Order,
        figures: &[u32],
    ) -> Ruling {
        if !self.answers(&self.permit(permit)?, order, figures) {
            return Err(self.not_as_asked(ticket));
        }
        self.emit(Change::OrderReadBack { permit, ticket: ticket.id });
        self.note_answer(permit);
        if ticket.purpose.is_stand_of(permit)
            && !self.here().tickets.iter().any(|other| other.purpose.is_stand_of(permit))
        {
            self.emit(Change::Stands { permit });
        }
        let advice = match order {
            Order::Stand => Some(say::until_new_permit()),
            Order::Danger(_) => Some(say::until_controller_says()),
            Order::Restriction(_) | Order::StopReport => None,
        };
        self.tell(&ticket.person, say::order_read_back(permit, advice));
        Ok(())
    }
}
