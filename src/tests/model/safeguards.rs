//! The search can fail. A safeguard is taken out by hiding from the rules the fact that it rests
//! on, so the product needs no switch for it. The events still go to the true state.

use std::sync::Arc;

use super::promise::Promise;
use super::scenarios::{maardu, olli_porvoo, turi};
use super::search::breach;
use crate::rules::{IssuedCode, Life, Phase, State};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Safeguard {
    OneHolderObstacle,
    QuietTime,
    WaitForStandingCrew,
    SpendingOfCodes,
    NoExpiry,
    Suspension,
    RenewalOfDeadCodes,
    /// `Gateway::hear` takes this one out.
    DistrustOfNumbers,
    /// `Gateway::crash` takes this one out.
    StoredCodes,
}

impl Safeguard {
    pub fn hidden_in(self, state: &State) -> State {
        let mut state = state.clone();
        for site in state.sites.values_mut() {
            let out = site.permits.iter_mut().filter(|permit| permit.is_out());
            match self {
                Self::OneHolderObstacle => out.for_each(|permit| permit.sections.clear()),
                Self::QuietTime => site.quiet.clear(),
                Self::WaitForStandingCrew => {
                    out.for_each(|permit| permit.stands = permit.stand.is_some())
                }
                Self::SpendingOfCodes => {
                    // As already chased, or each decision would remind of them anew.
                    let revived = |issued_code| IssuedCode {
                        life: Life::Live,
                        chased: u8::MAX,
                        ..issued_code
                    };
                    site.issued_codes.extend(
                        Arc::make_mut(&mut site.spent)
                            .drain(..)
                            .map(Arc::unwrap_or_clone)
                            .map(revived),
                    );
                }
                Self::NoExpiry => out.for_each(|permit| permit.phase = Phase::Offered),
                Self::Suspension => site.suspended = false,
                Self::RenewalOfDeadCodes => {
                    site.issued_codes.retain(|issued_code| issued_code.life != Life::Dead)
                }
                Self::DistrustOfNumbers | Self::StoredCodes => {}
            }
        }
        state
    }
}

#[test]
fn without_the_obstacle_two_crews_hold_the_line() {
    let exchange = breach(olli_porvoo::RIVALS, Safeguard::OneHolderObstacle, Promise::OneHolder);
    assert_eq!(exchange.matches("IN FORCE").count(), 2);
}

#[test]
fn without_the_quiet_time_a_released_crew_may_still_start() {
    let exchange = breach(olli_porvoo::RELEASE, Safeguard::QuietTime, Promise::OneHolder);
    assert!(exchange.contains("by forced release"));
}

#[test]
fn without_the_standing_crews_read_back_help_meets_a_moving_train() {
    let exchange = breach(maardu::ASSISTANCE, Safeguard::WaitForStandingCrew, Promise::OneHolder);
    assert!(exchange.contains("P1 DO NOT MOVE") && !exchange.contains("read-back is recorded"));
}

#[test]
fn without_the_standing_crews_read_back_a_train_meets_shunting() {
    for promise in [Promise::OneHolder, Promise::SharedKnowingly] {
        let exchange = breach(turi::STOP_SHUNTING, Safeguard::WaitForStandingCrew, promise);
        assert!(exchange.contains("TrainDriver1< P2 IN FORCE"));
    }
}

#[test]
fn without_the_spending_of_codes_an_old_read_back_accepts_a_new_offer() {
    let exchange =
        breach(olli_porvoo::RESTRICTION, Safeguard::SpendingOfCodes, Promise::ReadBackFirst);
    assert!(exchange.contains("offer WITHDRAWN"));
}

#[test]
fn without_the_spending_of_codes_an_answer_acts_twice() {
    breach(olli_porvoo::RESTRICTION, Safeguard::SpendingOfCodes, Promise::ActsOnce);
}

#[test]
fn each_other_promise_can_fail_too() {
    breach(olli_porvoo::RELEASE, Safeguard::NoExpiry, Promise::OnlyPeopleFree);
    breach(olli_porvoo::SUSPENSION, Safeguard::Suspension, Promise::SuspendedGrantsNothing);
    breach(olli_porvoo::WRONG_CODES, Safeguard::RenewalOfDeadCodes, Promise::CanBeCompleted);
    breach(olli_porvoo::RIVALS, Safeguard::DistrustOfNumbers, Promise::ForgeryIsHarmless);
    breach(olli_porvoo::RIVALS, Safeguard::StoredCodes, Promise::RestartChangesNothing);
}
