//! How the state of the line changes: its restrictions, its closure and its sensors.

use std::sync::Arc;

use crate::rules::{Action, Order, Purpose, Restriction, SensorState, SiteState};
use crate::safety::signals::Aspect;
use crate::site::Reading;

const MAX_FURTHER_CLOSURES: usize = 15;

impl SiteState {
    /// The restriction takes the place of one with the same number.
    pub(super) fn restrict(&mut self, restriction: Restriction) {
        if let Some(permit) = restriction.left_by {
            self.mark_blocked(permit);
        }
        self.lift(restriction.number);
        self.restrictions.push(restriction);
    }

    pub(super) fn drop_reminder(&mut self, number: u32) {
        for restriction in self.restrictions.iter_mut().filter(|it| it.number == number) {
            restriction.reminder = None;
        }
    }

    pub(super) fn lift(&mut self, number: u32) {
        self.restrictions.retain(|restriction| restriction.number != number);
        self.spend_codes_for(|purpose| match purpose {
            Purpose::Order { order, .. } => *order == Order::Restriction(number),
            _ => false,
        });
    }

    pub(super) fn close(&mut self, reason: String) {
        let is_known = self.closed.as_ref() == Some(&reason) || self.also_closed.contains(&reason);
        if self.closed.is_none() {
            self.closed = Some(reason);
        } else if !is_known {
            self.also_closed.truncate(MAX_FURTHER_CLOSURES - 1);
            self.also_closed.push(reason);
        }
        self.spend_codes_to_open();
    }

    pub(super) fn suspend(&mut self) {
        self.suspended = true;
        for permit in &mut self.permits {
            permit.unaccounted = true;
        }
        self.spend_codes_to_open();
    }

    pub(super) fn open(&mut self) {
        self.closed = None;
        self.also_closed.clear();
        self.suspended = false;
        self.spend_codes_to_open();
    }

    /// A code for `OPEN` is bound to the closure that it was asked for.
    fn spend_codes_to_open(&mut self) {
        self.spend_codes_to(|action| matches!(action, Action::Open));
    }

    pub(super) fn sense(&mut self, sensor: String, reading: Reading, aspect: Option<Aspect>) {
        let aspects = Arc::make_mut(&mut self.aspects);
        match aspect {
            Some(aspect) => aspects.insert(sensor.clone(), aspect),
            None => aspects.remove(&sensor),
        };
        // An override, and a code for one, are bound to the reading that they were asked for.
        self.spend_codes_to(|action| matches!(action, Action::Override(id, _) if *id == sensor));
        let state = Arc::make_mut(&mut self.sensors).entry(sensor).or_default();
        let blocking = match reading {
            Reading::Good => false,
            Reading::Bad => true,
            Reading::Unknown => state.blocking,
        };
        *state = SensorState { reading, blocking, overridden: false };
    }

    pub(super) fn override_sensor(&mut self, sensor: String) {
        Arc::make_mut(&mut self.sensors).entry(sensor).or_default().overridden = true;
    }
}
