//! Checks each speed that a site file gives.

use super::Check;
use crate::site::{Speed, SpeedKeys, SpeedUnit};

impl Check<'_> {
    /// `offset` is where the table begins.
    pub(super) fn needed_speed(&mut self, table: &impl SpeedKeys, offset: usize) {
        let unit = self.site.speeds_in.symbol();
        let message = format!("this has no speed. Add one in {unit}, such as `speed = 15`");
        self.require(self.site.speed_of(table).is_some(), offset, message);
        self.optional_speed(table);
    }

    pub(super) fn optional_speed(&mut self, table: &impl SpeedKeys) {
        let (figure, unit) = match table.speed_keys() {
            (None, None) => return,
            (Some(figure), None) => (figure, self.site.speeds_in),
            (None, Some(kmh)) => (kmh, SpeedUnit::Kmh),
            (Some(_), Some(kmh)) => {
                let message = format!(
                    "this has both `speed` and `speed_kmh`. Keep only `speed`, in {}",
                    self.site.speeds_in.symbol()
                );
                return self.report(kmh.span().start, message);
            }
        };
        let most = unit.show(Speed::MAX);
        let message = format!("write a speed of 1 to {most}, the most without train protection");
        self.require((1..=most.figure).contains(figure.get_ref()), figure.span().start, message);
    }
}
