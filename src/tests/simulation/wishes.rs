//! What crews ask for. It makes sense from where their vehicle really is, and leaves out all that
//! it can.

use super::vehicle::{Duty, Vehicle};
use super::world::World;
use crate::prove::track::Spot;

const TAMPING: &str = "area-2 START 08:00 END 16:00 JOB tamping MACHINES tamper PROTECTION flags \
                       PASSING none CHARGE foreman";

impl World {
    pub fn draft(&mut self, at: usize) -> String {
        let (vehicle, stage) = (&mut self.fleet[at], &mut self.stage);
        let number = stage.pick(vehicle.numbers);
        let is_renumbered = number != vehicle.number && stage.befalls("renumbered", 25);
        if is_renumbered {
            vehicle.renumber(number);
        }
        let (verb, goal) = match vehicle.duty {
            Duty::Trolley if stage.percent(70) => {
                ("WORK", stage.pick(&["Porvoo", "Hinthaara"]).into())
            }
            Duty::Tamper => ("WORK", TAMPING.to_owned()),
            _ => ("TAKE", stage.pick(&goals(vehicle))),
        };
        let mut words = format!("{verb} {} {goal}", vehicle.number);
        let is_trip = verb == "TAKE" && vehicle.duty != Duty::Shunter && !goal.contains("area-");
        if is_trip && stage.percent(30) {
            words += &format!(" FROM {}", vehicle.last_place);
        }
        if let Some(was) = vehicle.former_number.as_ref().filter(|_| is_renumbered)
            && stage.percent(30)
        {
            words += &format!(" WAS {was}");
        }
        words
    }

    /// How to ask to come to a unit that has stopped.
    pub fn wish_to_help(&mut self, at: usize) -> Option<String> {
        let Vehicle { number, duty, last_place, .. } = &self.fleet[at];
        let track = self.stage.pick(&[1, 11]);
        match duty {
            Duty::Freight if last_place == "Terminal" => {
                Some(format!("TAKE {number} Maardu ASSIST"))
            }
            Duty::Freight => Some(format!("TAKE {number} Terminal ASSIST TRACK {track}")),
            Duty::Railcar => Some(self.draft(at) + " JOIN"),
            _ => None,
        }
    }
}

/// Destinations, with their details.
fn goals(vehicle: &Vehicle) -> Vec<String> {
    let here = vehicle.last_place.as_str();
    let goals: &[&str] = match (vehicle.duty, here) {
        (Duty::Freight, "Terminal") if !vehicle.is_between_places() => {
            &["area-1", "area-2", "area-1", "area-2", "Maardu", "Ranna tee"]
        }
        (Duty::Freight, _) => {
            &["Terminal TRACK 1", "Terminal TRACK 11", "Terminal", "Ranna tee", "Maardu"]
        }
        (Duty::Shunter, _) => {
            &["odd-area LEADER Shunter1", "even-area LEADER Shunter1", "goods-yard LEADER Shunter1"]
        }
        (Duty::Train, "Türi") => return exits(vehicle),
        (Duty::Train, _) => &[
            "Türi TRACK II LENGTH 500",
            "Türi TRACK II LENGTH 300",
            "Türi TRACK 3 LENGTH 300",
            "Türi TRACK II LENGTH 90 STOP platform",
        ],
        _ => &["Olli", "Hinthaara", "Hinthaara", "Porvoo"],
    };
    goals.iter().filter(|goal| !goal.starts_with(here)).map(|&goal| goal.to_owned()).collect()
}

fn exits(train: &Vehicle) -> Vec<String> {
    let track = match &train.spot {
        Spot::Within(section) => section.trim_start_matches("track-"),
        Spot::Place(_) | Spot::Between(..) => "4",
    };
    let ways = [("Lelle", ""), ("Võhma", ""), ("Võhma", " FAILURE")];
    ways.map(|(to, how)| format!("{to} TRACK {track} LENGTH 300{how}")).into()
}
