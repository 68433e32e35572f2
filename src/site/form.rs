//! What a problem in a site file shows as the right way to write a key.

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::TimeZone;
use serde::de::{Deserialize, Deserializer, Error};

use crate::input::TomlForm;

pub const FORM: TomlForm = TomlForm {
    // This is over ten times the largest shipped site. Checking compares every name with every other.
    most_tokens: 50_000,
    examples: &[
        ("", r#"id = "mill-line""#),
        ("", r#"name = "Mill line""#),
        ("", r#"dialling = { country_code = 44, trunk_prefix = "0" }"#),
        ("", r#"time_zone = "Europe/London""#),
        ("", "speed = 25"),
        ("", r#"emergency_number = "999""#),
        ("", "[roles]"),
        ("", "[[place]]"),
        ("", "[[section]]"),
        ("", "[[kind]]"),
        ("", r#"notices = [{ when = ["to Mill"], en = "Keep left." }]"#),
        ("", r#"refusals = [{ when = ["to Mill"], en = "Mill is closed." }]"#),
        ("", r#"return_needs_place = [["from Mill", "to Quay"]]"#),
        ("dialling", "country_code = 44"),
        ("dialling", r#"trunk_prefix = "0""#),
        ("place", r#"name = "Mill""#),
        ("place", "tracks = 2"),
        ("section", r#"id = "west""#),
        ("section", r#"places = ["Quay", "Mill"]"#),
        ("kind", r#"id = "train""#),
        ("kind", r#"verb = "TAKE""#),
        ("kind", r#"roles = ["driver"]"#),
        ("kind", r#"holds = ["route"]"#),
        ("kind", r#"step = [{ role = "controller" }]"#),
        ("kind", r#"notices = [{ en = "Keep left." }]"#),
        ("kind", r#"overdue_after = "2h""#),
        ("step", r#"role = "controller""#),
        ("step", r#"items = [{ en = "points set" }]"#),
        ("step", r#"lasts = "30m""#),
        ("detail", r#"keyword = { en = "TRACK" }"#),
        ("detail", r#"shape = "number""#),
        ("points", r#"normal = "straight""#),
    ],
};

/// An abbreviation is not guessed at: `BST` is a time in Britain and another in Bangladesh.
pub fn time_zone<'de, D: Deserializer<'de>>(value: D) -> Result<TimeZone, D::Error> {
    let name = String::deserialize(value)?;
    DateTimeParser::new().parse_time_zone(&name).map_err(|_| {
        D::Error::custom(format!(
            "`{name}` is no time zone. A zone is a region and its main city, such as Europe/Berlin or America/Denver"
        ))
    })
}
