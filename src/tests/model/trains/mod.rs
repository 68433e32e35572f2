//! The search of [`crate::prove`], with casts that are chosen to try the rules themselves. Every
//! text arrives at once, since the search beside this one tries every other network.
//!
//! A story ends as the last trip that its bounds allow comes into force. From every state on the
//! way, words must lead out. `LINECLEAR_MODEL_EXTRA` allows so many more trips and oddities.

mod made_up;
mod old_faults;
mod shipped;

use crate::input::Source;
use crate::prove::bounds::{Bounds, Oddity};
use crate::prove::cast::{Cast, Goal, Numbering};
use crate::prove::landmark::Landmark;
use crate::prove::search::search;
use crate::prove::stage::Stage;
use crate::site::{Site, Verb};

impl Cast {
    /// Makes trains that each start at a place or in a section, and have their own goals.
    fn of(trains: &[(&str, &[Goal])]) -> Self {
        Self {
            openings: vec![trains.iter().map(|(starts, _)| starts.to_string()).collect()],
            goals: trains.iter().map(|(_, goals)| goals.to_vec()).collect(),
            ..Self::default()
        }
    }

    /// Makes trains that may ask for every place.
    fn roaming(site: &Site, starts: &[&str]) -> Self {
        let goals: Vec<_> = site.places.iter().map(|place| Goal::to(&place.name)).collect();
        Self::of(&starts.iter().map(|start| (*start, goals.as_slice())).collect::<Vec<_>>())
    }
}

impl Goal {
    fn to(place: &str) -> Self {
        Self { to: place.into(), ends: place.into(), ..Self::default() }
    }

    fn work_to(place: &str) -> Self {
        Self { verb: Verb::Work, ..Self::to(place) }
    }

    fn with(self, details: &str) -> Self {
        Self { details: details.into(), ..self }
    }
}

fn parsed(file: &str) -> Site {
    Site::parse(Source::new("site.toml", file)).unwrap()
}

fn bounds(trips: u8, new_numbers: u8, oddities: u8) -> Bounds {
    Bounds { trips, new_numbers, oddities }
}

/// Trains that each start at the first of their places, and may ask for any of them.
fn plying(trains: &[&[&str]]) -> Cast {
    let goals = |places: &&[&str]| places.iter().map(|place| Goal::to(place)).collect();
    Cast {
        openings: vec![trains.iter().map(|places| places[0].to_owned()).collect()],
        goals: trains.iter().map(goals).collect(),
        ..Cast::default()
    }
}

fn all_but(left_out: &[Oddity]) -> Vec<Oddity> {
    Oddity::ALL.iter().copied().filter(|oddity| !left_out.contains(oddity)).collect()
}

/// The search must reach its end, and come by each of its oddities too.
fn prove(mut stage: Stage, reaches: &[Landmark]) {
    stage.bounds.trips += super::search::extra();
    stage.bounds.oddities += super::search::extra();
    let proof = search(&stage, |_| true).unwrap_or_else(|accident| panic!("{accident}"));
    let (site, trains) = (&stage.site().id, stage.cast.goals.len());
    println!("{site}, {trains} trains: {} states; {:?}", proof.states, stage.bounds);
    assert_eq!((proof.cut_after, proof.snags.first()), (None, None));
    let wanted = stage.oddities.iter().copied().map(Landmark::Odd).chain(reaches.iter().copied());
    let missed: Vec<_> = wanted.filter(|landmark| !proof.landmarks.contains(landmark)).collect();
    assert!(missed.is_empty(), "never reached: {missed:?}");
}
