//! Requests and steps, oldest first, with who has confirmed what and whose turn it is.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{Rows, inner_width, show_list};
use crate::gateway::view::PermitStatus;
use crate::tui::app::{App, Target};
use crate::tui::theme::{CAUTION, FAINT, GOOD, PLAIN, STRONG, card, fit, pointer, wrapped};

pub fn draw(frame: &mut Frame, area: Rect, app: &App) {
    let width = inner_width(area);
    let entry = |target: Target| {
        let (selected, task) = (app.target() == Some(target), app.task_of(target));
        let mut lead = vec![pointer(selected)];
        if task.is_some() {
            lead.extend([card("YOU", CAUTION), " ".into()]);
        }
        let mut permits = app.snapshot.status.sites.iter().flat_map(|site| &site.permits);
        let permit = permits.find(|permit| target == Target::Permit(permit.number));
        let rows = match (permit, task) {
            (Some(permit), _) => request(lead, permit, width),
            (None, Some(task)) => {
                let permit = task.permit.map(|number| format!("P{number} ")).unwrap_or_default();
                let mut rows = wrapped(lead, &format!("{permit}{}", task.title), STRONG, width);
                let text = fit(&task.text, usize::from(width).saturating_sub(2));
                rows.push(Line::from(format!("  {text}")));
                rows
            }
            (None, None) => Vec::new(),
        };
        (selected, rows)
    };
    show_list(
        frame,
        area,
        "Waiting for you",
        app.waiting().into_iter().map(entry).collect(),
        "Nothing.",
    );
}

fn request(lead: Vec<Span<'static>>, permit: &PermitStatus, width: u16) -> Rows {
    let text =
        format!("P{} {}: {} {}", permit.number, permit.holder, permit.unit, permit.way.join(" → "));
    let mut rows = wrapped(lead, &text, STRONG, width);
    let turn = permit.chain.iter().position(|step| step.by.is_none());
    for (at, step) in permit.chain.iter().enumerate() {
        let (text, style) = match (&step.by, step.items.len()) {
            (Some(name), 0) => (format!("✓ {}: {name}", step.role), GOOD),
            (Some(name), items) => (format!("✓ {}: {name}, {items} items", step.role), GOOD),
            (None, _) if turn == Some(at) => {
                (format!("» {}'s turn: {}", step.role, permit.asked.join(", ")), PLAIN)
            }
            (None, _) => (format!("· {}", step.role), FAINT),
        };
        rows.push(Line::styled(
            format!("   {}", fit(&text, usize::from(width).saturating_sub(3))),
            style,
        ));
    }
    if turn.is_none() {
        rows.push(Line::from("   » the other crew's read-back"));
    }
    rows
}
