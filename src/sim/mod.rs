//! Simulated devices and crews, for the demo and the tests.

pub mod field;
pub mod fuzz;
pub mod made_up;
pub mod modem;
pub mod phones;
mod pty;
pub mod radio;
pub mod script;
pub mod stage;

use crate::site::builtin::Builtin;

/// The script that the demo plays at a site.
pub fn day_of(site: Builtin) -> String {
    let (day, with_sensors) = match site.id {
        "maardu" => (include_str!("days/maardu.txt"), ""),
        "turi" => (include_str!("days/turi.txt"), ""),
        "tarn-valley" => (include_str!("days/tarn-valley.txt"), ""),
        "cedar-grade" => (include_str!("days/cedar-grade.txt"), ""),
        _ => (include_str!("days/olli-porvoo.txt"), include_str!("days/olli-porvoo-sensors.txt")),
    };
    [day, if field::sensors_of(site).is_empty() { "" } else { with_sensors }].concat()
}
