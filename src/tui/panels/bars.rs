//! The rows at the top and the bottom: pages and warnings; the reply, hints and the command line.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Rows;
use crate::tui::app::{Addressee, App, Mode, Page, Target};
use crate::tui::theme::{CAUTION, FAINT, GOOD, NOTE, PLAIN, STOP, STRONG, card, fit, wrapped};
use crate::tui::{hints, hot_keys};

pub fn draw_top(frame: &mut Frame, area: Rect, app: &App) {
    if let Some((since, _)) = &app.lost {
        let zone = match app.snapshot.status.sites.first() {
            Some(site) => site.zone(),
            None => jiff::tz::TimeZone::system(),
        };
        let text = format!(
            "NO CONNECTION since {}. This picture is old.",
            zone.to_datetime(*since).strftime("%H:%M:%S")
        );
        return frame
            .render_widget(Line::from(vec![card(&text, STOP), " Trying again.".into()]), area);
    }
    let status = &app.snapshot.status;
    let alarms = status.alarms.iter().filter(|alarm| !alarm.acknowledged).count();
    let pages = Page::ALL.iter().zip(1..).map(|((page, name), key)| match *page {
        Page::Alarms if alarms > 0 => card(&format!("{key} ALARMS: {alarms}"), STOP),
        page if page == app.page => card(&format!("{key} {name}"), PLAIN),
        Page::Overview if !app.snapshot.tasks.is_empty() => {
            card(&format!("{key} YOUR TURN"), CAUTION)
        }
        _ => Span::styled(format!(" {key} {name}"), FAINT),
    });
    let pages: Line = pages.collect();
    let mut corner = Line::default().right_aligned();
    if status.links.iter().any(|link| !link.up) {
        corner.push_span(Span::styled("LINK DOWN ", STOP));
    }
    corner.push_span(Span::styled(format!("{} ", app.snapshot.clock(app.snapshot.now)), STRONG));
    frame.render_widget(pages, area);
    frame.render_widget(corner, area);
}

/// The gateway's latest reply, why it is lost, and in the demo a hint.
pub fn below(app: &App, screen: Rect) -> Rows {
    let (mark, style) = if app.reply.refused { ("✗ ", CAUTION) } else { ("✓ ", GOOD) };
    let replies = app.reply.replies.iter().filter(|reply| !reply.is_empty());
    let mut rows: Rows = replies
        .flat_map(|reply| wrapped(vec![Span::styled(mark, style)], reply, PLAIN, screen.width))
        .collect();
    let most = usize::from(screen.height / 3);
    if rows.len() > most {
        rows.truncate(most.saturating_sub(1));
        rows.push(Line::styled("  … the rest is under 2 Messages", FAINT));
    }
    if let Some((_, why)) = app.lost.as_ref().filter(|(_, why)| !why.is_empty()) {
        let why = wrapped(vec![Span::styled("✗ ", STOP)], why, PLAIN, screen.width);
        rows.extend(why.into_iter().take(most));
    }
    if let Some(playground) = &app.playground {
        rows.push(Line::styled(
            fit(&format!("» {}", hints::next(&app.snapshot, playground).text), screen.width.into()),
            NOTE,
        ));
    }
    rows
}

pub fn draw_bottom(frame: &mut Frame, area: Rect, app: &App) {
    let (addressee, hint) = match &app.mode {
        Mode::Typing(addressee) => (addressee, String::new()),
        Mode::Letter(letter) => {
            (&app.usual_addressee(), format!("   {}, or type on", hot_keys::hint(*letter)))
        }
        _ => return frame.render_widget(Line::styled(keys(app), FAINT), area),
    };
    let prompt = match addressee {
        Addressee::Gateway | Addressee::GatewayIfMeant => "Command".to_owned(),
        Addressee::Relay(name) => format!("{} says", fit(name, 20)),
        Addressee::Search => "Search".to_owned(),
        Addressee::Phone => {
            format!("SMS from {} (↑↓)", app.playground.as_ref().map_or("", |p| &p.in_hand))
        }
    };
    let prompt = card(&prompt, NOTE);
    let room = usize::from(area.width).saturating_sub(prompt.width() + 2);
    let mut before = app.editor.before.chars();
    while before.as_str().width() > room && before.next().is_some() {}
    let mut line = Line::from(vec![prompt, " ".into(), before.as_str().into()]);
    frame.set_cursor_position((area.x + line.width() as u16, area.y));
    line.push_span(app.editor.after.as_str());
    line.push_span(Span::styled(hint, FAINT));
    frame.render_widget(line, area);
}

fn keys(app: &App) -> String {
    let own = match (app.page, app.target()) {
        _ if app.mode != Mode::Looking => return String::new(),
        (Page::Messages, _) => "↑↓ person  PgUp older",
        (Page::Graph, _) => "↑↓ site",
        (Page::Journal, _) => "↑↓ scroll  / search",
        (Page::Radio, _) => "↑↓ caller  Enter type what they say",
        (_, None) => "↑↓ select  Enter first waiting",
        (_, Some(Target::Alarm(_))) => "↑↓ select  Enter acknowledge",
        (_, Some(Target::Restriction(_))) => "↑↓ select  Enter lift",
        _ if app.other_answer().is_some() => "↑↓ select  Enter answer  r refuse",
        (_, Some(target)) if app.task_of(target).is_some() => "↑↓ select  Enter answer",
        (_, Some(_)) => "↑↓ select  v revoke  e resend  f force",
    };
    format!(" {own}  : command  Tab page  ? help  q quit")
}
