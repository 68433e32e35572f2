//! What all parts of the simulation share: true time, chance, what is to happen, and what has.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Write;
use std::ops::Range;

use jiff::{SignedDuration, Timestamp};

use super::world::Happening;

pub const MINUTE: i64 = 60;
pub const HOUR: i64 = 60 * MINUTE;
const LINES_KEPT: usize = 2_000;
const BEGINNING: Timestamp = Timestamp::constant(1_797_832_800, 0);

pub struct Stage {
    /// True time, which the gateway's clock may not show.
    pub now: Timestamp,
    pub dice: fastrand::Rng,
    pub commands: u64,
    seed: u64,
    serial: u64,
    agenda: BTreeMap<(Timestamp, u64), Happening>,
    tally: BTreeMap<String, u64>,
    last_lines: VecDeque<(Timestamp, String)>,
}

impl Stage {
    pub fn new(seed: u64) -> Self {
        Self {
            now: BEGINNING,
            dice: fastrand::Rng::with_seed(seed),
            commands: 0,
            seed,
            serial: 0,
            agenda: BTreeMap::new(),
            tally: BTreeMap::new(),
            last_lines: VecDeque::new(),
        }
    }

    pub fn elapsed(&self) -> SignedDuration {
        self.now.duration_since(BEGINNING)
    }

    pub fn percent(&mut self, chance: u8) -> bool {
        self.dice.u8(..100) < chance
    }

    /// A chance that is counted when it comes up.
    pub fn befalls(&mut self, what: &str, chance: u8) -> bool {
        let befalls = self.percent(chance);
        if befalls {
            self.note(what);
        }
        befalls
    }

    pub fn pick<T: Clone>(&mut self, among: &[T]) -> T {
        among[self.dice.usize(..among.len())].clone()
    }

    pub fn serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    pub fn after(&mut self, seconds: Range<i64>, happening: Happening) {
        let delay = self.dice.i64(seconds.start * 1000..=seconds.end * 1000);
        let key = (self.now + SignedDuration::from_millis(delay), self.serial());
        self.agenda.insert(key, happening);
    }

    /// Moves time on to the next happening, or to the gateway's deadline if that comes first.
    pub fn advance(&mut self, deadline: Option<Timestamp>) -> Happening {
        let next = self.agenda.first_entry().expect("something always recurs");
        let (at, happening) = match deadline.filter(|due| *due < next.key().0) {
            Some(due) => (due, Happening::GatewayWakes),
            None => (next.key().0, next.remove()),
        };
        self.now = at;
        happening
    }

    pub fn note(&mut self, what: &str) {
        *self.tally.entry(what.to_owned()).or_default() += 1;
    }

    pub fn count(&self, what: &str) -> u64 {
        self.tally.get(what).copied().unwrap_or(0)
    }

    pub fn log(&mut self, line: String) {
        if self.last_lines.len() == LINES_KEPT {
            self.last_lines.pop_front();
        }
        self.last_lines.push_back((self.now, line));
    }

    pub fn summary(&self) -> String {
        let (seed, commands, hours) = (self.seed, self.commands, self.elapsed().as_hours());
        let mut summary = format!("seed {seed}: {commands} commands in {hours} hours\n");
        for (what, count) in &self.tally {
            writeln!(summary, "{count:>9} {what}").unwrap();
        }
        summary
    }
}

/// Here, so that a panic in the gateway itself is explained too.
impl Drop for Stage {
    fn drop(&mut self) {
        if std::thread::panicking() {
            for (at, line) in &self.last_lines {
                eprintln!("{} {line}", at.strftime("%d.%m. %T"));
            }
            eprintln!(
                "Times are true UTC. To replay: LINECLEAR_SIM_SEED={} LINECLEAR_SIM_COMMANDS={}",
                self.seed,
                self.commands + 1
            );
        }
    }
}
