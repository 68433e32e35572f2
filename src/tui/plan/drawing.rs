//! Draws each strand with its places, and hangs it below the one that it leaves.

use std::collections::HashMap;
use std::ops::Range;

use super::Detail;
use super::canvas::{Canvas, Label, Riser, Row, Shelves, centred, width_of};
use super::network::Network;
use super::spacing::{ROOM_FOR_NAME, Spacing};
use super::strands::{End, Strand};
use super::track::{Heading, Look, Tracks, permit_label, unit_name};
use super::yard::Yard;
use crate::gateway::view::{PermitStatus, SiteStatus};
use crate::language::plain;
use crate::tui::theme::{FAINT, PLAIN, fit};

/// So much track beside a permit's label gets an arrow of its own.
const ROOM_FOR_ARROW: usize = 7;

pub struct Drawing<'a> {
    pub site: &'a SiteStatus,
    pub network: &'a Network<'a>,
    pub tracks: &'a Tracks<'a>,
    pub yards: &'a [Yard],
    pub spacing: &'a Spacing,
    pub detail: Detail,
}

/// A leg as it lies on its row.
pub struct Laid<'a> {
    pub section: &'a str,
    pub left: usize,
    pub right: usize,
    pub columns: Range<usize>,
}

/// The rows of one strand.
#[derive(Default)]
struct Band {
    names: Shelves,
    restrictions: Shelves,
    track: Row,
    below: Shelves,
}

/// Where a branch meets its riser.
struct Corner {
    riser: Riser,
    look: Look,
    /// Its shape as the lowest on its riser, and its shape above another.
    shapes: [&'static str; 2],
}

impl Drawing<'_> {
    pub fn of(&self, lines: &[Strand]) -> Canvas {
        let (mut canvas, mut corners) = (Canvas::default(), Vec::new());
        for line in lines {
            self.strand(line, None, &mut canvas, &mut corners);
        }
        let mut lowest = HashMap::new();
        for Corner { riser, .. } in &corners {
            let end = lowest.entry((riser.column, riser.rows.start)).or_insert(0);
            *end = riser.rows.end.max(*end);
        }
        corners.sort_by_key(|corner| corner.look);
        for Corner { riser, shapes, .. } in corners {
            let goes_on = lowest[&(riser.column, riser.rows.start)] > riser.rows.end;
            let shape = Label::new(shapes[usize::from(goes_on)], riser.style);
            canvas.rows[riser.rows.end].write(riser.column, shape);
            canvas.risers.push(riser);
        }
        canvas
    }

    /// `parent` is the row of the track that a branch leaves.
    fn strand(
        &self,
        strand: &Strand,
        parent: Option<usize>,
        canvas: &mut Canvas,
        corners: &mut Vec<Corner>,
    ) {
        let is_first = canvas.height() == 0;
        let (legs, places) = (self.lay(strand), strand.own_places(parent.is_none()));
        let mut band = Band::default();
        self.crossings(&mut band.below, &legs, &places, is_first);
        places.iter().for_each(|&place| self.place(&mut band, place));
        legs.iter().for_each(|leg| self.leg(&mut band, leg));
        self.restrictions(&mut band.restrictions, &legs, &places, parent.is_none());
        if let (End::Elsewhere, Some(last)) = (strand.end, legs.last()) {
            let name = fit(self.network.name(last.right), ROOM_FOR_NAME - 4);
            band.track.write(last.columns.end, Label::new(format!(" to {name}"), PLAIN));
        }

        let Band { names, restrictions, track, below } = band;
        let mut rows: Vec<_> = restrictions.0.into_iter().chain(names.0).rev().collect();
        let above = rows.len();
        rows.push(track);
        rows.extend(below.0);
        let row = above + canvas.hang(rows, parent.map_or(canvas.height(), |row| row + 1));

        if let (Some(parent), Some(first), Some(last)) = (parent, legs.first(), legs.last()) {
            let mut corner = |leg: &Laid, column, shapes| {
                let look = self.tracks.section(leg.section).look;
                let riser = Riser { column, rows: parent + 1..row, style: look.style() };
                corners.push(Corner { riser, look, shapes });
            };
            corner(first, first.columns.start - 1, ["╰", "├"]);
            if strand.end == End::Rejoins {
                corner(last, last.columns.end, ["╯", "┤"]);
            }
        }
        // A branch that leaves further on lies nearer, so that no riser need cross it.
        for at_one_place in strand.branches.chunk_by(|a, b| a.start == b.start).rev() {
            let (loops, others): (Vec<_>, Vec<_>) =
                at_one_place.iter().partition(|branch| branch.end == End::Rejoins);
            for branch in loops.into_iter().chain(others) {
                self.strand(branch, Some(row), canvas, corners);
            }
        }
    }

    fn lay(&self, strand: &Strand) -> Vec<Laid<'_>> {
        let mut legs = Vec::new();
        for (left, step) in strand.legs() {
            let is_loose = strand.end == End::Elsewhere && legs.len() + 1 == strand.steps.len();
            let columns = if is_loose {
                self.spacing.loose_end(left)
            } else {
                self.spacing.after(left)..self.spacing.before(step.to)
            };
            let section = self.network.legs[step.leg].section;
            legs.push(Laid { section, left, right: step.to, columns });
        }
        legs
    }

    fn place(&self, band: &mut Band, place: usize) {
        let (yard, columns) = (&self.yards[place], &self.spacing.places[place]);
        band.names.put(columns, &yard.title);
        let (before, after) = (self.spacing.before(place), self.spacing.after(place));
        for (at, lane) in yard.lanes.iter().enumerate() {
            let drawn = |text| Label::new(text, lane.look.style());
            let row = if at == 0 { &mut band.track } else { band.below.row(at - 1) };
            row.fill(
                if at == 0 { before..after } else { columns.clone() },
                drawn(lane.look.pattern()),
            );
            let mut rest = columns.clone();
            if let Some(name) = &lane.name {
                row.write(columns.start + 2, name.clone());
                rest.start += name.width();
            }
            row.centre(&rest, &lane.labels);
            if yard.lanes.len() > 1 {
                let (left, right) = match at {
                    0 => ("┬", "┬"),
                    _ if at + 1 == yard.lanes.len() => ("╰", "╯"),
                    _ => ("├", "┤"),
                };
                row.write(columns.start, drawn(left));
                row.write(columns.end - 1, drawn(right));
            }
        }
        if self.spacing.joins[place] {
            band.track.write(before, Label::new("┬", PLAIN));
        }
        if self.spacing.forks[place] {
            band.track.write(after - 1, Label::new("┬", PLAIN));
        }
    }

    fn leg(&self, band: &mut Band, leg: &Laid) {
        let track = self.tracks.section(leg.section);
        let style = track.look.style();
        band.track.fill(leg.columns.clone(), Label::new(track.look.pattern(), style));

        // Some track is left at either end, to show how it stands.
        let fits = |labels: &[Label]| width_of(labels) + 2 <= leg.columns.len();
        let heading = |permit| self.tracks.heading(permit, leg.left, leg.right);
        let worded = |wording: Wording| {
            let tags = track.permits.iter().map(|permit| tag(permit, heading(permit), wording));
            tags.chain(track.labels.iter().cloned()).collect::<Vec<_>>()
        };
        let mut labels = worded(Wording::Full);
        if labels.is_empty() {
            let name = plain(leg.section);
            let names = [format!(" {name} "), name].map(|name| Label::new(name, FAINT));
            if let Some(name) = names.chunks(1).find(|name| fits(name)) {
                band.track.centre(&leg.columns, name);
            }
            return;
        }
        if !fits(&labels) {
            labels = worded(Wording::Short);
        }
        let count = (0..=labels.len()).rfind(|&count| fits(&labels[..count])).unwrap_or(0);
        let (on_track, below) = labels.split_at(count);
        band.track.centre(&leg.columns, on_track);
        below.chunks(1).for_each(|label| band.below.put(&leg.columns, label));

        if let [permit] = track.permits.as_slice() {
            let taken = centred(&leg.columns, width_of(on_track));
            let (left, right) = heading(permit).arrows();
            for side in [leg.columns.start..taken.start, taken.end..leg.columns.end] {
                if side.len() >= ROOM_FOR_ARROW {
                    band.track.centre(&side, &[Label::new([left, right].concat(), style)]);
                }
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wording {
    Full,
    Short,
}

/// A train is named only on its way, and not on the rest of a section that it holds.
fn tag(permit: &PermitStatus, heading: Heading, wording: Wording) -> Label {
    let (left, right) = heading.arrows();
    let number = permit.number;
    let text = match wording {
        Wording::Full if heading.is_off_the_way => format!(" P{number} "),
        Wording::Full => format!(" {left}P{number} {}{right} ", unit_name(&permit.unit)),
        Wording::Short => format!("{left}P{number}{right}"),
    };
    permit_label(permit, text)
}
