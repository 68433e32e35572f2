//! In which columns each place is drawn. The plan is to scale as far as its labels allow.

use std::ops::Range;

use super::canvas::width_of;
use super::network::Network;
use super::strands::{End, Strand};
use super::yard::Yard;

/// Points that lead to or from a branch take so many columns beside their place.
const POINTS: usize = 2;
/// A leg that ends in the name of a place elsewhere has this much room for the name.
pub const ROOM_FOR_NAME: usize = 16;
const MARGIN: usize = 1;

/// What every leg and name gets at the least.
#[derive(Clone, Copy)]
struct Least {
    leg: usize,
    /// The names of a strand may take so many rows.
    name_rows: usize,
}

const EASY: Least = Least { leg: 7, name_rows: 1 };
const TIGHT: Least = Least { leg: 5, name_rows: 2 };
/// A plan that scrolls anyway has no cause to be tight.
const SCROLLING: Least = Least { leg: 11, name_rows: 1 };

pub struct Spacing {
    /// The columns of each place.
    pub places: Vec<Range<usize>>,
    /// Whether a branch joins before each place, and whether one leaves after it.
    pub joins: Vec<bool>,
    pub forks: Vec<bool>,
    pub width: usize,
    least: Least,
    /// The longest leg would get so many columns, and the others their share.
    scale: usize,
}

struct Sizes<'a> {
    yards: &'a [Yard],
    /// Each leg's length, where 1 is that of the longest.
    lengths: Vec<f64>,
}

impl Spacing {
    pub fn within(width: usize, lines: &[Strand], network: &Network, yards: &[Yard]) -> Self {
        let sizes = Sizes { yards, lengths: lengths(network) };
        let spaced = |least, scale| Self::new(lines, &sizes, least, scale);
        let Some(least) = [EASY, TIGHT].into_iter().find(|&it| spaced(it, 0).width <= width) else {
            return spaced(SCROLLING, 0);
        };
        let scales: Vec<_> = (1..=width).collect();
        spaced(least, scales.partition_point(|&scale| spaced(least, scale).width <= width))
    }

    fn new(lines: &[Strand], sizes: &Sizes, least: Least, scale: usize) -> Self {
        let count = sizes.yards.len();
        let mut spacing = Self {
            places: vec![0..0; count],
            joins: vec![false; count],
            forks: vec![false; count],
            width: 0,
            least,
            scale,
        };
        for line in lines {
            spacing.settle(line.start, MARGIN, sizes);
            spacing.lay(line, true, sizes);
        }
        spacing
    }

    /// Branches are laid before the line goes on, since one that rejoins may push a place along.
    fn lay(&mut self, strand: &Strand, is_main: bool, sizes: &Sizes) {
        let mut branches = strand.branches.iter().peekable();
        let mut lay_branches = |spacing: &mut Self, place| {
            while let Some(branch) = branches.next_if(|branch| branch.start == place) {
                spacing.forks[place] = true;
                spacing.lay(branch, false, sizes);
            }
        };
        if is_main {
            lay_branches(self, strand.start);
        }
        for (at, (from, step)) in strand.legs().enumerate() {
            let scaled = (sizes.lengths[step.leg] * self.scale as f64) as usize;
            let leg_end = self.after(from) + scaled.max(self.least.leg);
            match if at + 1 == strand.steps.len() { strand.end } else { End::Own } {
                End::Own => {
                    let points = if self.joins[step.to] { POINTS } else { 0 };
                    let clear = self.clear_of_name(from, step.to, sizes);
                    self.settle(step.to, clear.max(leg_end + points), sizes);
                    lay_branches(self, step.to);
                }
                End::Rejoins => {
                    self.joins[step.to] = true;
                    let start = &mut self.places[step.to].start;
                    *start = (*start).max(leg_end + POINTS);
                }
                End::Elsewhere => {
                    self.width = self.width.max(self.loose_end(from).end + ROOM_FOR_NAME);
                }
            }
        }
    }

    /// Puts a place no further left than `start`, nor than a branch has pushed it.
    fn settle(&mut self, place: usize, start: usize, sizes: &Sizes) {
        let yard = &sizes.yards[place];
        let start = start.max(self.places[place].start).max(MARGIN + overhang(yard));
        self.places[place] = start..start + yard.width;
        self.width = self.width.max(start + yard.width + overhang(yard) + MARGIN);
    }

    /// Gives the first column for a place at which its name keeps clear of the one before.
    fn clear_of_name(&self, before: usize, place: usize, sizes: &Sizes) -> usize {
        let between = overhang(&sizes.yards[before]) + 2 + overhang(&sizes.yards[place]);
        self.places[before].end + between / self.least.name_rows
    }

    /// Gives the column at which the legs to the left of a place end.
    pub fn before(&self, place: usize) -> usize {
        self.places[place].start - if self.joins[place] { POINTS } else { 0 }
    }

    /// Gives the column at which the legs to the right of a place begin.
    pub fn after(&self, place: usize) -> usize {
        self.places[place].end + if self.forks[place] { POINTS } else { 0 }
    }

    /// Gives the columns of a leg whose other end is drawn elsewhere.
    pub fn loose_end(&self, from: usize) -> Range<usize> {
        self.after(from)..self.after(from) + SCROLLING.leg
    }
}

/// Tells how far a place's title reaches beyond it on either side.
fn overhang(yard: &Yard) -> usize {
    width_of(&yard.title).saturating_sub(yard.width).div_ceil(2)
}

/// Where some place has no position, all legs are alike.
fn lengths(network: &Network) -> Vec<f64> {
    let length =
        |[one, other]: [usize; 2]| Some(network.metres(one)?.abs_diff(network.metres(other)?));
    let metres: Option<Vec<_>> = network.legs.iter().map(|leg| length(leg.ends)).collect();
    let metres = metres.unwrap_or_else(|| vec![1; network.legs.len()]);
    let longest = metres.iter().copied().fold(1, u32::max);
    metres.into_iter().map(|length| f64::from(length) / f64::from(longest)).collect()
}
