//! The measures that follow from a crossing's figures.

use std::fmt;

use super::assessment::When;
use super::survey::{Device, Kind, Surveyed};
use super::times::Vehicle;
use crate::site::Speed;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Advice {
    ClearVegetation,
    MendPlatforms,
    /// A footpath needs a device, or a pen that makes cyclists slow down.
    CheckPen,
    /// What today's sights allow, where clearing will allow more.
    SlowUntilCleared {
        speed: Speed,
    },
    /// Clearing is not enough. The vehicles in `late` cannot cross at line speed even then.
    Restrict {
        speed: Speed,
        late: Vec<Vehicle>,
    },
}

pub(super) fn of(crossing: &Surveyed) -> Vec<Advice> {
    let line_speed_kmh = crossing.line_speed_kmh;
    let required_m = crossing.required_sight_m(line_speed_kmh);
    let mut sights = crossing.approaches.iter().flat_map(|approach| approach.sights);
    let safe_speed = |when| Speed::from_kmh(crossing.safe_speed_kmh(when).into());
    let (speed_now, speed_cleared) = (safe_speed(When::Now), safe_speed(When::Cleared));
    let late = |when| -> Vec<_> {
        let is_late = |&vehicle: &Vehicle| !crossing.is_in_time(vehicle, when, line_speed_kmh);
        Vehicle::ALL.into_iter().filter(is_late).collect()
    };
    let clearing_allows_more = !crossing.is_safe(When::Now, line_speed_kmh)
        && (speed_now < speed_cleared
            || late(When::Now) != late(When::Cleared)
            || crossing.is_safe(When::Cleared, line_speed_kmh));
    // The survey trusts barriers on a road, and any device on a footpath.
    let rests_on_sight = matches!(
        (crossing.kind, crossing.device),
        (_, Device::None) | (Kind::Road, Device::Lights)
    );

    let mut advice = Vec::new();
    if clearing_allows_more || sights.any(|sight| sight.now_m < required_m.min(sight.cleared_m)) {
        advice.push(Advice::ClearVegetation);
    }
    if !crossing.platforms_ok {
        advice.push(Advice::MendPlatforms);
    }
    if rests_on_sight && crossing.kind == Kind::Footpath {
        advice.push(Advice::CheckPen);
    }
    if rests_on_sight && clearing_allows_more {
        advice.push(Advice::SlowUntilCleared { speed: speed_now });
    }
    if rests_on_sight && !crossing.is_safe(When::Cleared, line_speed_kmh) {
        advice.push(Advice::Restrict { speed: speed_cleared, late: late(When::Cleared) });
    }
    advice
}

impl Advice {
    pub fn id(&self) -> &'static str {
        match self {
            Self::ClearVegetation => "clear-vegetation",
            Self::MendPlatforms => "mend-platforms",
            Self::CheckPen => "check-pen",
            Self::SlowUntilCleared { .. } => "slow-until-cleared",
            Self::Restrict { .. } => "restrict",
        }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let trains = |speed: &Speed| match *speed {
            Speed::STOP => "stop trains before it".to_owned(),
            _ => format!("slow trains to {} km/h", speed.kmh()),
        };
        match self {
            Self::ClearVegetation => write!(f, "Clear the vegetation."),
            Self::MendPlatforms => write!(f, "Mend the waiting platforms."),
            Self::CheckPen => write!(f, "Fit a pen that slows cyclists, if there is none."),
            Self::SlowUntilCleared { speed } => {
                write!(f, "Until it is cleared, {}.", trains(speed))
            }
            Self::Restrict { speed, late } => {
                write!(f, "For good, {}", trains(speed))?;
                let names: Vec<_> = late.iter().map(Vehicle::to_string).collect();
                match late.len() {
                    0 => write!(f, "."),
                    count if count == Vehicle::ALL.len() => {
                        write!(f, ", or allow crossing only by the controller's leave.")
                    }
                    _ => write!(f, ", or bar {}.", names.join(" and ")),
                }
            }
        }
    }
}
