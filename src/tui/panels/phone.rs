//! The demo's phone, on which the user plays any of the crew.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::{inner_width, show_latest};
use crate::tui::demo::Playground;
use crate::tui::theme::{NOTE, PLAIN, STRONG, wrapped};

pub fn draw(frame: &mut Frame, area: Rect, playground: &Playground) {
    let theirs = playground.texts.iter().filter(|text| text.person == playground.in_hand);
    let rows = theirs.flat_map(|text| {
        let (mark, style) = if text.from_gateway { ("< ", PLAIN) } else { ("> ", STRONG) };
        wrapped(vec![Span::styled(mark, NOTE)], &text.text, style, inner_width(area))
    });
    show_latest(frame, area, &format!("Phone of {} (p)", playground.in_hand), rows.collect());
}
