//! What a survey of a site's level crossings adds to it: each crossing's safe speed.

use std::collections::HashMap;
use std::path::Path;

use super::{Crossing, Name, Position, Site, Speed};
use crate::input::{Problem, Source, key};

/// One row of a survey, once it has been assessed.
pub struct SurveyedCrossing {
    pub name: String,
    /// The position, as the survey writes it. A crossing that the site file lists needs none.
    pub km: String,
    pub safe_speed: Speed,
}

impl Site {
    /// A crossing that the site file lists too keeps what that says of it. `offset` is where the
    /// site file names the survey.
    pub(super) fn add_survey(
        &mut self,
        rows: Vec<SurveyedCrossing>,
        path: &Path,
        offset: usize,
    ) -> Result<(), Problem> {
        let mut indices: HashMap<_, _> =
            self.crossings.iter().map(|crossing| key(&crossing.name)).zip(0..).collect();
        for row in rows {
            let index = *indices.entry(key(&row.name)).or_insert(self.crossings.len());
            if let Some(crossing) = self.crossings.get_mut(index) {
                // Of two rows with one name, the stricter counts.
                let known = crossing.safe_speed.unwrap_or(row.safe_speed);
                crossing.safe_speed = Some(known.min(row.safe_speed));
                continue;
            }
            let Some(position) = Position::parse(&row.km) else {
                let message = format!("{} has no km, which a site needs. Add it", row.name);
                return Err(Source::new(path, "").problem(message));
            };
            self.crossings.push(Crossing {
                at: None,
                km: None,
                position,
                name: Name::new(&row.name, offset),
                coordinates: None,
                rescue_square: None,
                safe_speed: Some(row.safe_speed),
            });
        }
        Ok(())
    }
}
