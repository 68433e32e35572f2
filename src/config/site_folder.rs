//! A site's folder: its site file, and the survey of level crossings that this may name.

use std::path::Path;
use std::sync::Arc;

use super::{Config, FILE_NAME};
use crate::input::{Problems, Source};
use crate::safety::crossings::{COLUMNS, assess};
use crate::site::{SITE_FILE, Site, Speed, SurveyedCrossing};
use crate::vocabulary::Vocabulary;

/// A site lies in `sites/NAME` as a rule, two folders below its gateway's configuration.
const FOLDERS_SEARCHED: usize = 3;

/// Loads a site that a command names by its folder. Its texts may be in the languages of the
/// configuration that it lies under.
pub fn load_site(folder: &Path) -> Result<Site, Problems> {
    load_site_file(&folder.join(SITE_FILE))
}

pub fn load_site_file(file: &Path) -> Result<Site, Problems> {
    let vocabulary = match config_above(&Path::new(".").join(file).with_file_name("")) {
        Some(config) => config.vocabulary()?,
        None => Vocabulary::built_in(),
    };
    Site::parse_surveyed(Source::read(file)?, vocabulary, assess_survey)
}

fn config_above(folder: &Path) -> Option<Config> {
    let folder = folder.canonicalize().ok()?;
    let mut folders = folder.ancestors().take(FOLDERS_SEARCHED);
    folders.find_map(|folder| Config::read(&folder.join(FILE_NAME)).ok())
}

pub fn load_site_in(folder: &Path, vocabulary: Arc<Vocabulary>) -> Result<Site, Problems> {
    Site::parse_surveyed(Source::read(&folder.join(SITE_FILE))?, vocabulary, assess_survey)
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
