//! The survey as a whole.

use std::collections::{BTreeMap, BTreeSet};

use super::Assessment;

#[derive(Debug, Clone, Copy)]
pub struct Tally {
    pub device: &'static str,
    pub crossings: usize,
    pub meet_now: usize,
    pub meet_cleared: usize,
}

/// Gives a tally for each warning device that the survey has, and one of all the crossings.
pub fn by_device(survey: &[Assessment]) -> (Vec<Tally>, Tally) {
    let tally = |device, crossings: Vec<&Assessment>| Tally {
        device,
        crossings: crossings.len(),
        meet_now: crossings.iter().filter(|crossing| crossing.meets_now).count(),
        meet_cleared: crossings.iter().filter(|crossing| crossing.meets_cleared).count(),
    };
    let devices: BTreeSet<_> = survey.iter().map(|crossing| crossing.device).collect();
    let with = |device| survey.iter().filter(|crossing| crossing.device == device).collect();
    let tallies = devices.into_iter().map(|device| tally(device.id(), with(device)));
    (tallies.collect(), tally("all", survey.iter().collect()))
}

/// Gives a sentence for each assumption that was made, with where it was made.
pub fn assumptions(survey: &[Assessment]) -> Vec<String> {
    let mut places = BTreeMap::<_, Vec<&str>>::new();
    for crossing in survey {
        for assumption in &crossing.assumptions {
            places.entry(assumption).or_default().push(&crossing.name);
        }
    }
    let roads = survey.iter().filter(|crossing| !crossing.vehicles.is_empty());
    let roads: Vec<_> = roads.map(|crossing| crossing.name.as_str()).collect();
    let mut sentences = Vec::new();
    for (assumption, names) in places {
        sentences.push(if names.len() == survey.len() {
            format!("{assumption}: every crossing.")
        } else if names == roads {
            format!("{assumption}: every road.")
        } else {
            format!("{assumption}: {}.", names.join(", "))
        });
    }

    let undercut = survey.iter().filter(|it| it.safe_speed_kmh < it.sight_speed_kmh);
    let undercut: Vec<_> = undercut.map(|crossing| crossing.name.as_str()).collect();
    if !undercut.is_empty() {
        sentences.push(format!(
            "Table C1 gives a lower safe speed than the sight rule, so the lower is taken: {}.",
            undercut.join(", ")
        ));
    }
    sentences
}
