//! The first promise, against crews that believe their texts and a network that loses, repeats,
//! delays and reorders them.

use std::collections::{BTreeMap, BTreeSet};

use jiff::SignedDuration;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::rehearsal::{Rehearsal, railway};
use crate::rules::{Change, Ending, Notice, Permit, PermitNumber, Trust};
use crate::site::PersonId;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1910), failure_persistence: None, ..Config::default() }
}

/// What people send unasked. `P#` becomes a listed permit's number.
const OLLI_PORVOO: &[(&str, &str)] = &[
    ("Driver1", "TAKE 1910 Hinthaara"),
    ("Driver2", "TAKE 1931 Olli"),
    ("WorkLeader1", "WORK Tka7 Porvoo"),
    ("Driver1", "CANCEL P#"),
    ("Driver1", "HANDOVER {code} Driver2"),
    ("Driver2", "STOPPED km 50"),
    ("Driver2", "CONFIRM P#"),
    ("Controller1", "BOOK Driver1 today 00:00 24:00"),
    ("Controller1", "BOOK Driver2 today 00:00 24:00"),
    ("Controller1", "REVOKE P# test"),
    ("Controller1", "RELEASE P# test"),
    ("Controller1", "RESEND P#"),
    ("Controller1", "RESTRICT test"),
    ("Controller1", "LIFT"),
];

const MAARDU: &[(&str, &str)] = &[
    ("Leader1", "TAKE 2001 Terminal TRACK 1"),
    ("Leader1", "TAKE 2001 area-1"),
    ("Leader1", "TAKE 2001 area-2"),
    ("Leader1", "STOPPED km 4 WAGONS 9"),
    ("Leader1", "HANDOVER {code} Leader3"),
    ("Leader2", "TAKE 2002 area-2"),
    ("Leader2", "TAKE 2002 area-1"),
    ("Leader2", "TAKE 2002 Terminal ASSIST"),
    ("DutyOfficer1", "REVOKE P# test"),
    ("DutyOfficer1", "RESEND P#"),
];

const LEADS_TO_AN_ANSWER: [&str; 6] =
    ["reply: ", "Reply: ", "done: ", "AT place): ", "where you stand: ", "Then send: "];

#[derive(Debug, Clone)]
enum Happening {
    Writes(Index, Index),
    /// The text's reader sends the answer that it spells out.
    Answers(Index),
    Arrives {
        which: Index,
        stays: bool,
    },
    Lost(Index),
    Minutes(i64),
}

fn happenings() -> impl Strategy<Value = Vec<Happening>> {
    let one = prop_oneof![
        8 => any::<(Index, Index)>().prop_map(|(words, permit)| Happening::Writes(words, permit)),
        12 => any::<Index>().prop_map(Happening::Answers),
        60 => (any::<Index>(), prop::bool::weighted(0.15)).prop_map(|(which, stays)| Happening::Arrives { which, stays }),
        1 => any::<Index>().prop_map(Happening::Lost),
        1 => (1..20_i64).prop_map(Happening::Minutes),
    ];
    prop::collection::vec(one, 400..900)
}

#[derive(Debug, Clone)]
enum UnderWay {
    In(String, String),
    /// With the permit as it stood when the text was written.
    Out(Notice, String, Option<Box<Permit>>),
}

struct World {
    line: Rehearsal,
    /// What crews say when they are asked for a place. The simulation has the true ones.
    home: String,
    network: Vec<UnderWay>,
    /// Who may answer, with which words, and the permit that they then cease to move under.
    unanswered: Vec<(String, String, Option<PermitNumber>)>,
    believed: BTreeMap<(PersonId, PermitNumber), Permit>,
    given_back: BTreeSet<(PersonId, PermitNumber)>,
    granted: BTreeSet<PermitNumber>,
}

impl World {
    fn happen(&mut self, happening: &Happening, words: &[(&str, &str)]) {
        match happening {
            Happening::Writes(which, permit) => {
                let (person, text) = which.get(words);
                let listed: Vec<_> = self.permits().map(|permit| permit.number).collect();
                let number = if listed.is_empty() { PermitNumber(1) } else { *permit.get(&listed) };
                // Whoever hands over stops first.
                if text.starts_with("HANDOVER") {
                    let held: Vec<_> =
                        self.permits().filter(|p| p.holder == *person).map(|p| p.number).collect();
                    held.into_iter().for_each(|number| self.give_up(person, number));
                }
                let text = self.line.memory.fill(person, text).replace("P#", &number.to_string());
                self.network.push(UnderWay::In(person.to_string(), text));
            }
            Happening::Answers(which) if !self.unanswered.is_empty() => {
                let (person, answer, permit) =
                    self.unanswered.remove(which.index(self.unanswered.len()));
                if let Some(permit) = permit {
                    self.give_up(&person, permit);
                }
                self.network.push(UnderWay::In(person, answer));
            }
            Happening::Arrives { which, stays } if !self.network.is_empty() => {
                let at = which.index(self.network.len());
                match if *stays { self.network[at].clone() } else { self.network.remove(at) } {
                    UnderWay::In(person, text) => {
                        self.line.say(&person, &text, Trust::Claimed, None)
                    }
                    UnderWay::Out(notice, text, permit) => {
                        self.read(&notice, &text, permit.as_deref())
                    }
                }
            }
            Happening::Lost(which) if !self.network.is_empty() => {
                drop(self.network.remove(which.index(self.network.len())))
            }
            Happening::Minutes(minutes) => self.line.wait(SignedDuration::from_mins(*minutes)),
            _ => {}
        }
        for (notice, text) in std::mem::take(&mut self.line.unclaimed) {
            let permit = self
                .permits()
                .find(|permit| Some(permit.number) == notice.valid_while.permit.map(|(n, _)| n));
            self.network.push(UnderWay::Out(notice, text, permit.cloned().map(Box::new)));
        }
    }

    fn give_up(&mut self, person: &str, permit: PermitNumber) {
        self.believed.remove(&(person.into(), permit));
        self.given_back.insert((person.into(), permit));
    }

    fn permits(&self) -> impl Iterator<Item = &Permit> {
        self.line.state.sites.values().flat_map(|site| &site.permits)
    }

    /// Crews keep the rules that are left to them: a permit given up is dead, and a late
    /// `IN FORCE` is no authority to start.
    fn read(&mut self, notice: &Notice, text: &str, permit: Option<&Permit>) {
        if let Some(permit) = permit.filter(|_| text.contains("IN FORCE")) {
            let belief = (notice.to.clone(), permit.number);
            if self.line.now.steady <= permit.start_by.unwrap().steady
                && !self.given_back.contains(&belief)
            {
                self.granted.insert(permit.number);
                self.believed.insert(belief, permit.clone());
            }
        }
        if text.contains("Send: FROM place") {
            self.unanswered.push((notice.to.to_string(), format!("FROM {}", self.home), None));
        }
        let spelled = LEADS_TO_AN_ANSWER.iter().find_map(|lead| text.split_once(lead));
        if let Some((_, answers)) = spelled {
            let answer = answers.split(" or ").next().unwrap().replace("place,", &self.home);
            let named = text
                .split([' ', ':'])
                .find_map(|word| word.strip_prefix('P')?.parse().ok())
                .map(PermitNumber);
            let replaced = permit.and_then(|permit| permit.ties.replaces);
            let gives_up = if answer.starts_with("BACK") || text.contains("DO NOT MOVE") {
                named
            } else {
                replaced
            };
            self.unanswered.push((notice.to.to_string(), answer, gives_up));
        }
    }

    /// Those who released a permit have seen to its crew, all but a start on a text under way.
    fn is_over(&self, permit: &Permit) -> bool {
        permit.start_by.unwrap().steady < self.line.now.steady
            && self.line.history.iter().any(|(event, _)| {
                matches!(event.change, Change::Ended { permit: number, ending: Ending::Released, .. } if number == permit.number)
            })
    }

    fn assert_one_holder(&self) {
        for ((one, _), first) in &self.believed {
            for ((other, _), second) in self.believed.iter().filter(|((other, _), _)| other != one)
            {
                let overlap = first.overlaps(second);
                assert!(
                    !overlap || self.is_over(first) || self.is_over(second),
                    "{one} and {other} both hold: {first:?} {second:?}"
                );
            }
        }
    }
}

/// Gives how many permits came into force, so that a test can tell that it tested something.
fn explore(site: &str, words: &[(&str, &str)]) -> usize {
    let granted = std::cell::Cell::new(0);
    let railway = railway(&[site]);
    let outcome = TestRunner::new(Config { max_shrink_iters: 300, ..seeded(100) }).run(
        &happenings(),
        |happenings| {
            let mut world = World {
                line: Rehearsal::new(railway.clone()),
                home: railway.sites[0].home.as_ref().unwrap().to_string(),
                network: vec![],
                unanswered: vec![],
                believed: BTreeMap::new(),
                given_back: BTreeSet::new(),
                granted: BTreeSet::new(),
            };
            for happening in &happenings {
                world.happen(happening, words);
                world.assert_one_holder();
            }
            world.line.assert_replays();
            granted.set(granted.get() + world.granted.len());
            Ok(())
        },
    );
    outcome.unwrap();
    granted.get()
}

#[test]
fn no_two_crews_ever_believe_that_they_hold_the_line() {
    let granted = explore("olli-porvoo", OLLI_PORVOO);
    assert!(granted > 150, "only {granted} permits came into force");
}

#[test]
fn nor_at_maardu_where_a_standing_unit_may_be_joined() {
    let granted = explore("maardu", MAARDU);
    assert!(granted > 150, "only {granted} permits came into force");
}
