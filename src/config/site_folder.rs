//! A site's folder: its site file, and the survey of level crossings that this may name.

use std::path::Path;

use crate::input::{Problems, Source};
use crate::safety::crossings::{COLUMNS, assess};
use crate::site::{SITE_FILE, Site, Speed, SurveyedCrossing};

pub fn load_site(folder: &Path) -> Result<Site, Problems> {
    Site::parse_surveyed(Source::read(&folder.join(SITE_FILE))?, assess_survey)
}

pub fn assess_survey(path: &Path) -> Result<Vec<SurveyedCrossing>, Problems> {
    let rows =
        assess(&Source::read_table(path, COLUMNS)?)?.into_iter().map(|row| SurveyedCrossing {
            name: row.name,
            km: row.km,
            safe_speed: Speed::from_kmh(row.safe_speed_kmh.into()),
        });
    Ok(rows.collect())
}
