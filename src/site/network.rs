//! Which parts of a layout lie on some way between two others.

use std::collections::HashMap;

use super::Location;

/// Named nodes and the links between them. They go by number, since comparing names would stall a
/// tangled site.
pub struct Network<'a> {
    names: Vec<&'a Location>,
    nodes: HashMap<&'a Location, usize>,
    neighbours: Vec<Vec<usize>>,
}

impl<'a> Network<'a> {
    pub fn new(
        names: Vec<&'a Location>,
        links: impl Iterator<Item = (&'a Location, &'a Location)>,
    ) -> Self {
        let nodes: HashMap<_, _> = names.iter().copied().zip(0..).collect();
        let mut neighbours = vec![Vec::new(); names.len()];
        for (one, other) in links {
            if let (Some(&one), Some(&other)) = (nodes.get(one), nodes.get(other)) {
                neighbours[one].push(other);
                neighbours[other].push(one);
            }
        }
        Self { names, nodes, neighbours }
    }

    /// Gives all that is on a way between the two, themselves included, or `None` where no way
    /// joins them. A node is on a way unless the loss of some one other would cut it off from both.
    pub fn between(&self, from: &Location, to: &Location) -> Option<Vec<&'a Location>> {
        let (from, to) = (*self.nodes.get(from)?, *self.nodes.get(to)?);
        if !self.reachable(&[from], None)[to] {
            return None;
        }
        let mut on_a_way: Vec<_> = (0..self.names.len()).collect();
        for lost in 0..self.names.len() {
            let reachable = self.reachable(&[from, to], Some(lost));
            on_a_way.retain(|&node| node == lost || reachable[node]);
        }
        Some(on_a_way.into_iter().map(|node| self.names[node]).collect())
    }

    pub fn joins(&self, one: &Location, other: &Location) -> bool {
        match (self.nodes.get(one), self.nodes.get(other)) {
            (Some(&one), Some(&other)) => self.reachable(&[one], None)[other],
            _ => false,
        }
    }

    /// Tells for each node whether it can be reached from `starts` without passing `avoided`.
    fn reachable(&self, starts: &[usize], avoided: Option<usize>) -> Vec<bool> {
        let mut found = vec![false; self.neighbours.len()];
        let mut frontier = starts.to_vec();
        while let Some(here) = frontier.pop() {
            if Some(here) != avoided && !found[here] {
                found[here] = true;
                frontier.extend(&self.neighbours[here]);
            }
        }
        found
    }
}
