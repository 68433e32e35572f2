//! How issued codes are spent, killed and counted against.

use std::sync::Arc;

use super::remember;
use crate::rules::{Action, IssuedCode, Life, Moment, Purpose, SiteState};
use crate::site::PersonId;

const MAX_SPENT_CODES: usize = 64;
const MAX_MISSES: usize = 16;

impl SiteState {
    pub(super) fn spend_code(&mut self, id: u64) {
        self.spend_where(|issued_code| issued_code.id == id);
    }

    /// Spends every code that was issued for such a purpose.
    pub(super) fn spend_codes_for(&mut self, is_such: impl Fn(&Purpose) -> bool) {
        self.spend_where(|issued_code| is_such(&issued_code.purpose));
    }

    /// Spends every code that would carry out such an action.
    pub(super) fn spend_codes_to(&mut self, is_such: impl Fn(&Action) -> bool) {
        self.spend_codes_for(|purpose| match purpose {
            Purpose::Action { action, .. } => is_such(action),
            _ => false,
        });
    }

    fn spend_where(&mut self, is_spent: impl Fn(&IssuedCode) -> bool) {
        for mut issued_code in self.issued_codes.extract_if(.., |it| is_spent(it)) {
            issued_code.life = Life::Spent;
            remember(Arc::make_mut(&mut self.spent), issued_code, MAX_SPENT_CODES);
        }
    }

    pub(super) fn kill_code(&mut self, id: u64) {
        for issued_code in &mut self.issued_codes {
            if issued_code.id == id {
                issued_code.life = Life::Dead;
            }
        }
    }

    pub(super) fn count_chase(&mut self, id: u64) {
        for issued_code in &mut self.issued_codes {
            if issued_code.id == id {
                issued_code.chased = issued_code.chased.saturating_add(1);
            }
        }
    }

    /// A wrong code counts against its sender, and against each code that it may have been meant
    /// for.
    pub(super) fn count_wrong_code(&mut self, person: PersonId, struck: &[u64], now: Moment) {
        for issued_code in &mut self.issued_codes {
            if struck.contains(&issued_code.id) {
                issued_code.strikes = issued_code.strikes.saturating_add(1);
            }
        }
        remember(self.misses.entry(person).or_default(), now.steady, MAX_MISSES);
    }
}
