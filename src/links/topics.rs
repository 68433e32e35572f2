//! The gateway's own MQTT topics. With `+` for a name, each is the filter for all of its kind.

pub const STATUS: &str = "lineclear/status";
/// All that lies under any unit.
pub const UNITS: &str = "lineclear/+/unit/#";
/// The end of the topic that a unit writes.
pub const IN: &str = "in";
/// The end of the topic that a unit reads.
pub const OUT: &str = "out";

pub fn state(site: &str) -> String {
    format!("lineclear/{site}/state")
}

pub fn unit(site: &str, id: &str, end: &str) -> String {
    format!("lineclear/{site}/unit/{id}/{end}")
}

/// Gives the site and the id, if this is a unit's topic with that end.
pub fn parse_unit<'a>(topic: &'a str, end: &str) -> Option<(&'a str, &'a str)> {
    match topic.split('/').collect::<Vec<_>>()[..] {
        ["lineclear", site, "unit", id, last] if last == end => Some((site, id)),
        _ => None,
    }
}
