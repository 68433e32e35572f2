//! The names that the journal and the status give to a link, where the configuration gives none.

use crate::site::Medium;

/// What is typed at a terminal is journalled as coming by this link.
pub const TERMINAL: &str = "terminal";
pub const MQTT: &str = "mqtt";
/// No modem or radio may be given one of these names.
pub const RESERVED: [&str; 2] = [TERMINAL, MQTT];

/// Names the way of a text that came by no one link, but by some of this medium.
pub fn of_medium(medium: Medium) -> &'static str {
    match medium {
        Medium::Sms => "sms",
        Medium::Tetra => "tetra",
        Medium::Cab => "cab",
        Medium::Packet => "packet",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_medium_is_named_as_it_is_stored() {
        for medium in Medium::ALL {
            assert_eq!(serde_json::to_value(medium).unwrap(), of_medium(medium));
        }
    }
}
