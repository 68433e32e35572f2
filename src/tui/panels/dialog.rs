//! What lies over the page: a checklist, the question before granting or freeing, and the help.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Clear;

use super::{Rows, show_list};
use crate::gateway::snapshot::Task;
use crate::tui::app::{App, Mode, Order};
use crate::tui::hot_keys::SHORTCUTS;
use crate::tui::plan::LEGEND;
use crate::tui::theme::{CAUTION, FAINT, GOOD, NOTE, PLAIN, STRONG, pointer, wrapped};

const WIDTH: u16 = 76;

const HELP: [(&str, &str); 7] = [
    ("1-6, Tab", "Turn the page. The line is on all of them."),
    ("↑ ↓", "Select a permit, request, restriction or alarm."),
    ("← → PgDn", "Move along the track plan, and down it."),
    ("Enter", "Answer, lift or acknowledge it; or what waits first."),
    ("Any word", "Type a command in the words of SMS; HELP lists them."),
    ("", "There Tab completes, ↑ ↓ recall, and Esc leaves."),
    ("/", "Search the journal."),
];

pub fn draw(frame: &mut Frame, area: Rect, app: &App) {
    let width = WIDTH.min(area.width).saturating_sub(2);
    let (title, entries) = match &app.mode {
        Mode::Checklist { task, ticked, cursor } => {
            (task.title.as_str(), checklist(task, ticked, *cursor, width))
        }
        Mode::Previewing(order) | Mode::Asking(order) => {
            let is_ready = matches!(app.mode, Mode::Asking(_));
            let room = area.height.saturating_sub(2).into();
            (title(order), vec![(false, question(order, is_ready, width, room))])
        }
        Mode::Help => ("Keys; any key closes this", vec![(false, help(app))]),
        Mode::Looking | Mode::Letter(_) | Mode::Typing(_) => return,
    };
    let height = entries.iter().map(|(_, rows)| rows.len()).sum::<usize>().min(500) as u16 + 2;
    // It lies low, so that the line can be seen while it is answered.
    let [_, area] = Layout::vertical([Constraint::Fill(1), Constraint::Length(height)]).areas(area);
    let area = area.centered_horizontally(Constraint::Length(WIDTH));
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
    let refuse = other_answer(task);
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

fn other_answer(task: &Task) -> &'static str {
    if task.no.is_some() { "   r Space the other answer" } else { "" }
}

fn title(order: &Order) -> &str {
    match &order.task {
        _ if order.times_agreed > 0 => "Something has happened since. Still do this?",
        Some(task) => &task.title,
        None => "Do this?",
    }
}

/// What the order will do, and the keys, never give way to the text that it answers.
fn question(order: &Order, is_ready: bool, width: u16, room: usize) -> Rows {
    let who = order.relaying.as_ref().map(|name| format!("For {name}: ")).unwrap_or_default();
    let style = if order.effects.is_empty() { CAUTION } else { FAINT };
    let mut rows = wrapped(vec!["  ".into()], &format!("{who}{}", order.text), style, width);
    for effect in &order.effects {
        rows.extend(wrapped(vec!["» ".into()], &effect.to_string(), STRONG, width));
    }
    if is_ready && order.effects.is_empty() && order.task.is_none() {
        let doubt = "A hot key began this command. Is it what you meant?";
        rows.extend(wrapped(vec!["» ".into()], doubt, STRONG, width));
    }
    if order.times_agreed > 0 {
        let news = "NOT DONE: something has happened since you were asked. If you have not seen what, leave it and look at the line and the alarms.";
        rows.extend(wrapped(vec!["! ".into()], news, CAUTION, width));
    }
    rows.push(Line::styled(format!("  {}", keys(order, is_ready)), CAUTION));

    let Some(task) = &order.task else { return rows };
    let mut asked = wrapped(vec!["  ".into()], &task.text, PLAIN, width);
    if asked.len() + rows.len() > room {
        asked.truncate(room.saturating_sub(rows.len() + 1));
        asked.push(Line::styled("  … the rest is under 2 Messages", CAUTION));
    }
    [asked, rows].concat()
}

fn keys(order: &Order, is_ready: bool) -> String {
    let other = order.task.as_deref().map(other_answer).unwrap_or_default();
    match order.key_for_yes() {
        _ if !is_ready => "Asking the gateway…   n leave it".to_owned(),
        yes if order.times_agreed > 0 => format!("{yes} do it anyway   n leave it"),
        yes => format!("{yes} do it   n leave it{other}"),
    }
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
    rows.push(Line::styled("  A hot key is one letter and then Space:", STRONG));
    rows.push(row("r", "Refuse it, or give your own permit back as BLOCKED.".to_owned()));
    for pair in SHORTCUTS.chunks(4) {
        let keys: Vec<_> = pair.iter().map(|(key, _)| key.to_string()).collect();
        let words: Vec<_> =
            pair.iter().map(|(_, words)| words.trim_end_matches([' ', '#'])).collect();
        rows.push(row(&keys.join(" "), format!("Begin {}.", words.join(", "))));
    }
    rows.extend(LEGEND.map(|text| Line::from(format!("  {text}"))));
    rows.push(Line::styled(
        "  Whatever grants or frees shows what it will do, and waits for y.",
        STRONG,
    ));
    rows
}
