//! Whole days at all three shipped sites, over the real core and store, with everything around
//! them failing. Time and chance are simulated, so a seed always gives the same journal.
//! The vehicles have true positions, of which the gateway knows only what forgetful crews say.
//!
//! `LINECLEAR_SIM_SEED` and `LINECLEAR_SIM_COMMANDS` choose the run. A shorter run is the beginning
//! of a longer one. The store is made in `TMPDIR`, or else in memory, and takes about 4 kB
//! a command.

mod answers;
mod audit;
mod bad_news;
mod beliefs;
mod cast;
mod controllers;
mod crews;
mod faults;
mod ground;
mod machine;
mod network;
mod reading;
mod record;
mod serving;
mod stage;
mod trips;
mod vehicle;
mod wishes;
mod world;

use faults::Fault;
use stage::HOUR;
use world::{Happening, OldFault, World};

const SEED: u64 = 1910;
/// A little more than a day.
const COMMANDS: u64 = 1_500;
/// From here on even the rare things must have happened, whatever the seed.
const LONG_RUN: u64 = 20_000;
const MOST_COMMANDS_A_PERMIT: u64 = 150;

const COMMON: &[&str] = &[
    "in: lost",
    "in: repeated",
    "in: delayed",
    "in: overtaken",
    "out: lost",
    "out: repeated",
    "out: delayed",
    "out: overtaken",
    "send failed",
    "link down",
    "death: when idle",
    "death: before the commit",
    "death: after the commit",
    "write failed",
    "restart with a permit believed",
    "clock stepped back",
    "clock stepped ahead",
    "sensor flapped",
    "mistyped",
    "answered late",
    "never answered",
    "forgery heard",
    "heard twice",
    "untrue text dropped",
    "event: Booked",
    "event: Restricted",
    "event: Lifted",
    "event: Revoked",
    "event: Closed",
    "event: Opened",
    "event: DayPublished",
    "event: Surrendered",
    "ended: Clear",
    "ended: Replaced",
    "ended: Released",
    "ran: Railcar",
    "ran: Trolley",
    "ran: Freight",
    "ran: Tamper",
    "ran: Train",
    "ran: Shunter",
    "never started",
    "renumbered",
    "answered FROM",
    "answered WAS or NEW",
    "answered AT",
    "given back with AT",
    "given back between places",
    "sent the old CLEAR",
    "unit unplaced",
    "let in beside a named unit",
    "in force: with WAS",
    "event: UnitDoubted",
    "controller placed a unit",
    "controller struck a unit",
    "bad news: distress",
    "bad news: STOPPED",
    "bad news: BLOCKED",
    "bad news: unreadable",
];

const RARE: &[&str] = &[
    "send failed for good",
    "IN FORCE came too late",
    "moved beside a standing unit",
    "in force: by handover",
    "in force: in a slot",
    "in force: on paper",
    "event: Accounted",
    "event: CodeKilled",
    "event: DutyChanged",
    "event: KeptQuiet",
    "event: Overridden",
    "ended: Blocked",
    "ended: Lapsed",
    "in force: with NEW",
    "in force: with JOIN",
    "copied a bare CLEAR",
    "controller refused an untrue place",
    "bad news: DANGER",
];

fn chosen(variable: &str) -> Option<u64> {
    let value = std::env::var(variable).ok()?;
    Some(value.parse().unwrap_or_else(|_| panic!("{variable} must be a whole number")))
}

#[test]
fn the_promises_hold_through_days_of_faults() {
    let seed = chosen("LINECLEAR_SIM_SEED").unwrap_or(SEED);
    let commands = chosen("LINECLEAR_SIM_COMMANDS").unwrap_or(COMMANDS);
    let mut world = World::new(seed);
    let hash = world.run(commands);
    println!("{}last hash {hash}", world.stage.summary());

    // A short run with another seed may well miss something.
    let is_long = commands >= LONG_RUN;
    if is_long || (seed, commands) == (SEED, COMMANDS) {
        for what in COMMON.iter().chain(RARE.iter().filter(|_| is_long)) {
            assert!(world.stage.count(what) > 0, "this never happened: {what}");
        }
        for site in cast::SITES {
            let believed = world.stage.count(&format!("believed at {}", site.id));
            assert!(believed >= commands / MOST_COMMANDS_A_PERMIT, "{believed} at {}", site.id);
        }
    }
}

#[test]
fn a_seed_gives_the_same_journal_every_time() {
    let play = |seed| {
        let mut world = World::new(seed);
        world.stage.after(HOUR..HOUR, Happening::Strikes(Fault::Dies));
        (world.run(150), world.stage.count("restart"))
    };
    let (hash, restarts) = play(1);
    assert!(restarts > 0, "a restart must be replayed too");
    assert_eq!(play(1).0, hash);
    assert_ne!(play(2).0, hash);
}

#[test]
#[should_panic(expected = "a train is sent into another")]
fn the_auditor_sees_a_collision_once_every_clear_is_taken_on_trust() {
    let mut world = World::new(SEED);
    world.old_fault = Some(OldFault::TrustsClear);
    world.run(COMMANDS);
}

#[test]
#[should_panic(expected = "bad news did not get through")]
fn the_auditor_sees_distress_that_reaches_nobody() {
    let mut world = World::new(SEED);
    world.old_fault = Some(OldFault::IgnoresDistress);
    world.run(COMMANDS);
}
