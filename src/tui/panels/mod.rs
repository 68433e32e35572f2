//! Each panel has a file of its own.

pub mod alarms;
pub mod bars;
pub mod dialog;
pub mod graph;
pub mod journal;
pub mod line;
mod line_rows;
pub mod links;
pub mod messages;
pub mod phone;
pub mod radio;
pub mod waiting;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::theme;

pub type Rows = Vec<Line<'static>>;

pub fn show(frame: &mut Frame, area: Rect, title: &str, rows: Rows) {
    frame.render_widget(Paragraph::new(rows).block(theme::frame(title)), area);
}

/// Shows the last rows that fit, as in a conversation.
fn show_latest(frame: &mut Frame, area: Rect, title: &str, mut rows: Rows) {
    rows.drain(..rows.len().saturating_sub(area.height.saturating_sub(2).into()));
    show(frame, area, title, rows);
}

/// Shows entries of some rows each, from the top or else so that the selected one is in view.
fn show_list(
    frame: &mut Frame,
    area: Rect,
    title: &str,
    entries: Vec<(bool, Rows)>,
    if_empty: &str,
) {
    let room = usize::from(area.height.saturating_sub(2));
    let selected = entries.iter().position(|(selected, _)| *selected).unwrap_or(0);
    let fits_from = |first: &usize| {
        entries.iter().take(selected + 1).skip(*first).map(|(_, rows)| rows.len()).sum::<usize>()
            <= room
    };
    let first = (0..selected).find(fits_from).unwrap_or(selected);
    let mut rows: Rows = entries.into_iter().skip(first).flat_map(|(_, rows)| rows).collect();
    if rows.is_empty() {
        rows.push(Line::styled(format!("  {if_empty}"), theme::FAINT));
    }
    let more = if first > 0 || rows.len() > room { " (more ↑↓)" } else { "" };
    show(frame, area, &format!("{title}{more}"), rows);
}

fn inner_width(area: Rect) -> u16 {
    area.width.saturating_sub(2)
}
