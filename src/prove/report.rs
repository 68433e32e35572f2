//! What a proof has shown, and what it has not.

use std::fmt;

use super::landmark::Landmark;
use super::search::Proof;
use crate::input::Problem;
use crate::site::{Site, Verb};

const NOT_COVERED: &str = "\
Not covered: a third train; lost or late texts; a crew with two permits; VIA; works between two
positions; day permits; sensors; brake shoes; speeds; road users; and whether the file is true of the
railway. Crews say what is true when asked and obey their texts, and everyone else agrees to every request.";

/// The searches of a site in which no accident was found.
pub struct Report<'a> {
    pub(super) site: &'a Site,
    pub(super) searches: Vec<Searched>,
}

pub(super) struct Searched {
    pub name: String,
    pub covers: String,
    pub proof: Proof,
}

impl Report<'_> {
    /// A site at which no train ever moves has no accident, and is no railway.
    pub fn proves_anything(&self) -> bool {
        (0..self.site.kinds.len()).any(|kind| self.came_by(Landmark::InForce(kind)))
    }

    pub fn is_complete(&self) -> bool {
        self.searches.iter().all(|search| search.proof.cut_after.is_none())
    }

    /// Lists the parts of the site file that the proof says nothing of.
    pub fn not_exercised(&self) -> Vec<Problem> {
        let (site, mut found) = (self.site, Vec::new());
        for (index, kind) in site.kinds.iter().enumerate() {
            let why = match kind.verb {
                _ if self.came_by(Landmark::InForce(index)) => continue,
                Verb::Cross => "is for road users, who are not in the search",
                Verb::Take | Verb::Work => {
                    "never came into force. Check its `when`, its steps, the kinds before it and the refusals"
                }
            };
            let message = format!("the kind `{}` {why}", kind.id);
            found.push(site.source.problem_at(kind.id.offset(), message));
        }
        for (index, section) in site.sections.iter().enumerate() {
            if !self.came_by(Landmark::RunsOver(index)) {
                let message = format!("no train ran over `{}`", section.id);
                found.push(site.source.problem_at(section.id.offset(), message));
            }
        }
        for snag in self.searches.iter().flat_map(|search| &search.proof.snags) {
            let problem = site.source.problem(format!("the made-up crews gave up where {snag}"));
            if !found.contains(&problem) {
                found.push(problem);
            }
        }
        found
    }

    /// Lists the kinds whose safety the search has left to their crews.
    pub fn left_to_crews(&self) -> Vec<Problem> {
        let kinds = self.site.kinds.iter().enumerate();
        let offered = kinds.filter(|(index, _)| self.came_by(Landmark::OfferedElsewhere(*index)));
        let problems = offered.map(|(_, kind)| {
            let message = format!(
                "a unit that is not on record is taken to stand where `{}` begins. A crew that stands \
                 elsewhere must not read that offer back",
                kind.id
            );
            self.site.source.problem_at(kind.id.offset(), message)
        });
        problems.collect()
    }

    /// Lists the kinds that let a train run over a section which they do not hold. Two trains did not
    /// meet there, but a gang or a third train could be given that section.
    pub fn unheld_track(&self) -> Vec<Problem> {
        let mut found = Vec::new();
        for (kind, of_kind) in self.site.kinds.iter().enumerate() {
            for (section, of_section) in self.site.sections.iter().enumerate() {
                if self.came_by(Landmark::RunsUnheld { kind, section }) {
                    let message = format!(
                        "`{}` lets a train run over `{}`, and does not hold it. Add it or \"route\" to `holds`",
                        of_kind.id, of_section.id
                    );
                    found.push(self.site.source.problem_at(of_kind.id.offset(), message));
                }
            }
        }
        found
    }

    fn came_by(&self, landmark: Landmark) -> bool {
        self.searches.iter().any(|search| search.proof.landmarks.contains(&landmark))
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match (self.proves_anything(), self.is_complete()) {
            (false, _) => "NOTHING IS PROVED, since no permit ever came into force",
            (true, true) => "no collision and no stand-off with two trains, within these bounds",
            (true, false) => {
                "no collision and no stand-off with two trains, as far as was searched"
            }
        };
        writeln!(f, "{}: {verdict}.\n", self.site.name)?;
        let unheld_track = self.unheld_track();
        if !unheld_track.is_empty() {
            writeln!(f, "TRACK NOT HELD, which a gang or a third train could be given:")?;
            unheld_track.iter().try_for_each(|problem| writeln!(f, "  {problem}"))?;
            writeln!(f)?;
        }
        for Searched { name, covers, proof } in &self.searches {
            writeln!(f, "{name}: {covers}.")?;
            match proof.cut_after {
                None => writeln!(f, "  All {} states.", proof.states)?,
                Some(moves) => writeln!(
                    f,
                    "  CUT SHORT at {} states, after every story of up to {moves} moves.",
                    proof.states
                )?,
            }
        }
        if !self.is_complete() {
            writeln!(
                f,
                "\nA trip takes 3 moves. A higher --effort searches further, as far as 1 GB of memory allows."
            )?;
        }
        let not_exercised = self.not_exercised();
        if not_exercised.is_empty() {
            writeln!(f, "\nEvery kind came into force, and trains ran over every section.")?;
        } else {
            writeln!(f, "\nNOT EXERCISED, so not proved:")?;
            not_exercised.iter().try_for_each(|problem| writeln!(f, "  {problem}"))?;
        }
        let left_to_crews = self.left_to_crews();
        if !left_to_crews.is_empty() {
            writeln!(f, "\nLEFT TO THE CREWS:")?;
            left_to_crews.iter().try_for_each(|problem| writeln!(f, "  {problem}"))?;
        }
        writeln!(f, "\n{NOT_COVERED}")
    }
}
