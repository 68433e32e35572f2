//! `FAILED`: a level crossing whose warning device has failed, by a crew's word or a sensor's.

use super::{alarm, restriction};
use crate::rules::decision::Decision;
use crate::rules::{Arg, Cause, Restriction, Sender, say};
use crate::site::{PersonId, Site, Speed};

/// A crew's report stands beside a sensor's, since the sensor's goes with its next reading.
pub fn note_failure(decision: &mut Decision, sender: Sender, crossing: &str) {
    let name = &sender.person.name;
    let warning = crossing_warning(decision, name, crossing, true);
    decision.tell(name, say::failure_noted(say::warning(warning.reason.clone())));
    let is_reported =
        |known: &&Restriction| known.crossing == warning.crossing && known.sensor.is_none();
    let number = match decision.here().restrictions.iter().find(is_reported) {
        Some(known) => known.number,
        None => restriction::restrict(decision, warning),
    };
    alarm::raise(
        decision,
        Cause::Crossing(crossing.to_owned()),
        say::alarm_crossing(name, crossing, number),
    );
}

/// `is_known` is false where a sensor has only fallen silent.
pub fn crossing_warning(
    decision: &Decision,
    by: &PersonId,
    crossing: &str,
    is_known: bool,
) -> Restriction {
    let state = if is_known { say::has_failed() } else { say::may_have_failed() };
    let speed = speed_over(decision.site, crossing);
    let reason = match (
        speed.map(|speed| decision.site.show_speed(speed)),
        &decision.site.failed_crossing,
    ) {
        (None, _) => say::crossing_failed_stop(crossing, state),
        (Some(speed), Some(rule)) => {
            say::crossing_failed(speed, crossing, state, Arg::from(rule.get_ref().orders.clone()))
        }
        (Some(speed), None) => say::crossing_failed(speed, crossing, state, say::ready_to_stop()),
    };
    Restriction {
        reason,
        speed,
        crossing: Some(crossing.to_owned()),
        ..restriction::new_restriction(decision, by, "", false)
    }
}

/// Gives the lower of the site's rule and the survey's safe speed. With neither, trains stop, and the
/// result is `None`.
fn speed_over(site: &Site, crossing: &str) -> Option<Speed> {
    let named = site.crossings.iter().filter(|known| known.name == crossing);
    let surveyed = named.filter_map(|known| known.safe_speed);
    let surveyed = surveyed.map(|speed| site.speeds_in.round_down(speed));
    let by_rule = site.failed_crossing.iter().filter_map(|rule| site.speed_of(rule.get_ref()));
    surveyed.chain(by_rule).min().filter(|&speed| speed > Speed::STOP)
}
