//! Parts any network into strands, each of which is drawn on one row from left to right. Every leg
//! is on exactly one strand, and every place is one strand's own.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::network::{Network, Step};

#[derive(Debug)]
pub struct Strand {
    /// A branch begins at a place of the strand that it leaves. A main line begins at its own.
    pub start: usize,
    pub steps: Vec<Step>,
    pub end: End,
    /// These are in the order of the places at which they leave.
    pub branches: Vec<Strand>,
}

/// Whose place a strand's last step leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    Own,
    /// It is a later place of the strand that this one left.
    Rejoins,
    /// It is drawn on some other strand, and only named here.
    Elsewhere,
}

impl Strand {
    pub fn last_place(&self) -> usize {
        self.steps.last().map_or(self.start, |step| step.to)
    }

    /// Gives each step after the place that it leaves.
    pub fn legs(&self) -> impl Iterator<Item = (usize, Step)> {
        let places = [self.start].into_iter().chain(self.steps.iter().map(|step| step.to));
        places.zip(self.steps.iter().copied())
    }

    /// Gives the places that are drawn on it.
    pub fn own_places(&self, is_main: bool) -> Vec<usize> {
        let mut places = if is_main { vec![self.start] } else { Vec::new() };
        places.extend(self.steps.iter().map(|step| step.to));
        if self.end != End::Own {
            places.pop();
        }
        places
    }
}

/// Gives the main line of each piece of the network, with all that branches from it.
pub fn lines(network: &Network) -> Vec<Strand> {
    let count = network.steps_from.len();
    let mut parting =
        Parting { network, has_row: vec![false; count], is_drawn: vec![false; network.legs.len()] };
    let mut lines = Vec::new();
    for first in 0..count {
        if !parting.has_row[first] {
            let mut line = parting.main_line(first);
            parting.claim(&line);
            parting.add_branches(&mut line, true);
            lines.push(line);
        }
    }
    lines
}

struct Parting<'a> {
    network: &'a Network<'a>,
    has_row: Vec<bool>,
    is_drawn: Vec<bool>,
}

impl Parting<'_> {
    /// The main line runs from the file's first place to the one farthest from it. Where that first
    /// place is no end of the line, it runs between the two ends that are farthest apart.
    fn main_line(&self, first: usize) -> Strand {
        let from = |start| {
            let steps = self.search(start, &[]);
            Strand { start, steps, end: End::Own, branches: Vec::new() }
        };
        let line = from(first);
        let steps = &self.network.steps_from[first];
        if steps.iter().all(|step| step.to == steps[0].to) {
            return line;
        }
        let back = from(line.last_place());
        if back.start < back.last_place() { back } else { from(back.last_place()) }
    }

    fn add_branches(&mut self, strand: &mut Strand, is_main: bool) {
        let places = strand.own_places(is_main);
        for (at, &place) in places.iter().enumerate() {
            for &step in &self.network.steps_from[place] {
                if !self.is_drawn[step.leg] {
                    let branch = self.branch(place, step, &places[at + 1..]);
                    self.claim(&branch);
                    strand.branches.push(branch);
                }
            }
        }
        for branch in &mut strand.branches {
            self.add_branches(branch, false);
        }
    }

    fn branch(&self, start: usize, first: Step, later: &[usize]) -> Strand {
        let mut steps = vec![first];
        if !self.has_row[first.to] {
            steps.extend(self.search(first.to, later));
        }
        let mut branch = Strand { start, steps, end: End::Own, branches: Vec::new() };
        if later.contains(&branch.last_place()) {
            branch.end = End::Rejoins;
        } else if self.has_row[branch.last_place()] {
            branch.end = End::Elsewhere;
        }
        branch
    }

    /// Finds the shortest way to one of `goals`, by places that have no row yet. Failing that, it
    /// finds the way to the farthest such place.
    fn search(&self, start: usize, goals: &[usize]) -> Vec<Step> {
        let mut came_by: Vec<Option<(usize, Step)>> = vec![None; self.has_row.len()];
        let mut frontier = VecDeque::from([(0, start)]);
        let mut farthest = (0, Reverse(start));
        let mut end = start;
        while let Some((count, place)) = frontier.pop_front() {
            if goals.contains(&place) {
                end = place;
                break;
            }
            if (count, Reverse(place)) > farthest {
                (farthest, end) = ((count, Reverse(place)), place);
            }
            for &step in &self.network.steps_from[place] {
                let is_new = step.to != start && came_by[step.to].is_none();
                if is_new && (!self.has_row[step.to] || goals.contains(&step.to)) {
                    came_by[step.to] = Some((place, step));
                    frontier.push_back((count + 1, step.to));
                }
            }
        }
        let mut steps = Vec::new();
        while let Some((before, step)) = came_by[end] {
            steps.push(step);
            end = before;
        }
        steps.reverse();
        steps
    }

    fn claim(&mut self, strand: &Strand) {
        self.has_row[strand.start] = true;
        for step in &strand.steps {
            (self.has_row[step.to], self.is_drawn[step.leg]) = (true, true);
        }
    }
}
