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
        let is_on_a_way = self.on_a_way(from, to);
        let nodes = self.names.iter().zip(is_on_a_way);
        Some(nodes.filter(|(_, is_on_a_way)| *is_on_a_way).map(|(name, _)| *name).collect())
    }

    /// Walks the network once, depth first, as if a link led from `from` straight to `to`. A branch of
    /// that walk lies off every way if nothing in it has a link to above its fork.
    fn on_a_way(&self, from: usize, to: usize) -> Vec<bool> {
        let mut is_on_a_way = vec![false; self.names.len()];
        is_on_a_way[from] = true;
        if from == to {
            return is_on_a_way;
        }
        let mut depths = vec![None; self.names.len()];
        depths[from] = Some(0);
        let mut kept = Vec::new();
        self.walk(to, 1, &mut depths, &mut kept);
        kept.into_iter().for_each(|node| is_on_a_way[node] = true);
        is_on_a_way
    }

    /// Returns the least depth that this branch has a link to. A site is too small to fill the stack.
    fn walk(
        &self,
        here: usize,
        depth: usize,
        depths: &mut [Option<usize>],
        kept: &mut Vec<usize>,
    ) -> usize {
        depths[here] = Some(depth);
        kept.push(here);
        let mut highest = depth;
        for &next in &self.neighbours[here] {
            let before_branch = kept.len();
            let reaches = match depths[next] {
                Some(known) => known,
                None => self.walk(next, depth + 1, depths, kept),
            };
            if reaches >= depth {
                kept.truncate(before_branch);
            }
            highest = highest.min(reaches);
        }
        highest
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Every network of five nodes is tried.
    #[test]
    fn a_node_is_on_a_way_unless_the_loss_of_another_cuts_it_off() {
        let names = ["a", "b", "c", "d", "e"].map(Location::from);
        let pairs: Vec<_> =
            (0..5).flat_map(|one| (0..one).map(move |other| (one, other))).collect();
        for chosen in 0..1 << pairs.len() {
            let links = pairs.iter().enumerate().filter(|(at, _)| chosen >> at & 1 == 1);
            let links = links.map(|(_, &(one, other))| (&names[one], &names[other]));
            let network = Network::new(names.iter().collect(), links);
            for (from, to) in [(0, 0), (0, 1), (4, 2)] {
                let is_on_a_way = |&node: &usize| {
                    (0..5).all(|lost| {
                        lost == node || network.reachable(&[from, to], Some(lost))[node]
                    })
                };
                let on_a_way = (0..5).filter(is_on_a_way).map(|node| &names[node]).collect();
                let expected = network.reachable(&[from], None)[to].then_some(on_a_way);
                assert_eq!(network.between(&names[from], &names[to]), expected, "{chosen:b}");
            }
        }
    }
}
