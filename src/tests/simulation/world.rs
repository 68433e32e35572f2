//! The simulation's loop: one happening at a time, in the order of true time.

use std::collections::BTreeMap;

use super::audit::Audit;
use super::cast;
use super::crews::{Crew, Saying};
use super::faults::{Fault, Mishap};
use super::machine::Machine;
use super::network::{Network, Text};
use super::serving::Inputs;
use super::stage::{HOUR, MINUTE, Stage};
use super::vehicle::Vehicle;
use crate::links::port::LinkEvent;
use crate::rules::PermitNumber;
use crate::site::{Railway, Reading};

pub enum Happening {
    CrewStirs(&'static str),
    /// By the site's place in the list.
    ControllerLooks(usize),
    Says(Saying),
    TripEnds(String, PermitNumber),
    ReachesModem(Text),
    ReachesPhone(Text),
    /// It is lost if the gateway has been restarted since that run.
    LinkReports {
        run: u64,
        link: usize,
        event: LinkEvent,
    },
    LinkTurns {
        link: usize,
        up: bool,
    },
    Senses {
        sensor: usize,
        reading: Reading,
    },
    Strikes(Fault),
    ClockIsSet,
    GatewayWakes,
    /// Whoever was alarmed by a failed write has mended the disk.
    DiskIsMended {
        run: u64,
    },
    GatewayStarts,
}

/// What a gateway once did wrong, brought back by doctoring people's words. The auditor must see it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OldFault {
    /// Every return names the destination, and nobody corrects the record.
    TrustsClear,
    /// Distress words reach the gateway as a harmless question.
    IgnoresDistress,
}

pub struct World {
    pub stage: Stage,
    pub railway: Railway,
    pub machine: Machine,
    pub network: Network,
    pub crews: BTreeMap<String, Crew>,
    pub fleet: Vec<Vehicle>,
    pub old_fault: Option<OldFault>,
    pub audit: Audit,
    pub inputs: Inputs,
    /// What will befall the next batch that has anything to commit.
    pub mishap: Option<Mishap>,
}

impl World {
    pub fn new(seed: u64) -> Self {
        let (mut stage, railway) = (Stage::new(seed), cast::railway());
        stage.after(0..0, Happening::GatewayStarts);
        for name in cast::crews() {
            stage.after(MINUTE..HOUR, Happening::CrewStirs(name));
        }
        for site in 0..railway.sites.len() {
            stage.after(1..MINUTE, Happening::ControllerLooks(site));
        }
        Fault::ALL.into_iter().for_each(|fault| fault.plan(&mut stage));
        Self {
            machine: Machine::new(),
            network: Network::default(),
            crews: BTreeMap::new(),
            fleet: cast::fleet(&railway),
            old_fault: None,
            audit: Audit::default(),
            inputs: Inputs::default(),
            mishap: None,
            stage,
            railway,
        }
    }

    /// Plays until people have sent so many commands, and gives the journal's last hash.
    pub fn run(&mut self, commands: u64) -> String {
        while self.stage.commands < commands {
            let deadline = self.machine.until_due().map(|wait| self.stage.now + wait);
            let happening = self.stage.advance(deadline);
            self.machine.keep_time(&self.stage);
            self.happen(happening);
            self.halt_unbelieving();
            self.audit.beliefs.check_one_holder(&self.railway);
        }
        self.machine.kill();
        self.audit.check_whole_journal(self.machine.open_store())
    }

    pub fn trusts_clear(&self) -> bool {
        self.old_fault == Some(OldFault::TrustsClear)
    }

    fn happen(&mut self, happening: Happening) {
        match happening {
            Happening::CrewStirs(name) => self.crew_stirs(name),
            Happening::ControllerLooks(site) => self.controller_looks(site),
            Happening::Says(saying) => self.say(saying),
            Happening::TripEnds(person, permit) => self.trip_ends(&person, permit),
            Happening::ReachesModem(text) => self.reaches_modem(text),
            Happening::ReachesPhone(text) => self.reaches_phone(&text),
            Happening::LinkReports { run, link, event } if run == self.machine.run => {
                self.queue_input(|inputs| inputs.events.push((link, event)));
            }
            Happening::LinkTurns { link, up } => self.turn_link(link, up),
            Happening::Senses { sensor, reading } => self.sense(sensor, reading),
            Happening::Strikes(fault) => self.strike(fault),
            Happening::ClockIsSet => self.step_clock(0),
            Happening::GatewayWakes => self.serve(),
            Happening::DiskIsMended { run } if run == self.machine.run => self.die(),
            Happening::GatewayStarts => self.start(),
            Happening::LinkReports { .. } | Happening::DiskIsMended { .. } => {}
        }
    }
}
