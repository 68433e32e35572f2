//! What a controller needs to go on by paper: the present state, and blank numbered forms.

use maud::{Markup, html};

use super::{facts, page, restrictions};
use crate::gateway::snapshot::{Map, Snapshot};
use crate::gateway::view::{PermitStatus, SiteStatus};
use crate::rules::SlotState;
use crate::site::{Reading, SpeedUnit};

const FORMS: u32 = 4;
/// With the broker lost, thousands of sensors may be unknown at once.
const MAX_SENSORS_NAMED: usize = 20;

pub fn fallback(snapshot: &Snapshot, site: &SiteStatus, map: &Map) -> String {
    let now = snapshot.now;
    let dangers = snapshot.status.alarms.iter().filter(|alarm| alarm.is_open_danger_at(&site.id));
    let dangers = dangers.map(|alarm| {
        ("DANGER, not acknowledged", format!("{} {}", site.date_and_clock(alarm.at), alarm.text))
    });
    let sections = map.sections.iter().map(|(id, _)| {
        let users: Vec<_> = site.permits.iter().filter(|p| p.needs(id)).map(user).collect();
        (id.as_str(), if users.is_empty() { "no permit".to_owned() } else { users.join("; ") })
    });
    let units = site.standing_units().map(|unit| {
        ("Standing unit", format!("{}, since {}", unit.words(), site.date_and_clock(unit.since)))
    });
    let left = site.slots.iter().filter(|slot| slot.state == SlotState::Left);
    let left: Vec<_> = left
        .map(|slot| {
            format!("{} {} {}", site.clock(slot.plan.start), slot.plan.unit, slot.plan.person)
        })
        .collect();
    let state = [
        ("Site", site.state.word().to_owned()),
        ("On duty", site.on_duty.clone().unwrap_or_default()),
        (
            "Shoes",
            site.wagons
                .iter()
                .map(|wagons| format!("track {}: {}. ", wagons.group.track, wagons.placed()))
                .collect(),
        ),
        ("RED CARD", left.join("; ")),
        ("SENSORS IN DOUBT", sensors_in_doubt(site)),
    ];
    // The time of printing keeps two sheets' numbers apart.
    let series = site.zone().to_datetime(now).strftime("%m%d-%H%M%S").to_string();
    let rows = dangers.chain(state).chain(sections).chain(units).chain(restrictions(site));
    let body = html! {
        (facts(rows)) "\n"
        p {
            "Give one permit at a time for a section, and none while this sheet or an open form "
            "shows it held. Send no unit through a place that standing units fill, or over a "
            "section with an unplaced one. Give none until you have looked into each DANGER and "
            "each sensor in doubt; only a controller's sheet lists DANGER. Have each permit read "
            "back. Record each in the gateway before anyone uses it again: "
            b { "PAPER name unit destination" } "."
        }
        "\n"
        @for number in 1..=FORMS { (form(&series, number, site.speeds_in)) "\n" }
    };
    page("Fallback sheet", site, now, &body)
}

fn user(permit: &PermitStatus) -> String {
    let PermitStatus { number, holder, unit, from, to, .. } = permit;
    let standing = if permit.standing { ", STANDING (told not to move)" } else { "" };
    format!(
        "P{number} {}{standing}: {holder}, {unit} to {to}, from {from}",
        permit.word().to_uppercase()
    )
}

/// Bad readings come first, since not all may be named.
fn sensors_in_doubt(site: &SiteStatus) -> String {
    let counting_as = |reading| site.sensors.iter().filter(move |s| s.counts_as == reading);
    let mut doubted = counting_as(Reading::Bad).chain(counting_as(Reading::Unknown));
    let named = doubted.by_ref().take(MAX_SENSORS_NAMED);
    let mut words: Vec<_> = named.map(|s| format!("{} {}", s.id, s.words())).collect();
    if let more @ 1.. = doubted.count() {
        words.push(format!("and {more} more"));
    }
    words.join("; ")
}

fn form(series: &str, number: u32, unit: SpeedUnit) -> Markup {
    html! {
        table.form {
            "\n"
            tr; th colspan="4"; "Paper permit F" (series) "-" (number) "\n"
            tr; td; "Holder" td; "Unit" td; "From" td; "To" "\n"
            tr; td; "Sections" td; "Max " (unit.symbol()) td colspan="2"; "Warnings" "\n"
            tr; td; "Read back at" td; "Given by" td; "Given back at, and where"
            td; "☐ CLEAR ☐ BLOCKED, because" "\n"
        }
    }
}
