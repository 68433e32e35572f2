//! The searches that are run, and what each must come by.

mod made_up;
mod old_faults;
mod shipped;

use super::bounds::{Bounds, Oddity};
use super::cast::{Cast, Goal, Numbering, Part};
use super::landmark::Landmark;
use super::search::search;
use super::stage::Stage;
use crate::input::Source;
use crate::site::Site;

fn parsed(file: &str) -> Site {
    Site::parse(Source::new("site.toml", file)).unwrap()
}

fn bounds(trips: u8, new_numbers: u8, oddities: u8) -> Bounds {
    Bounds { trips, new_numbers, oddities }
}

/// Trains that each start at the first of their places, and may ask for any of them.
fn plying(trains: &[&[&str]]) -> Cast {
    let part = |places: &&[&str]| {
        Part::new(places[0], &places.iter().map(|place| Goal::to(place)).collect::<Vec<_>>())
    };
    Cast::of(trains.iter().map(part).collect())
}

fn all_but(left_out: &[Oddity]) -> Vec<Oddity> {
    Oddity::ALL.iter().copied().filter(|oddity| !left_out.contains(oddity)).collect()
}

/// The search must come by each of its oddities too.
fn prove(mut stage: Stage, reaches: &[Landmark]) {
    stage.bounds = stage.bounds.raised_by(crate::tests::model::search::extra());
    let proof = search(&stage).unwrap_or_else(|accident| panic!("{accident}"));
    let (site, trains) = (&stage.site().id, stage.cast.parts.len());
    println!("{site}, {trains} trains: {} states; {}", proof.states, stage.bounds);
    let wanted = stage.oddities.iter().copied().map(Landmark::Odd).chain(reaches.iter().copied());
    let missed: Vec<_> = wanted.filter(|landmark| !proof.landmarks.contains(landmark)).collect();
    assert!(missed.is_empty(), "never reached: {missed:?}");
}
