//! The day permit, with its train graph.

use super::graph::Graph;
use super::html::{Html, html};
use super::{facts, page, restrictions};
use crate::gateway::snapshot::Map;
use crate::gateway::view::SiteStatus;
use crate::rules::{Slot, SlotState};
use crate::site::{Verb, listed};

const LEFT: f64 = 80.0;
const TOP: f64 = 34.0;
const WIDTH: f64 = 590.0;
const HEIGHT: f64 = 220.0;

pub fn day(site: &SiteStatus, map: &Map, now: jiff::Timestamp) -> Option<String> {
    let date = site.zone().to_datetime(site.slots.first()?.plan.start).date();
    let rows: Html = site.slots.iter().map(|slot| row(site, slot)).collect();
    let body = html!(
        "<p class=\"verdict\">No authority by itself. Ask for each slot, and read it back.</p>\n\
         <p>A slot is for its unit, person and time only, and begins only when the one before has been given back.</p>\n{}\n\
         <table>\n<tr><th>Slot<th>Time<th>Unit<th>Person<th>Trip<th>State\n{}</table>\n\
         <h2>Train graph</h2>\n{}\n<p>Dashed: planned. Solid: as the permits really ran.</p>",
        facts(restrictions(site)),
        rows,
        drawing(map, &Graph::of(site, map, date, now))
    );
    Some(page(&format!("Day permit {}", date.strftime("%d.%m.%Y")), site, now, &body))
}

fn row(site: &SiteStatus, slot: &Slot) -> Html {
    let plan = &slot.plan;
    let (class, state) = match slot.state {
        SlotState::Left => ("", ""),
        SlotState::Done => ("", "given back"),
        SlotState::Struck => ("struck", "struck out"),
    };
    let work = if plan.verb == Verb::Work { "work:" } else { "" };
    html!(
        "<tr class=\"{}\"><td>{}<td>{}–{}<td>{}<td>{}<td>{} {}<td>{}",
        class,
        slot.number,
        site.clock(plan.start),
        site.clock(plan.end),
        plan.unit,
        plan.person,
        work,
        listed(slot.request().stops(), " – "),
        state
    )
}

fn drawing(map: &Map, graph: &Graph) -> Html {
    let x = |minute: f64| (LEFT + minute / graph.minutes * WIDTH).round();
    let y = |position: f64| (TOP + position / 1000.0 * HEIGHT).round();
    let line = |from: (f64, f64), to: (f64, f64)| {
        html!("<line x1=\"{}\" y1=\"{}\" x2=\"{}\" y2=\"{}\"/>", from.0, from.1, to.0, to.1)
    };
    let text = |at: (f64, f64), anchor: &str, text: &str| {
        html!("<text x=\"{}\" y=\"{}\" text-anchor=\"{}\">{}</text>", at.0, at.1, anchor, text)
    };

    let hours =
        graph.hours.iter().step_by(graph.hours.len().div_ceil(13)).flat_map(|(minute, label)| {
            [
                line((x(*minute), TOP), (x(*minute), TOP + HEIGHT)),
                text((x(*minute), 12.0), "middle", label),
            ]
        });
    let places = map.places.iter().flat_map(|(name, position)| {
        let y = y(f64::from(*position));
        [line((LEFT, y), (LEFT + WIDTH, y)), text((LEFT - 6.0, y + 4.0), "end", name)]
    });
    let traces = graph.traces.iter().map(|trace| {
        let points: Vec<_> = trace
            .points
            .iter()
            .map(|&(minute, place)| format!("{},{}", x(minute), y(place)))
            .collect();
        let label = trace.points.first().map(|&(minute, place)| {
            text(
                (x(minute), y(place) + if place > 900.0 { 14.0 } else { -5.0 }),
                "start",
                &trace.label,
            )
        });
        let class = if trace.planned { "planned" } else { "ran" };
        html!(
            "<polyline class=\"{}\" points=\"{}\"/>{}",
            class,
            points.join(" "),
            label.unwrap_or_default()
        )
    });
    html!(
        "<svg viewBox=\"0 0 690 274\">\n{}</svg>",
        hours.chain(places).chain(traces).collect::<Html>()
    )
}
