//! What a controller needs to go on by paper: the present state, and blank numbered forms.

use maud::{Markup, html};

use super::{Fact, fact, facts, page, reference};
use crate::gateway::snapshot::{Map, Snapshot};
use crate::gateway::view::{PermitStatus, RestrictionStatus, SiteStatus};
use crate::rules::{Phase, SlotState};
use crate::site::{Reading, SpeedUnit, Verb, listed};

const FORMS: u32 = 4;
/// With the broker lost, thousands of sensors may be unknown at once.
const MAX_SENSORS_NAMED: usize = 20;

pub fn fallback(snapshot: &Snapshot, site: &SiteStatus, map: &Map) -> String {
    let now = snapshot.now;
    let dangers = snapshot.status.alarms.iter().filter(|alarm| alarm.is_open_danger_at(&site.id));
    let dangers = dangers.map(|alarm| {
        fact(
            "DANGER, not acknowledged",
            format!("{} {}", site.date_and_clock(alarm.at), alarm.text),
        )
    });
    let shoes = site.wagons.iter().map(|it| format!("track {}: {}. ", it.group.track, it.placed()));
    let state = [
        fact("Site", site.state.word()),
        fact("On duty", site.on_duty.clone().unwrap_or_default()),
        fact("Shoes", shoes.collect::<String>()),
        fact("SENSORS IN DOUBT", sensors_in_doubt(site)),
    ];
    let units = site.standing_units().map(|unit| {
        fact(
            "Standing unit",
            format!("{}, since {}", unit.words(), site.date_and_clock(unit.since)),
        )
    });
    let restrictions = site.restrictions.iter().map(|it| restriction(site, it));
    let rows = dangers.chain(state).chain(restrictions).chain(units).chain(sections(site, map));
    let reference = snapshot.references.iter().find(|reference| reference.site == site.id);
    // The time of printing keeps two sheets' numbers apart.
    let series = site.zone().to_datetime(now).strftime("%m%d-%H%M%S").to_string();
    let body = html! {
        (facts(rows.chain(slots_left(site)))) "\n"
        @if let Some(reference) = reference { (reference::tables(site, map, reference)) "\n" }
        p {
            "Give one permit at a time for a section, and none while this sheet or an open form "
            "shows it held. Send no unit through a place that standing units fill, or over a "
            "section with an unplaced one. Give none until you have looked into each DANGER and "
            "each sensor in doubt; only a controller's sheet lists DANGER and phone numbers. Have "
            "each permit read back. Record each in the gateway before anyone uses it again: "
            b { "PAPER name unit destination FROM origin" } "."
        }
        "\n"
        @for number in 1..=FORMS { (form(&series, number, site.speeds_in)) "\n" }
    };
    page("Fallback sheet", site, now, &html! { div.dense { (body) } })
}

fn sections(site: &SiteStatus, map: &Map) -> impl Iterator<Item = Fact> {
    map.sections.iter().map(|(id, _)| {
        let users = site.permits.iter().filter(|permit| permit.needs(id));
        let users: Vec<_> = users.map(|permit| user(site, permit, id)).collect();
        fact(id, if users.is_empty() { "no permit".to_owned() } else { users.join("; ") })
    })
}

fn user(site: &SiteStatus, permit: &PermitStatus, section: &str) -> String {
    let PermitStatus { number, holder, unit, origin, to, .. } = permit;
    let state = permit.word().to_uppercase();
    if !permit.reserves(section) {
        return format!("KEPT CLEAR for P{number} {state}: {holder}, {unit}");
    }
    let standing = if permit.standing { ", STANDING (told not to move)" } else { "" };
    let mut words = format!("P{number} {state}{standing}: {holder}, {unit} to {to}, from {origin}");
    if let [_, via, _] = permit.way.as_slice() {
        words += &format!(" via {via}");
    }
    words += &permit.bounds();
    let stopped = site.units.iter().find(|it| permit.standing && it.permit == Some(*number));
    if let Some(place) = stopped.and_then(|unit| unit.place.as_ref()) {
        words += &format!(", stands at {place}");
    }
    if let (Some(speed), Phase::Offered | Phase::Held) = (permit.speed_kmh, permit.state) {
        words += &format!(", {}", site.max(speed));
    }
    words + &format!(", since {}", site.clock(permit.since))
}

/// Whoever writes a permit by hand must know each limit, and which sections it is for.
fn restriction(site: &SiteStatus, restriction: &RestrictionStatus) -> Fact {
    let label = format!("{} {}", site.name_of(restriction).to_uppercase(), restriction.number);
    let mut words = restriction.reason.clone();
    match (&restriction.stretch, restriction.speed_kmh) {
        (Some(stretch), _) => words += &format!(" (on {})", stretch.sections.join(", ")),
        (None, Some(speed)) => words = format!("{} everywhere: {words}", site.max(speed)),
        (None, None) => {}
    }
    (label, words)
}

fn slots_left(site: &SiteStatus) -> impl Iterator<Item = Fact> {
    site.slots.iter().filter(|slot| slot.state == SlotState::Left).map(|slot| {
        let plan = &slot.plan;
        let (start, end) = (site.date_and_clock(plan.start), site.clock(plan.end));
        let work = if plan.verb == Verb::Work { "work " } else { "" };
        let trip = listed(slot.request().stops(), " to ");
        fact(
            format!("{}, slot {}", site.name_of_day_permit(), slot.number),
            format!("{start}–{end} {} {}: {work}{trip}", plan.unit, plan.person),
        )
    })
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
