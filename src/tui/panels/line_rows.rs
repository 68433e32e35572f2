//! The rows around a site's track plan: its state, permits, units, restrictions and sensors.

use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::gateway::view::{Openness, PermitStatus, RestrictionStatus, SiteStatus};
use crate::rules::Phase;
use crate::site::Reading;
use crate::tui::app::{App, Target};
use crate::tui::plan::Look;
use crate::tui::theme::{CAUTION, FAINT, GOOD, PLAIN, STOP, STRONG, card, fit, pointer};

const MAX_SENSORS_SHOWN: usize = 20;
const MAX_UNIT_ROWS: usize = 3;

/// Whether a row may give way when there is too little room.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    IfRoom,
    Always,
}

pub fn below_plan(app: &App, site: &SiteStatus, width: usize) -> Vec<(Need, Line<'static>)> {
    let out = site.permits.iter().filter(|permit| permit.state != Phase::Requested);
    let mut rows: Vec<_> =
        out.map(|permit| (Need::Always, permit_row(app, site, permit, width))).collect();
    rows.extend(units(app, site, width));
    rows.extend(site.restrictions.iter().map(|it| restriction_row(app, site, it, width)));
    if !site.wagons.is_empty() {
        rows.push((Need::IfRoom, wagons(site)));
    }
    if !site.sensors.is_empty() {
        rows.push((Need::IfRoom, sensors(site)));
    }
    rows
}

pub fn heading(app: &App, site: &SiteStatus) -> Line<'static> {
    let has_danger = app.snapshot.status.alarms.iter().any(|it| it.is_open_danger_at(&site.id));
    let is_taken = site.permits.iter().any(|permit| permit.state != Phase::Requested);
    let yellow_cards = site.restrictions.iter().filter(|r| r.yellow_card).count();
    let warnings = site.restrictions.len() - yellow_cards;
    let mut cards = Vec::new();
    if site.state != Openness::Open {
        cards.push(card(&site.state.word().to_uppercase(), STOP));
    }
    if has_danger {
        cards.push(card("DANGER", STOP));
    }
    if site.has_cards && is_taken {
        cards.push(Span::styled("[ GREEN CARD OUT ]", GOOD));
    } else if site.has_cards {
        cards.push(card("GREEN CARD IN", GOOD));
    }
    if yellow_cards > 0 {
        cards.push(card(if site.has_cards { "YELLOW CARD" } else { "RESTRICTED" }, CAUTION));
    }
    if site.red_card {
        cards.push(card(site.name_of_day_permit(), STOP));
    }
    if warnings > 0 {
        cards.push(Span::styled(format!("WARNINGS: {warnings}"), CAUTION));
    }
    if let Some(reason) = &site.closed_for {
        cards.push(fit(reason, 60).into());
    }
    if let Some(name) = &site.on_duty {
        cards.push(Span::styled(format!("on duty: {}", fit(name, 20)), FAINT));
    }
    let name =
        Span::styled(format!(" {}", fit(&site.name, if site.has_cards { 18 } else { 30 })), STRONG);
    [name].into_iter().chain(cards.into_iter().flat_map(|card| [" ".into(), card])).collect()
}

fn restriction_row(
    app: &App,
    site: &SiteStatus,
    restriction: &RestrictionStatus,
    width: usize,
) -> (Need, Line<'static>) {
    let selected = app.target() == Some(Target::Restriction(restriction.number));
    let label = format!("{} {}: ", site.name_of(restriction), restriction.number);
    let words = fit(&restriction.reason, width.saturating_sub(label.len() + 2));
    let row = Line::from(vec![pointer(selected), Span::styled(label, CAUTION), words.into()]);
    (if selected { Need::Always } else { Need::IfRoom }, row)
}

fn permit_row(app: &App, site: &SiteStatus, permit: &PermitStatus, width: usize) -> Line<'static> {
    let (word, style) = (Look::word_for(permit), Look::of(permit).style());
    let minutes = app.snapshot.now.duration_since(permit.since).as_mins().max(0);
    // The holder's name gives way, so that the unit and the destination always show.
    let rest =
        format!("  {} {}  {}:{:02}", permit.unit, whither(permit), minutes / 60, minutes % 60);
    let lead = format!(" P{} ", permit.number);
    let holder = fit(
        &permit.holder,
        width.saturating_sub(4 + word.len() + lead.len() + rest.width()).max(6),
    );
    let speed = permit.speed_kmh.map(|speed| format!("  {}", site.max(speed))).unwrap_or_default();
    let mut row = Line::from(vec![
        pointer(app.target() == Some(Target::Permit(permit.number))),
        card(word, style),
        Span::styled(format!("{lead}{holder}{rest}"), STRONG),
        Span::styled(format!("{speed}  "), FAINT),
    ]);
    let way = fit(&permit.way.join(" - "), width.saturating_sub(row.width()));
    row.push_span(Span::styled(way, FAINT));
    row
}

/// The limits of works stand in place of a destination.
fn whither(permit: &PermitStatus) -> String {
    let to = fit(&permit.to, 20);
    match (&permit.stretch, &permit.passed) {
        (Some(stretch), _) => fit(&stretch.to_string(), 44),
        (None, Some(place)) => format!("→ {to}, passed {}", fit(place, 20)),
        (None, None) => format!("→ {to}"),
    }
}

/// The units that hold no permit, as many to a row as fit. One from an earlier day shows its date,
/// for the controller to check or strike.
fn units(app: &App, site: &SiteStatus, width: usize) -> Vec<(Need, Line<'static>)> {
    const LABEL: &str = " units       ";
    let day = |at| site.zone().to_datetime(at).date();
    let mut rows: Vec<Line> = Vec::new();
    for (shown, unit) in site.standing_units().enumerate() {
        let is_old = day(unit.since) != day(app.snapshot.now);
        let since = if is_old {
            format!(" since {}", day(unit.since).strftime(site.dates.short_format()))
        } else {
            String::new()
        };
        let style = match unit.place {
            None => STOP,
            Some(_) if unit.stabled => FAINT,
            Some(_) if unit.void || is_old => CAUTION,
            Some(_) => PLAIN,
        };
        let words = fit(&format!("{}{since}", unit.words()), width.saturating_sub(LABEL.len() + 2));
        let is_last_row = rows.len() == MAX_UNIT_ROWS;
        match rows.last_mut().filter(|row| row.width() + words.width() + 2 <= width) {
            Some(row) => row.extend([Span::styled(words, style), "  ".into()]),
            None if is_last_row => {
                let more = site.standing_units().count() - shown;
                rows.push(Line::styled(
                    format!("{:13}and {more} more: see lineclear status", ""),
                    FAINT,
                ));
                break;
            }
            None => {
                let label =
                    if rows.is_empty() { LABEL.to_owned() } else { " ".repeat(LABEL.len()) };
                rows.push(Line::from(vec![
                    Span::styled(label, FAINT),
                    Span::styled(words, style),
                    "  ".into(),
                ]));
            }
        }
    }
    let needs = [Need::Always].into_iter().chain(std::iter::repeat(Need::IfRoom));
    needs.zip(rows).collect()
}

fn wagons(site: &SiteStatus) -> Line<'static> {
    let each = site.wagons.iter().map(|w| {
        format!("track {}: {} axles on {} shoes  ", w.group.track, w.group.axles, w.placed()).into()
    });
    [Span::styled(" wagons      ", FAINT)].into_iter().chain(each).collect()
}

/// The sensors that need attention come first, since not all may fit.
fn sensors(site: &SiteStatus) -> Line<'static> {
    let mut sensors: Vec<_> = site.sensors.iter().collect();
    sensors.sort_by_key(|sensor| {
        (sensor.counts_as != Reading::Bad, sensor.counts_as != Reading::Unknown, !sensor.overridden)
    });
    let each = sensors.into_iter().take(MAX_SENSORS_SHOWN).map(|sensor| {
        let (mark, style) = match sensor.counts_as {
            Reading::Bad => ('!', STOP),
            Reading::Unknown => ('?', CAUTION),
            Reading::Good => ('·', PLAIN),
        };
        Span::styled(format!("{mark} {} {}  ", fit(&sensor.id, 24), sensor.words()), style)
    });
    [Span::styled(" sensors     ", FAINT)].into_iter().chain(each).collect()
}
