//! The day permit, with its train graph.

use maud::{Markup, html};

use super::markup::Plain;
use super::{facts, page, restrictions, verdict};
use crate::gateway::snapshot::Map;
use crate::gateway::train_graph::{Graph, Trace};
use crate::gateway::view::SiteStatus;
use crate::rules::{Slot, SlotState};
use crate::site::{Verb, listed};

const LEFT: f64 = 80.0;
const TOP: f64 = 34.0;
const WIDTH: f64 = 590.0;
const HEIGHT: f64 = 220.0;
const MAX_HOURS_MARKED: usize = 13;

pub fn day(site: &SiteStatus, map: &Map, now: jiff::Timestamp) -> Option<String> {
    let date = site.zone().to_datetime(site.slots.first()?.plan.start).date();
    let body = html! {
        (verdict("No authority by itself. Ask for each slot, and read it back."))
        p {
            "A slot is for its unit, person and time only, and begins only when the one before "
            "has been given back."
        }
        "\n"
        (facts(restrictions(site))) "\n"
        table {
            "\n"
            tr; th; "Slot" th; "Time" th; "Unit" th; "Person" th; "Trip" th; "State" "\n"
            @for slot in &site.slots { (row(site, slot)) "\n" }
        }
        "\n"
        h2 { "Train graph" } "\n"
        (drawing(map, &Graph::of(site, map, date, now))) "\n"
        p { "Dashed: planned. Solid: as the permits really ran." }
    };
    Some(page(&format!("Day permit {}", site.dates.full(date)), site, now, &body))
}

fn row(site: &SiteStatus, slot: &Slot) -> Markup {
    let plan = &slot.plan;
    let (class, state) = match slot.state {
        SlotState::Left => ("", ""),
        SlotState::Done => ("", "given back"),
        SlotState::Struck => ("struck", "struck out"),
    };
    let work = if plan.verb == Verb::Work { "work:" } else { "" };
    html! {
        tr class=(class);
        td; (slot.number)
        td; (site.clock(plan.start)) "–" (site.clock(plan.end))
        td; (Plain(&plan.unit))
        td; (Plain(&plan.person))
        td; (work) " " (Plain(listed(slot.request().stops(), " – ")))
        td; (state)
    }
}

fn drawing(map: &Map, graph: &Graph) -> Markup {
    let hours = graph.hours.iter().step_by(graph.hours.len().div_ceil(MAX_HOURS_MARKED));
    html! {
        svg viewBox="0 0 690 274" {
            "\n"
            @for (minute, label) in hours {
                @let x = x_of(graph, *minute);
                line x1=(x) y1=(TOP) x2=(x) y2=(TOP + HEIGHT) {} "\n"
                text x=(x) y="12" text-anchor="middle" { (label) } "\n"
            }
            @for (name, position) in &map.places {
                @let y = y_of(f64::from(*position));
                line x1=(LEFT) y1=(y) x2=(LEFT + WIDTH) y2=(y) {} "\n"
                text x=(LEFT - 6.0) y=(y + 4.0) text-anchor="end" { (Plain(name)) } "\n"
            }
            @for trace in &graph.traces { (labelled_line(graph, trace)) "\n" }
        }
    }
}

fn labelled_line(graph: &Graph, trace: &Trace) -> Markup {
    let class = if trace.planned { "planned" } else { "ran" };
    let point = |&(minute, place): &(f64, f64)| format!("{},{}", x_of(graph, minute), y_of(place));
    let points: Vec<_> = trace.points.iter().map(point).collect();
    html! {
        polyline class=(class) points=(points.join(" ")) {}
        @if let Some(&(minute, place)) = trace.points.first() {
            @let y = y_of(place) + if place > 900.0 { 14.0 } else { -5.0 };
            text x=(x_of(graph, minute)) y=(y) text-anchor="start" { (Plain(&trace.label)) }
        }
    }
}

fn x_of(graph: &Graph, minute: f64) -> f64 {
    (LEFT + minute / graph.minutes * WIDTH).round()
}

fn y_of(position: f64) -> f64 {
    (TOP + position / 1000.0 * HEIGHT).round()
}
