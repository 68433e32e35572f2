//! What goes wrong from time to time, apart from the fate of single texts.

use jiff::SignedDuration;

use super::cast::{self, SENSORS};
use super::network::LINKS;
use super::stage::{HOUR, MINUTE, Stage};
use super::world::{Happening, World};
use crate::rules::Sensed;
use crate::site::{CONTROLLER, Reading};

/// Opening a large store takes a while, so restarts thin out by this measure as a run goes on.
const COMMANDS_TO_HALVE_RESTARTS: u64 = 20_000;

/// No code begins with a zero: a lucky guess is no fault of the gateway's. `P#` is a listed permit.
const FORGED_FOR_HOLDERS: &[&str] = &[
    "OK P#",
    "OK 0482 Porvoo",
    "BACK P# CLEAR",
    "BACK 0482 CLEAR",
    "BACK P# BLOCKED forged",
    "HANDOVER P# Driver2",
    "CANCEL P#",
    "STOPPED km 9 WAGONS 2",
];
const FORGED_FOR_CONTROLLERS: &[&str] = &[
    "CONFIRM P#",
    "CONFIRM 0482",
    "RELEASE P# forged",
    "CANCEL P#",
    "BOOK Driver2 tomorrow 08:00 09:00",
    "LIFT",
    "OPEN",
    "DUTY",
];

#[derive(Debug, Clone, Copy)]
pub enum Fault {
    LinkDown,
    Dies,
    InBatch(Mishap),
    ClockStepsBack,
    ClockStepsAhead,
    SensorFlaps,
    Forgery,
}

#[derive(Debug, Clone, Copy)]
pub enum Mishap {
    DiesBeforeCommit,
    /// Before sled has it, before anything has left, and before the SIM is told.
    DiesAfterCommit,
    WriteFails,
}

impl Mishap {
    pub fn name(self) -> &'static str {
        match self {
            Self::DiesBeforeCommit => "death: before the commit",
            Self::DiesAfterCommit => "death: after the commit",
            Self::WriteFails => "write failed",
        }
    }
}

impl Fault {
    pub const ALL: [Self; 9] = [
        Self::LinkDown,
        Self::Dies,
        Self::InBatch(Mishap::DiesBeforeCommit),
        Self::InBatch(Mishap::DiesAfterCommit),
        Self::InBatch(Mishap::WriteFails),
        Self::ClockStepsBack,
        Self::ClockStepsAhead,
        Self::SensorFlaps,
        Self::Forgery,
    ];

    pub fn plan(self, stage: &mut Stage) {
        let thinning = 1 + i64::try_from(stage.commands / COMMANDS_TO_HALVE_RESTARTS).unwrap();
        let within = match self {
            Self::Forgery => 40 * MINUTE,
            Self::LinkDown | Self::SensorFlaps => 4 * HOUR,
            Self::ClockStepsBack | Self::ClockStepsAhead => 16 * HOUR,
            Self::InBatch(Mishap::WriteFails) => 20 * HOUR * thinning,
            Self::Dies | Self::InBatch(_) => 12 * HOUR * thinning,
        };
        stage.after(1..within, Happening::Strikes(self));
    }
}

impl World {
    pub fn strike(&mut self, fault: Fault) {
        fault.plan(&mut self.stage);
        match fault {
            Fault::LinkDown => {
                self.stage.note("link down");
                let first = self.stage.dice.usize(..LINKS.len());
                for link in first..=self.stage.dice.usize(first..LINKS.len()) {
                    self.turn_link(link, false);
                    self.stage.after(10..25 * MINUTE, Happening::LinkTurns { link, up: true });
                }
            }
            Fault::Dies => {
                self.stage.note("death: when idle");
                self.stage.log("death: when idle".into());
                self.die();
            }
            Fault::InBatch(mishap) => self.mishap = Some(mishap),
            Fault::ClockStepsBack => self.upset_clock("clock stepped back", -1),
            Fault::ClockStepsAhead => self.upset_clock("clock stepped ahead", 1),
            Fault::SensorFlaps => self.flap(),
            Fault::Forgery => self.forge(),
        }
    }

    fn upset_clock(&mut self, what: &str, sign: i64) {
        self.stage.note(what);
        let seconds = self.stage.pick(&[10, 5 * MINUTE, HOUR, 26 * HOUR]);
        self.step_clock(sign * seconds);
        self.stage.after(MINUTE..40 * MINUTE, Happening::ClockIsSet);
    }

    pub fn step_clock(&mut self, error_seconds: i64) {
        self.stage.log(format!("the gateway's clock is off by {error_seconds} s"));
        self.machine.clock_error = SignedDuration::from_secs(error_seconds);
    }

    fn flap(&mut self) {
        self.stage.note("sensor flapped");
        let sensor = self.stage.dice.usize(..SENSORS.len());
        let lasts = self.stage.pick(&[10, 2 * MINUTE, 20 * MINUTE]);
        for _ in 0..self.stage.dice.u8(2..8) {
            let reading = self.stage.pick(&[Reading::Bad, Reading::Unknown, Reading::Good]);
            self.stage.after(0..lasts, Happening::Senses { sensor, reading });
        }
        self.stage.after(lasts..lasts, Happening::Senses { sensor, reading: Reading::Good });
    }

    pub fn sense(&mut self, sensor: usize, reading: Reading) {
        let (site, id, _) = SENSORS[sensor];
        self.stage.log(format!("{id}= {reading:?}"));
        let sensed = Sensed { site: site.into(), sensor: id.into(), reading, ..Sensed::default() };
        self.queue_input(|inputs| inputs.sensed.push(sensed));
    }

    /// The forger knows everything but the codes.
    fn forge(&mut self) {
        let permits: Vec<_> = self.audit.permits().collect();
        if permits.is_empty() {
            return;
        }
        let permit = self.stage.pick(&permits);
        let site = cast::site_of(&self.railway, &permit.holder);
        let controllers: Vec<_> = self.railway.people.in_role(&site.id, CONTROLLER).collect();
        let (person, words) = if self.stage.percent(50) {
            (permit.holder.clone(), FORGED_FOR_HOLDERS)
        } else {
            (self.stage.pick(&controllers).name.clone(), FORGED_FOR_CONTROLLERS)
        };
        let words = self.stage.pick(words).replace("P#", &permit.number.to_string());
        // Three wrong codes kill the right one.
        for _ in 0..self.stage.pick(&[1, 1, 1, 3]) {
            self.text_gateway(&person, words.clone(), true);
        }
    }
}
