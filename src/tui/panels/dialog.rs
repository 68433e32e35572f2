//! What lies over the page: a checklist, the question before granting or freeing, and the help.

use ratatui::Frame;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Clear;

use super::{Rows, show_list};
use crate::gateway::snapshot::Task;
use crate::tui::app::{App, Mode, Order};
use crate::tui::keys::SHORTCUTS;
use crate::tui::theme::{CAUTION, FAINT, GOOD, NOTE, PLAIN, STRONG, pointer, wrapped};

const WIDTH: u16 = 76;

const HELP: [(&str, &str); 7] = [
    ("1-6, Tab", "Turn the page. The line is on all of them."),
    ("↑ ↓", "Select a permit, request, restriction or alarm."),
    ("Enter", "Answer it, lift it or acknowledge it."),
    ("r", "Refuse it, or give your own permit back as BLOCKED."),
    (": or A-Z", "Type a command in the words of SMS; HELP lists them."),
    ("", "There Tab completes, ↑ ↓ recall, and Esc leaves."),
    ("/", "Search the journal."),
];

pub fn draw(frame: &mut Frame, area: Rect, app: &App) {
    let width = WIDTH.min(area.width).saturating_sub(2);
    let (title, entries) = match &app.mode {
        Mode::Checklist { task, ticked, cursor } => {
            (task.title.as_str(), checklist(task, ticked, *cursor, width))
        }
        Mode::Asking(order) => ("Do this?", vec![(false, question(order, width))]),
        Mode::Help => ("Keys; any key closes this", vec![(false, help(app))]),
        Mode::Looking | Mode::Typing(_) => return,
    };
    let height = entries.iter().map(|(_, rows)| rows.len()).sum::<usize>().min(500) as u16 + 2;
    let area = area.centered(Constraint::Length(WIDTH), Constraint::Length(height));
    frame.render_widget(Clear, area);
    show_list(frame, area, title, entries, "");
}

fn checklist(task: &Task, ticked: &[bool], cursor: usize, width: u16) -> Vec<(bool, Rows)> {
    let items = task.items.iter().zip(ticked).enumerate().map(|(at, (item, &tick))| {
        let tick = if tick { Span::styled("[✓] ", GOOD) } else { Span::raw("[ ] ") };
        (
            at == cursor,
            wrapped(
                vec![pointer(at == cursor), tick],
                &format!("{} {item}", at + 1),
                STRONG,
                width,
            ),
        )
    });
    let left = ticked.iter().filter(|tick| !**tick).count();
    let next = if left == 0 {
        "Enter answer".to_owned()
    } else {
        format!("Space tick  ↑↓ move  ({left} left)")
    };
    let refuse = if task.no.is_some() { "  r the other answer" } else { "" };
    let keys = vec![Line::styled(format!("  {next}{refuse}  Esc leave"), NOTE)];
    // The text lists the items too, and they are not to be read twice.
    let first_item = task.items.first().and_then(|item| task.text.split_once(&format!("1 {item}")));
    let text = first_item.map_or(task.text.as_str(), |(before, _)| before);
    [(false, wrapped(vec!["  ".into()], text, PLAIN, width))]
        .into_iter()
        .chain(items)
        .chain([(false, keys)])
        .collect()
}

fn question(order: &Order, width: u16) -> Rows {
    let who = order.relaying.as_ref().map(|name| format!("For {name}: ")).unwrap_or_default();
    let style = if order.effects.is_empty() { CAUTION } else { FAINT };
    let mut rows = wrapped(vec!["  ".into()], &format!("{who}{}", order.text), style, width);
    for effect in &order.effects {
        rows.extend(wrapped(vec!["» ".into()], &effect.to_string(), STRONG, width));
    }
    if order.effects.is_empty() {
        let doubt = "A hot key began this command. Is it what you meant?";
        rows.extend(wrapped(vec!["» ".into()], doubt, STRONG, width));
    }
    if order.times_asked_again > 0 {
        let news = "NOT DONE: something has happened since you were asked. If you have not seen what, leave it and look at the line and the alarms.";
        rows.extend(wrapped(vec!["! ".into()], news, CAUTION, width));
        rows.push(Line::styled(
            format!("  {} do it anyway   n leave it", order.key_for_yes()),
            CAUTION,
        ));
    } else {
        rows.push(Line::styled("  y do it   n leave it", CAUTION));
    }
    rows
}

fn help(app: &App) -> Rows {
    let row = |keys: &str, text: String| {
        Line::from(vec![Span::styled(format!("  {keys:<10}"), NOTE), text.into()])
    };
    let mut rows: Rows = HELP.iter().map(|(keys, text)| row(keys, (*text).to_owned())).collect();
    let quit = match app.playground {
        Some(_) => "Quit, and end the demo.",
        None => "Quit. The gateway runs on.",
    };
    rows.push(row("q", quit.to_owned()));
    for pair in SHORTCUTS.chunks(4) {
        let keys: Vec<_> = pair.iter().map(|(key, _)| key.to_string()).collect();
        let words: Vec<_> =
            pair.iter().map(|(_, words)| words.trim_end_matches([' ', '#'])).collect();
        rows.push(row(&keys.join(" "), format!("Begin {}.", words.join(", "))));
    }
    rows.push(Line::styled(
        "  Whatever grants or frees shows what it will do, and waits for y.",
        STRONG,
    ));
    rows
}
