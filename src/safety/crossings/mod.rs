//! A survey of level crossings, assessed by the method of VTT's report VTT-R-10808-08.

mod advice;
mod assessment;
mod assumption;
mod cells;
mod summary;
mod survey;
mod times;

pub use assessment::Assessment;
pub use summary::{assumptions, by_device};
pub use survey::COLUMNS;

use crate::input::{Problems, Source};

/// Gives every crossing in the survey's order, or all that is wrong with the file.
pub fn assess(source: &Source) -> Result<Vec<Assessment>, Problems> {
    Ok(survey::read(source)?.into_iter().map(Assessment::of).collect())
}
