//! Which panel goes where. The line is on every page.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::app::{App, Page};
use super::panels::{
    alarms, bars, dialog, graph, journal, line, links, messages, phone, radio, waiting,
};
use super::theme;

/// From this size on, the first page has room for every panel.
const ROOMY: (u16, u16) = (120, 20);

pub fn draw(frame: &mut Frame, app: &App) {
    let area = frame.area();
    let below = bars::below(app, area);
    let line = line::Panel::of(app, area);
    let heights =
        [Length(1), Length(line.height()), Fill(1), Length(below.len() as u16), Length(1)];
    let [top, line_area, body, below_area, bottom] = Layout::vertical(heights).areas(area);

    line.draw(frame, line_area, app);
    match app.page {
        Page::Overview => overview(frame, body, app),
        Page::Messages => messages::draw_by_person(frame, body, app),
        Page::Graph => graph::draw(frame, body, app),
        Page::Journal => journal::draw(frame, body, app),
        Page::Radio => radio::draw(frame, body, app),
        Page::Alarms => alarms_and_links(frame, body, app),
    }
    if app.lost.is_some() {
        theme::grey_out(frame.buffer_mut());
    }
    bars::draw_top(frame, top, app);
    frame.render_widget(ratatui::text::Text::from(below), below_area);
    bars::draw_bottom(frame, bottom, app);
    dialog::draw(
        frame,
        Rect { height: below_area.y.saturating_sub(1), y: 1, ..area }.intersection(area),
        app,
    );
    if !app.colours {
        theme::remove_colours(frame.buffer_mut());
    }
}

fn overview(frame: &mut Frame, area: Rect, app: &App) {
    let halves = |area| Layout::horizontal([Fill(1), Fill(1)]).areas::<2>(area);
    if area.width >= ROOMY.0 && area.height >= ROOMY.1 {
        let [[first, second], [third, fourth]] =
            Layout::vertical([Fill(2), Fill(3)]).areas(area).map(halves);
        waiting::draw(frame, first, app);
        alarms_and_links(frame, second, app);
        graph::draw(frame, third, app);
        match &app.playground {
            Some(playground) => phone::draw(frame, fourth, playground),
            None => messages::draw(frame, fourth, app, None),
        }
        return;
    }
    let [left, right] = halves(area);
    let has_alarms = app.snapshot.status.alarms.iter().any(|alarm| !alarm.acknowledged);
    let [upper, lower] = Layout::vertical([Fill(1), Fill(has_alarms.into())]).areas(right);
    waiting::draw(frame, left, app);
    match &app.playground {
        Some(playground) => phone::draw(frame, upper, playground),
        None if has_alarms => return alarms::draw(frame, right, app),
        None => messages::draw(frame, upper, app, None),
    }
    alarms::draw(frame, lower, app);
}

fn alarms_and_links(frame: &mut Frame, area: Rect, app: &App) {
    let rows = links::rows(app, area.width.saturating_sub(2));
    let [upper, lower] =
        Layout::vertical([Fill(1), Length((rows.len() as u16 + 2).min(area.height / 2))])
            .areas(area);
    alarms::draw(frame, upper, app);
    super::panels::show(frame, lower, "Links", rows);
}
