//! `gateway.toml`, and loading all that it names.

mod example;
mod languages;
mod links;
mod metrics;
mod mqtt;
mod sensors;
mod signals;
pub mod site_folder;

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

pub use example::{write_blank, write_example};
pub use links::Driver;
pub use mqtt::Broker;
pub use signals::signal_system;

use crate::input::{Problem, Problems, Source, TomlForm};
use crate::site::{People, Railway, Site, keywords_across};
use crate::vocabulary::Vocabulary;

pub const FILE_NAME: &str = "gateway.toml";
const SYSTEM_FOLDER: &str = "/etc/lineclear";
const MARK_VARIABLE: &str = "LINECLEAR_MARK";
const MAX_SITES: usize = 32;
const FORM: TomlForm = TomlForm {
    examples: &[
        ("", r#"sites = ["sites/one", "sites/other"]"#),
        ("", r#"people = "people.csv""#),
        ("", "[[modem]]"),
        ("", "[mqtt]"),
        ("", "[metrics]"),
        ("modem", r#"name = "gsm1""#),
        ("modem", r#"port = "/dev/ttyUSB2""#),
        ("modem", r#"self_test = { number = "+358400000000" }"#),
        ("self_test", r#"number = "+358400000000""#),
        ("self_test", r#"every = "24h""#),
        ("self_test", r#"within = "10m""#),
        ("radio", r#"name = "radio1""#),
        ("radio", r#"kind = "tetra""#),
        ("radio", r#"port = "/dev/ttyUSB0""#),
        ("sensor", r#"id = "mast""#),
        ("sensor", r#"watches = "wind""#),
        ("sensor", r#"topic = "weather/mast""#),
        ("sensor", r#"stale_after = "5m""#),
        ("sensor", r#"debounce = "2s""#),
    ],
    ..TomlForm::PLAIN
};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    #[serde(default = "default_data_dir")]
    data_dir: PathBuf,
    #[serde(default = "default_people")]
    people: PathBuf,
    socket: Option<PathBuf>,
    mark: Option<PathBuf>,
    #[serde(default)]
    sites: Vec<Spanned<PathBuf>>,
    #[serde(default)]
    languages: Vec<Spanned<PathBuf>>,
    #[serde(default, rename = "modem")]
    modems: Vec<links::Modem>,
    #[serde(default, rename = "radio")]
    radios: Vec<links::Radio>,
    mqtt: Option<mqtt::Mqtt>,
    metrics: Option<metrics::Metrics>,
    #[serde(default, rename = "sensor")]
    pub sensors: Vec<sensors::SensorTable>,
    #[serde(skip)]
    pub source: Source,
}

fn default_data_dir() -> PathBuf {
    "data".into()
}

fn default_people() -> PathBuf {
    "people.csv".into()
}

/// A port alone is on loopback.
fn listen_address(text: &str) -> Option<SocketAddr> {
    if let Ok(address) = text.parse() {
        return Some(address);
    }
    let port = text.trim_start_matches("localhost").trim_start_matches(':');
    format!("127.0.0.1:{port}").parse().ok()
}

impl Config {
    /// Reads the named file, else the one in this folder, else the system's.
    pub fn find(named: Option<&Path>) -> Result<Self, Problem> {
        let usual = [PathBuf::from(FILE_NAME), Path::new(SYSTEM_FOLDER).join(FILE_NAME)];
        let path = match named {
            Some(path) => Some(path),
            None => usual.iter().map(PathBuf::as_path).find(|path| path.exists()),
        };
        match path {
            Some(folder) if folder.is_dir() => Self::read(&folder.join(FILE_NAME)),
            Some(path) => Self::read(path),
            None => Err(Source::new(FILE_NAME, "").problem(format!(
                "not found here or in {SYSTEM_FOLDER}. Name it with --config, or make one with `lineclear init DIR`"
            ))),
        }
    }

    /// Reads this one file alone, which is all that a terminal needs.
    pub fn read(path: &Path) -> Result<Self, Problem> {
        Self::parse(Source::read(path)?)
    }

    pub fn parse(source: Source) -> Result<Self, Problem> {
        Ok(Self { source: source.clone(), ..source.toml(FORM)? })
    }

    pub fn resolve(&self, path: &Path) -> PathBuf {
        self.source.path.parent().unwrap_or(Path::new("")).join(path)
    }

    pub fn data_dir(&self) -> PathBuf {
        self.resolve(&self.data_dir)
    }

    /// Says where the gateway notes that it has run. The package's service names a folder of its own,
    /// since it cannot write beside this file.
    pub fn mark(&self) -> PathBuf {
        if let Some(path) = &self.mark {
            return self.resolve(path);
        }
        match std::env::var_os(MARK_VARIABLE) {
            Some(path) => self.resolve(Path::new(&path)),
            None => self.source.path.with_extension("mark"),
        }
    }

    pub fn socket(&self) -> PathBuf {
        match &self.socket {
            Some(path) => self.resolve(path),
            None => self.data_dir().join("control.sock"),
        }
    }

    /// Checks this file, and loads and checks all that it names.
    pub fn railway(&self) -> Result<Railway, Problems> {
        let mut problems = self.devices().err().unwrap_or_default();
        // Without its language, each of a site's texts would be reported too.
        let sites = match self.vocabulary() {
            Ok(vocabulary) => self.load_sites(&vocabulary, &mut problems),
            Err(found) => {
                problems.0.extend(found.0);
                Vec::new()
            }
        };
        problems.0.extend(keywords_across(&sites));
        if let Err(found) = self.broker() {
            problems.0.extend(found.0);
        }
        if let Err(problem) = self.metrics_address() {
            problems.push(problem);
        }
        let mut sites = problems.or(sites)?;
        for feed in self.feeds(&sites)? {
            if let Some(site) = sites.iter_mut().find(|site| site.id == feed.site) {
                site.sensors.insert(feed.sensor.id.clone(), feed.sensor);
            }
        }
        Ok(Railway { people: self.people(&sites)?, sites })
    }

    pub fn people(&self, sites: &[Site]) -> Result<People, Problems> {
        People::parse(&Source::read_table(&self.resolve(&self.people), People::COLUMNS)?, sites)
    }

    fn load_sites(&self, vocabulary: &Arc<Vocabulary>, problems: &mut Problems) -> Vec<Site> {
        if self.sites.is_empty() {
            problems.push(
                self.source.problem_on(1, "no site is named. Add: sites = [\"sites/olli-porvoo\"]"),
            );
        }
        if let Some(extra) = self.sites.get(MAX_SITES) {
            let message = format!("more than {MAX_SITES} sites. Run some on another gateway");
            problems.push(self.source.problem_at(extra.span().start, message));
            return Vec::new();
        }
        let mut sites: Vec<Site> = Vec::new();
        for named in &self.sites {
            let here = |message: String| self.source.problem_at(named.span().start, message);
            let folder = self.resolve(named.get_ref());
            if !folder.is_dir() {
                problems.push(here(format!(
                    "there is no folder {}. Correct the path",
                    folder.display()
                )));
                continue;
            }
            match site_folder::load_site_in(&folder, Arc::clone(vocabulary)) {
                Ok(site) if sites.iter().any(|known| known.id == site.id) => {
                    problems.push(here(format!(
                        "two sites have the id `{}`. Remove or rename one",
                        site.id
                    )));
                }
                Ok(site) => sites.push(site),
                Err(found) => problems.0.extend(found.0),
            }
        }
        sites
    }
}
