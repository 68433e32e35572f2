//! What a crew is told during a permit counts only when it is read back, with its figures.

use super::{code, timers};
use crate::rules::checks::speed_limit;
use crate::rules::decision::{Decision, Ruling};
use crate::rules::{Change, IssuedCode, Order, Permit, PermitNumber, say};

/// Tells whether these are the figures that an order asks for.
pub fn answers(decision: &Decision, permit: &Permit, order: Order, figures: &[u32]) -> bool {
    match order {
        Order::Restriction(number) => match speed_limit::speed_under(decision, permit, number) {
            Some(speed) => figures == [decision.site.show_speed(speed).figure],
            None => figures.is_empty(),
        },
        Order::Stand | Order::Danger(_) => figures.is_empty(),
        Order::StopReport => match &permit.terms.stop_report {
            Some((_, items)) => code::names_all(items, figures),
            None => false,
        },
    }
}

pub fn read_back_order(
    decision: &mut Decision,
    issued_code: &IssuedCode,
    permit: PermitNumber,
    order: Order,
    figures: &[u32],
) -> Ruling {
    if !answers(decision, &decision.permit(permit)?, order, figures) {
        return Err(code::not_as_asked(decision, issued_code));
    }
    decision.emit(Change::OrderReadBack { permit, issued_code: issued_code.id });
    timers::note_answer(decision, permit);
    // A unit counts as standing only once all of its crew have answered.
    let is_still_owed =
        decision.here().issued_codes.iter().any(|other| other.purpose.is_stand_of(permit));
    if issued_code.purpose.is_stand_of(permit) && !is_still_owed {
        decision.emit(Change::Stands { permit });
    }
    let advice = match order {
        Order::Stand => Some(say::until_new_permit()),
        Order::Danger(_) => Some(say::until_controller_says()),
        Order::Restriction(_) | Order::StopReport => None,
    };
    decision.tell(&issued_code.person, say::order_read_back(permit, advice));
    Ok(())
}
