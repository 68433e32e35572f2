//! Controllers look at their dashboard now and then. They mend what holds up traffic, and
//! otherwise do whatever a controller can, at a terminal or by SMS.

use jiff::{SignedDuration, Timestamp};

use super::cast;
use super::stage::{MINUTE, Stage};
use super::vehicle::{Duty, Vehicle};
use super::world::{Happening, World};
use crate::gateway::{CommittedState, DayFile, TerminalRequest};
use crate::rules::{Cause, Permit};
use crate::site::{CONTROLLER, Site};

const OUT_TOO_LONG: SignedDuration = SignedDuration::from_mins(45);
const SLOT: SignedDuration = SignedDuration::from_mins(20);

struct Dashboard<'a> {
    committed: &'a CommittedState,
    site: &'a Site,
    wall: Timestamp,
    fleet: &'a [Vehicle],
    stage: &'a mut Stage,
}

impl World {
    pub fn controller_looks(&mut self, at: usize) {
        self.stage.after(MINUTE..12 * MINUTE, Happening::ControllerLooks(at));
        let Some(committed) = self.machine.committed() else { return };
        let site = &committed.railway.sites[at];
        let on_duty = committed.state.site(&site.id).on_duty.as_ref();
        let mut names: Vec<_> = committed
            .railway
            .people
            .in_role(&site.id, CONTROLLER)
            .map(|person| &person.name)
            .collect();
        names.sort_by_key(|name| Some(*name) != on_duty);

        let corrections = self.corrections(committed.state.site(&site.id), &site.id);
        let crew = self.stage.pick(&cast::crews_at(&self.railway, site));
        let paper = self.stage.percent(3).then(|| self.paper_for(crew)).flatten();
        let (wall, fleet) = (self.machine.wall(), &self.fleet);
        let mut dashboard =
            Dashboard { committed: &committed, site, wall, fleet, stage: &mut self.stage };
        let request = dashboard
            .chore(corrections)
            .or(paper)
            .map(TerminalRequest::Say)
            .or_else(|| dashboard.day_permit());
        match request.or_else(|| dashboard.whim(names[1]).map(TerminalRequest::Say)) {
            Some(TerminalRequest::Say(words)) if self.stage.percent(30) => {
                self.stage.log(format!("{}> {words}", names[0]));
                self.text_gateway(names[0], words, false);
            }
            Some(request) => {
                self.stage.commands += 1;
                self.queue_input(|inputs| inputs.requests.push((names[0].to_string(), request)));
            }
            None => {}
        }
    }

    fn paper_for(&mut self, crew: &str) -> Option<String> {
        let vehicle = self.vehicle_of(crew)?;
        Some(format!("PAPER {crew} {}", self.draft(vehicle).replace("TAKE ", "")))
    }
}

impl Dashboard<'_> {
    fn chore(&mut self, mut chores: Vec<String>) -> Option<String> {
        let (state, here) = (&self.committed.state, self.committed.state.site(&self.site.id));
        let unaccounted = here.permits.iter().find(|permit| permit.unaccounted);
        chores.extend((!here.is_open()).then(|| {
            unaccounted.map_or("OPEN".into(), |permit| format!("ACCOUNT {}", permit.number))
        }));
        let alarms = state.alarms.iter().filter(|a| a.concerns(&self.site.id) && !a.acknowledged);
        let pressing = alarms.filter(|a| matches!(a.cause, Cause::Danger(_) | Cause::Clock));
        chores.extend(pressing.map(|alarm| format!("ACK {}", alarm.id)));
        let own = here.restrictions.iter().filter(|restriction| restriction.sensor.is_none());
        chores.extend(own.map(|restriction| format!("LIFT {}", restriction.number)));
        let next = here.red_card().and_then(|day| day.next());
        let missed = next.filter(|slot| slot.plan.start.duration_since(self.wall).abs() > SLOT);
        chores.extend(missed.map(|slot| format!("STRIKE {}", slot.number)));
        let is_stuck = |permit: &&Permit| {
            permit.is_out() && permit.since.steady + OUT_TOO_LONG < self.committed.now.steady
        };
        for Permit { number, .. } in here.permits.iter().filter(is_stuck) {
            chores.extend([
                format!("RESEND {number}"),
                format!("RELEASE {number} found in the shed"),
            ]);
        }
        (!chores.is_empty()).then(|| self.stage.pick(&chores))
    }

    /// Two slots from now on, at a site that works with day permits.
    fn day_permit(&mut self) -> Option<TerminalRequest> {
        let is_free = self.committed.state.site(&self.site.id).permits.is_empty();
        if &*self.site.id != "olli-porvoo" || !is_free || !self.stage.percent(5) {
            return None;
        }
        let mut text = "unit,person,from,to,start,end\n".to_owned();
        let railcars = self.fleet.iter().filter(|vehicle| vehicle.duty == Duty::Railcar);
        for (slot, Vehicle { number, driver, last_place, .. }) in (0..).zip(railcars) {
            let [start, end] =
                [slot, slot + 1].map(|slots| self.site.clock(self.wall + SLOT * slots));
            let to = if last_place == "Olli" { "Porvoo" } else { "Olli" };
            text += &format!("{number},{driver},{last_place},{to},{start},{end}\n");
        }
        Some(TerminalRequest::Day(DayFile { name: "day.csv".into(), text, site: None, date: None }))
    }

    fn whim(&mut self, colleague: &str) -> Option<String> {
        let here = self.committed.state.site(&self.site.id);
        let crew = self.stage.pick(&cast::crews_at(&self.committed.railway, self.site));
        let out = here.permits.iter().filter(|permit| permit.is_out());
        let out = self.stage.dice.choice(out.collect::<Vec<_>>()).map(|permit| permit.number);
        let [from, to] = [0, 6].map(|slots| self.site.clock(self.wall + SLOT * slots));
        Some(match self.stage.dice.u8(..100) {
            ..3 => format!("BOOK {crew} today {from} {to}"),
            3..5 => "RESTRICT soft ground".into(),
            5..7 => "WARN 10 km/h at km 3".into(),
            7..8 => "CLOSE inspection".into(),
            8..11 => format!("REVOKE {} another train is late", out?),
            11..15 => format!("RELEASE {} the phone is dead", out?),
            15..17 => format!("RESEND {}", out?),
            17..18 => format!("DUTY {colleague}"),
            18..50 => {
                let (id, _) = here.sensors.iter().find(|(_, s)| s.blocking && !s.overridden)?;
                format!("OVERRIDE {id} seen to be clear")
            }
            _ => return None,
        })
    }
}
