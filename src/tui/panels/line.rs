//! The panel that is on every page: each site's state, its track plan and its permits. This file
//! shares out the rows.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph};

use super::line_rows::{self, Need};
use super::{Rows, inner_width};
use crate::gateway::snapshot::Map;
use crate::gateway::view::SiteStatus;
use crate::rules::Phase;
use crate::tui::app::{App, Page, PlanScroll, Target};
use crate::tui::plan::{self, Canvas, Detail, Window};
use crate::tui::theme::{CAUTION, FAINT, fit};

/// In fewer rows than this, a plan that scrolls shows too little to be of use.
const LEAST_PLAN_ROWS: usize = 5;
/// The panel grows beyond half the screen for permits and one plan, but leaves this to the rest.
const LEAST_ROWS_BESIDE: usize = 9;
const ROWS_OF_BARS_AND_FRAME: usize = 4;

pub struct Panel {
    rows: Rows,
    /// So many plans and rows found no room.
    plans_left_out: usize,
    rows_left_out: usize,
}

/// One site's share of the panel.
struct Part<'a> {
    site: &'a SiteStatus,
    map: &'a Map,
    plan: Canvas,
    plan_rows: usize,
    below: Vec<(Need, Line<'static>)>,
}

impl Panel {
    pub fn of(app: &App, screen: Rect) -> Self {
        let width = usize::from(inner_width(screen));
        let part = |(site, map)| Part {
            site,
            map,
            plan: plan::draw(site, map, width, Detail::Full),
            plan_rows: 0,
            below: line_rows::below_plan(app, site, width),
        };
        let mut parts: Vec<_> = app.snapshot.sites().map(part).collect();
        let rows_left_out = share_out(app, &mut parts, width, screen.height.into());
        let plans_left_out = parts.iter().filter(|part| part.plan_rows == 0).count();

        let (mut rows, mut furthest) = (Rows::new(), PlanScroll::default());
        for mut part in parts {
            rows.push(line_rows::heading(app, part.site));
            if part.plan_rows > 0 {
                if part.plan_rows < Window::rows_wanted(&part.plan, width) {
                    part.plan = plan::draw(part.site, part.map, width, Detail::Folded);
                }
                let window = Window::on(&part.plan, width, part.plan_rows, app.plan_scroll.get());
                furthest.columns = furthest.columns.max(window.scroll().columns);
                furthest.rows = furthest.rows.max(window.scroll().rows);
                rows.extend(window.lines());
            }
            rows.extend(part.below.into_iter().map(|(_, row)| row));
        }
        app.plan_scroll.set(furthest);
        Self { rows, plans_left_out, rows_left_out }
    }

    pub fn height(&self) -> u16 {
        u16::try_from(self.rows.len() + 2).unwrap_or(u16::MAX)
    }

    pub fn draw(mut self, frame: &mut Frame, area: Rect, app: &App) {
        self.rows_left_out += usize::from(self.height().saturating_sub(area.height));
        let viewer = fit(app.snapshot.viewer.as_deref().unwrap_or("view only"), 40);
        let block = Block::bordered()
            .border_style(FAINT)
            .title(Line::from(format!(" {viewer} ")).right_aligned())
            .title_bottom(Line::styled(self.left_out(), CAUTION).right_aligned());
        frame.render_widget(Paragraph::new(self.rows).block(block), area);
    }

    fn left_out(&self) -> String {
        let mut notes = String::new();
        if self.plans_left_out > 0 {
            notes += " No room for every plan: pick one on page 3. ";
        }
        if self.rows_left_out > 0 {
            notes += &format!(" {} more: lineclear status ", self.rows_left_out);
        }
        notes
    }
}

/// Permits never give way. Then comes the least of each plan, then the other rows, and last the
/// rest of the plans. The result is the number of rows that were dropped.
fn share_out(app: &App, parts: &mut [Part], width: usize, screen_rows: usize) -> usize {
    let below = parts.iter().flat_map(|part| &part.below);
    let mut used = parts.len() + below.filter(|(need, _)| *need == Need::Always).count();
    let room = (screen_rows / 2).saturating_sub(1);
    let mut parts: Vec<_> = parts.iter_mut().enumerate().collect();
    parts.sort_by_key(|(index, part)| std::cmp::Reverse(interest(app, *index, part.site)));

    // The Graph page is where a plan can be picked, so there it comes before the page itself.
    let beside = if app.page == Page::Graph { ROWS_OF_BARS_AND_FRAME } else { LEAST_ROWS_BESIDE };
    let mut most = room.max(screen_rows.saturating_sub(beside));
    for (_, part) in &mut parts {
        let least = Window::rows_wanted(&part.plan, width).min(LEAST_PLAN_ROWS);
        if used + least <= most {
            (part.plan_rows, used) = (least, used + least);
        }
        most = room;
    }
    let mut dropped = 0;
    for (_, part) in &mut parts {
        for (need, row) in std::mem::take(&mut part.below) {
            if need == Need::IfRoom && used >= room {
                dropped += 1;
                continue;
            }
            used += usize::from(need == Need::IfRoom);
            part.below.push((need, row));
        }
    }
    for (_, part) in parts.iter_mut().filter(|(_, part)| part.plan_rows > 0) {
        let lacking = Window::rows_wanted(&part.plan, width) - part.plan_rows;
        let more = lacking.min(room.saturating_sub(used));
        (part.plan_rows, used) = (part.plan_rows + more, used + more);
    }
    dropped
}

/// The site that is picked on the Graph page matters most, then one with the selection, and then
/// one with a permit out.
fn interest(app: &App, index: usize, site: &SiteStatus) -> [bool; 3] {
    let permits = || site.permits.iter();
    [
        app.page == Page::Graph && app.graph_site == index,
        permits().any(|permit| app.selected == Some(Target::Permit(permit.number))),
        permits().any(|permit| permit.state != Phase::Requested),
    ]
}
