//! A survey's bar chart: each crossing's shortest sight against the need.

use maud::{Markup, html};

use super::markup::Plain;
use crate::safety::crossings::Assessment;

const CHART_WIDTH: f64 = 690.0;
const BARS_LEFT: f64 = 170.0;
const BARS_WIDTH: f64 = 500.0;
const BARS_TOP: f64 = 44.0;
const ROW_HEIGHT: f64 = 19.0;
/// A chart cannot break across pages, so a long survey gets several.
const ROWS_A_CHART: usize = 25;
const MAX_LABEL_CHARS: usize = 24;
const MAX_GRID_STEPS: f64 = 8.0;

pub fn charts(crossings: &[Assessment]) -> Markup {
    let longest = |c: &Assessment| c.required_sight_m.max(c.shortest_cleared_m);
    let axis = Axis::up_to(crossings.iter().map(longest).fold(0.0, f64::max));
    html! {
        @for part in crossings.chunks(ROWS_A_CHART) { (chart(part, &axis)) "\n" }
    }
}

struct Axis {
    step_m: f64,
    steps: u8,
}

impl Axis {
    fn up_to(longest_m: f64) -> Self {
        let mut round_steps = [10.0, 25.0, 50.0, 100.0, 250.0, 500.0].into_iter();
        let step_m = round_steps.find(|step| longest_m <= step * MAX_GRID_STEPS).unwrap_or(1000.0);
        Self { step_m, steps: (longest_m / step_m).ceil().max(1.0) as u8 }
    }

    fn width(&self, metres: f64) -> f64 {
        (metres / (self.step_m * f64::from(self.steps)) * BARS_WIDTH).round()
    }
}

fn chart(crossings: &[Assessment], axis: &Axis) -> Markup {
    let bottom = top_of(crossings.len());
    let view_box = format!("0 0 {CHART_WIDTH} {bottom}");
    html! {
        svg viewBox=(view_box) role="img" aria-label="Shortest sight against the need" {
            "\n"
            (legend()) "\n"
            @for step in 0..=axis.steps {
                @let metres = f64::from(step) * axis.step_m;
                @let x = BARS_LEFT + axis.width(metres);
                line x1=(x) x2=(x) y1="38" y2=(bottom) {}
                text x=(x) y="34" text-anchor="middle" { (metres) " m" } "\n"
            }
            @for (row, crossing) in crossings.iter().enumerate() {
                (bars(crossing, row, axis)) "\n"
            }
        }
    }
}

fn legend() -> Markup {
    html! {
        g transform={ "translate(" (BARS_LEFT) " 2)" } {
            rect.now width="20" height="11" {}
            text x="25" y="10" { "now" }
            rect.cleared x="70" width="20" height="11" {}
            text x="95" y="10" { "after clearing" }
            rect.needed x="195" y="-2" width="3" height="15" {}
            text x="204" y="10" { "needed at line speed" }
        }
    }
}

fn bars(crossing: &Assessment, row: usize, axis: &Axis) -> Markup {
    html! {
        g transform={ "translate(" (BARS_LEFT) " " (top_of(row)) ")" } {
            text x="-6" y="11" text-anchor="end" { (Plain(label(&crossing.name))) }
            rect.cleared y="2" width=(axis.width(crossing.shortest_cleared_m)) height="11" {}
            rect.now y="2" width=(axis.width(crossing.shortest_sight_m)) height="11" {}
            rect.needed x=(axis.width(crossing.required_sight_m)) width="3" height="15" {}
        }
    }
}

fn top_of(row: usize) -> f64 {
    BARS_TOP + row as f64 * ROW_HEIGHT
}

fn label(name: &str) -> String {
    if name.chars().count() <= MAX_LABEL_CHARS {
        return name.to_owned();
    }
    name.chars().take(MAX_LABEL_CHARS - 1).chain(['…']).collect()
}
