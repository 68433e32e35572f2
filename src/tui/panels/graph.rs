//! The train graph: the day's slots and bookings against what really ran.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::gateway::train_graph::Graph;
use crate::tui::app::{App, Page};
use crate::tui::theme::{self, CAUTION, FAINT, GOOD, NOTE, PLAIN, fit};

const NAMES_WIDTH: u16 = 11;

pub fn draw(frame: &mut Frame, area: Rect, app: &App) {
    let which = if app.page == Page::Graph { app.graph_site } else { 0 };
    let Some((site, map)) = app.snapshot.sites().take(which + 1).last() else { return };
    let block =
        theme::frame(&format!("Train graph, {}:  ∘ planned  ■ ran  ═ booked", fit(&site.name, 19)));
    let inner = block.inner(area);
    frame.render_widget(block, area);
    let now = app.snapshot.now;
    let graph = Graph::of(site, map, site.zone().to_datetime(now).date(), now);
    let booking_rows = (graph.bookings.len() as u16).min(inner.height / 4);
    let height = inner.height.saturating_sub(1 + booking_rows);
    let plot = Rect::new(
        inner.x + NAMES_WIDTH,
        inner.y + 1,
        inner.width.saturating_sub(NAMES_WIDTH + 1),
        height,
    );
    if plot.width < 10 || plot.height < 2 {
        return;
    }
    let mut pen = Pen { buffer: frame.buffer_mut(), inner, plot, minutes: graph.minutes };

    for (name, position) in &map.places {
        let position = f64::from(*position);
        pen.line((0.0, position), (graph.minutes, position), "─", FAINT);
        // Two places may fall on one row, and their names must not run into one another.
        let width = usize::from(NAMES_WIDTH) - 1;
        pen.write(inner.x, pen.row(position), &" ".repeat(width), PLAIN);
        pen.write(inner.x, pen.row(position), &fit(name, width), PLAIN);
    }
    for (minute, label) in
        graph.hours.iter().step_by((graph.hours.len() * 7).div_ceil(plot.width.into()).max(1))
    {
        pen.write(
            pen.column(*minute).saturating_sub(2).min(inner.right().saturating_sub(5)),
            inner.y,
            label,
            FAINT,
        );
    }
    if let Some(now) = graph.now {
        pen.line((now, 0.0), (now, 1000.0), "│", NOTE);
    }
    for trace in &graph.traces {
        let (mark, style) = if trace.planned { ("∘", CAUTION) } else { ("■", GOOD) };
        for (from, to) in trace.points.iter().zip(trace.points.iter().skip(1)) {
            pen.line(*from, *to, mark, style);
        }
    }
    for trace in &graph.traces {
        if let Some(&(minute, position)) = trace.points.first() {
            pen.write(pen.column(minute) + 1, pen.row(position), &trace.label, PLAIN);
        }
    }
    for ((start, end, person), row) in graph.bookings.iter().zip(plot.bottom()..inner.bottom()) {
        pen.write(inner.x, row, &fit(person, usize::from(NAMES_WIDTH) - 1), NOTE);
        pen.write(
            pen.column(*start),
            row,
            &"═".repeat(usize::from(pen.column(*end).saturating_sub(pen.column(*start))) + 1),
            NOTE,
        );
    }
}

struct Pen<'a> {
    buffer: &'a mut Buffer,
    inner: Rect,
    plot: Rect,
    minutes: f64,
}

impl Pen<'_> {
    fn column(&self, minute: f64) -> u16 {
        self.plot.x
            + ((minute / self.minutes).clamp(0.0, 1.0) * f64::from(self.plot.width - 1)).round()
                as u16
    }

    fn row(&self, position: f64) -> u16 {
        self.plot.y + (position / 1000.0 * f64::from(self.plot.height - 1)).round() as u16
    }

    fn write(&mut self, x: u16, y: u16, text: &str, style: Style) {
        if self.inner.contains((x, y).into()) {
            self.buffer.set_stringn(
                x,
                y,
                text,
                (self.inner.right() - x).into(),
                Style::reset().patch(style),
            );
        }
    }

    fn line(&mut self, from: (f64, f64), to: (f64, f64), mark: &str, style: Style) {
        let steps = self
            .column(from.0)
            .abs_diff(self.column(to.0))
            .max(self.row(from.1).abs_diff(self.row(to.1)))
            .max(1);
        for share in (0..=steps).map(|step| f64::from(step) / f64::from(steps)) {
            self.write(
                self.column(from.0 + (to.0 - from.0) * share),
                self.row(from.1 + (to.1 - from.1) * share),
                mark,
                style,
            );
        }
    }
}
