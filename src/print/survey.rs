//! The report on a crossing survey. Its tables are plain cells, so that a terminal can show them too.

use std::iter::once;

use maud::{Markup, Render, html};

use super::markup::{Document, Plain};
use super::sight_chart;
use crate::safety::crossings::{Assessment, assumptions, by_device};

pub const KEY: [&str; 3] = [
    "Sights are the shortest of the four, in metres; * marks one below the need. Speeds are in km/h.",
    "Safe is the train's speed for today's sights with no warning device at work.",
    "In time are the road vehicles that get across ahead of a train at line speed, by table C1.",
];

const STYLE: &str = "\
table { font-size: 8.5pt; }
th, td { padding: 0.5mm 1.2mm; overflow-wrap: normal; }
td:first-child { overflow-wrap: anywhere; min-width: 28mm; }
tr { break-inside: avoid; }
h2 { break-after: avoid; }
ul { font-size: 9pt; margin: 1mm 0; padding-left: 5mm; }
svg { display: block; }
svg .now { fill: #333; }
svg .cleared { fill: #ccc; stroke: #666; stroke-width: 0.5; }
svg .needed { fill: #c00; }
";

pub fn page(file_name: &str, crossings: &[Assessment]) -> String {
    let (_, total) = by_device(crossings);
    let advised = crossings.iter().filter(|crossing| !crossing.advice.is_empty());
    let advice = advised.map(|crossing| {
        html! { b { (Plain(&crossing.name)) ":" } " " (Plain(advice(crossing))) }
    });
    let body = html! {
        p.verdict {
            "Sight rule met at " (total.meet_now) " of " (total.crossings) " now, "
            "and at " (total.meet_cleared) " after clearing"
        }
        "\n"
        h2 { "Shortest sight against the need" } "\n"
        (sight_chart::charts(crossings))
        h2 { "Sight rule met, by warning device" } "\n"
        (table(&summary(crossings))) "\n"
        (titled_list("Assumptions", assumptions(crossings).iter().map(Plain))) "\n"
        h2 { "Crossings" } "\n"
        (table(&figures(crossings))) "\n"
        (list(KEY)) "\n"
        (titled_list("Advice", advice))
    };
    let footer = html! {
        "Worked out by lineclear, by the method and table C1 of VTT's report VTT-R-10808-08. "
        "It is an aid to an inspection on the spot, and replaces none."
    };
    Document { title: "Level crossings", subject: file_name, style: STYLE, body, footer }
        .into_string()
}

/// The header, then a row for each crossing.
pub fn figures(crossings: &[Assessment]) -> Vec<Vec<String>> {
    let header = [
        "Name",
        "km",
        "Device",
        "Line",
        "Need",
        "Sight",
        "Cleared",
        "Safe",
        "In time now",
        "Once cleared",
    ];
    let sight = |metres: f64, meets: bool| format!("{metres}{}", if meets { "" } else { "*" });
    let row = |crossing: &Assessment| {
        let [now, cleared] = crossing.who_crosses();
        vec![
            crossing.name.clone(),
            crossing.km.clone(),
            crossing.device.id().to_owned(),
            crossing.line_speed_kmh.to_string(),
            crossing.required_sight_m.to_string(),
            sight(crossing.shortest_sight_m, crossing.meets_now),
            sight(crossing.shortest_cleared_m, crossing.meets_cleared),
            match crossing.safe_speed_kmh {
                0 => "stop".to_owned(),
                speed_kmh => speed_kmh.to_string(),
            },
            now,
            cleared,
        ]
    };
    once(header.map(String::from).into()).chain(crossings.iter().map(row)).collect()
}

/// The header, a row for each warning device, and the total.
pub fn summary(crossings: &[Assessment]) -> Vec<Vec<String>> {
    let header = ["Device", "Crossings", "Now", "After clearing"];
    let (devices, total) = by_device(crossings);
    let rows = devices.into_iter().chain([total]).map(|tally| {
        let counts = [tally.crossings, tally.meet_now, tally.meet_cleared];
        once(tally.device.to_owned()).chain(counts.map(|count| count.to_string())).collect()
    });
    once(header.map(String::from).into()).chain(rows).collect()
}

pub fn advice(crossing: &Assessment) -> String {
    crossing.advice.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

/// The first row is the header.
fn table(rows: &[Vec<String>]) -> Markup {
    let Some((header, body)) = rows.split_first() else { return Markup::default() };
    html! {
        table {
            "\n"
            thead; tr;
            @for cell in header { th; (Plain(cell)) "\n" }
            tbody; "\n"
            @for row in body {
                tr;
                @for cell in row { td; (Plain(cell)) "\n" }
                "\n"
            }
        }
    }
}

/// An empty list is left out, and so is its title.
fn titled_list(title: &str, items: impl Iterator<Item: Render>) -> Markup {
    let mut items = items.peekable();
    if items.peek().is_none() {
        return Markup::default();
    }
    html! { h2 { (title) } "\n" (list(items)) }
}

fn list(items: impl IntoIterator<Item: Render>) -> Markup {
    html! {
        ul {
            "\n"
            @for item in items { li; (item) "\n" }
        }
    }
}
