//! Reads the positions in a site file, in the units that the file itself states.

use serde::Deserialize;
use toml::{Spanned, Value};

use super::{Distances, Position, Site};
use crate::input::{Problem, Problems, Source};

/// A position as the file has it, in quotes or as a number. It cannot be read before `distances` is known.
#[derive(Debug, Clone, Deserialize)]
#[serde(transparent)]
pub struct Written(Spanned<Value>);

impl Site {
    pub(super) fn read_positions(&mut self) -> Result<(), Problems> {
        let (source, distances) = (&self.source, self.distances);
        let mut problems = Problems::default();
        for place in &mut self.places {
            match read(source, distances, place.at.as_ref(), place.km.as_ref()) {
                Ok(position) => place.position = position,
                Err(problem) => problems.push(problem),
            }
        }
        for crossing in &mut self.crossings {
            match read(source, distances, crossing.at.as_ref(), crossing.km.as_ref()) {
                Ok(Some(position)) => crossing.position = position,
                Ok(None) => {
                    let message =
                        format!("this crossing has no position. {}", how_to_write(distances));
                    problems.push(source.problem_at(crossing.name.offset(), message));
                }
                Err(problem) => problems.push(problem),
            }
        }
        problems.or(())
    }
}

/// `km` is the same as `at`, for a site that counts in kilometres.
fn read(
    source: &Source,
    distances: Distances,
    at: Option<&Written>,
    km: Option<&Written>,
) -> Result<Option<Position>, Problem> {
    let Some(Written(value)) = at.or(km) else { return Ok(None) };
    let problem = |fault: &str| {
        source.problem_at(value.span().start, format!("{fault}. {}", how_to_write(distances)))
    };
    if at.is_some() && km.is_some() {
        return Err(problem("this has both `at` and `km`"));
    }
    if km.is_some() && distances != Distances::Km {
        return Err(problem("this site's `distances` are not in km"));
    }
    let text = match value.get_ref() {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    match distances.read(&text) {
        Ok(position) => Ok(Some(position)),
        Err(_) => Err(problem(&format!("`{text}` is no position in this site's `distances`"))),
    }
}

fn how_to_write(distances: Distances) -> String {
    format!(
        "Write one such as at = \"{}\", or set `distances` to \"km\", \"miles\" or \"miles-chains\"",
        distances.example()
    )
}
