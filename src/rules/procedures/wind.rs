//! `WIND`: in a strong wind, standing wagons need more shoes.

use super::{alarm, securing, sensing, shoe_norm};
use crate::rules::decision::{Decision, Ruling};
use crate::rules::{Arg, Cause, Change, Phrase, Sender, say};
use crate::site::securing::Securing;
use crate::site::{Reading, Watch};

/// The wind is strong if the controller or any sensor says so.
pub(super) fn is_strong(decision: &Decision, securing: &Securing) -> bool {
    decision.here().wind_ms > securing.strong_wind_ms
        || sensing::sensors_saying(decision, Watch::Wind, Reading::Bad).next().is_some()
}

/// Only a lower wind needs a code. The result is `None` where none is needed.
pub fn vet_wind(decision: &Decision, speed_ms: u32) -> Ruling<Option<Phrase>> {
    securing::site_securing(decision.site)?;
    if speed_ms < decision.here().wind_ms {
        return Ok(Some(say::would_lower_wind(speed_ms)));
    }
    Ok(None)
}

pub fn set_wind(decision: &mut Decision, sender: Sender, speed_ms: u32) {
    let name = &sender.person.name;
    decision.emit(Change::WindSet { speed_ms, by: name.clone() });
    let short_tracks = shoe_norm::short_tracks(decision);
    decision.tell(name, say::wind_set(speed_ms, Arg::run(short_tracks)));
    look_for_short_tracks(decision);
}

/// Raises the alarm if wagons have too few shoes while the wind is strong.
pub(super) fn look_for_short_tracks(decision: &mut Decision) {
    let Some(securing) = &decision.site.securing else { return };
    let short_tracks = shoe_norm::short_tracks(decision);
    if !short_tracks.is_empty() && is_strong(decision, securing) {
        alarm::raise(decision, Cause::Shoes, say::alarm_short(Arg::run(short_tracks)));
    }
}
