//! `lineclear check`

use std::io::{Write, stderr, stdout};

use anyhow::Result;
use jiff::Timestamp;

use crate::config::Config;
use crate::site::{Site, dates, listed};
use crate::vocabulary::Language;

pub fn run(config: &Config) -> Result<()> {
    let railway = config.railway()?;
    let of_sites = railway.sites.iter().flat_map(Site::warnings);
    for warning in of_sites.chain(railway.people.warnings.iter().cloned()) {
        writeln!(stderr(), "warning: {warning}")?;
    }
    for warning in railway.validity_warnings(Timestamp::now()) {
        writeln!(stderr(), "warning: {warning}")?;
    }
    let devices = config.devices()?;
    for device in devices
        .iter()
        .filter(|d| !d.port.starts_with("tcp://") && !config.resolve(d.port.as_ref()).exists())
    {
        let message = format!("{} is not there now. The gateway will wait for it", device.port);
        writeln!(stderr(), "warning: {}", config.source.problem_at(device.name.offset(), message))?;
    }

    let mut out = stdout();
    for language in railway.vocabulary().languages().filter(|it| !Language::BUILT_IN.contains(it)) {
        writeln!(out, "language {language}")?;
    }
    for site in &railway.sites {
        let sections: Vec<_> = site.sections.iter().map(|section| &*section.id).collect();
        let kinds: Vec<_> = site.kinds.iter().map(|kind| &*kind.id).collect();
        writeln!(
            out,
            "site {}: sections {}; kinds {}",
            site.id,
            listed(sections, ", "),
            kinds.join(", ")
        )?;
    }
    // The people are shown as they were understood, since a spreadsheet may have changed a number.
    for person in railway.people.iter() {
        let phone =
            person.phone.as_ref().map_or_else(|| "no phone".to_owned(), ToString::to_string);
        let (roles, sites) = (person.roles.join(" "), listed(&person.sites, " "));
        let radios: String = person
            .issi
            .iter()
            .chain(&person.callsign)
            .map(|radio| format!(", radio {radio}"))
            .collect();
        let login =
            person.login.as_ref().map(|login| format!(", login {login}")).unwrap_or_default();
        let valid = match person.valid_until {
            Some(last) => format!(", valid until {}", dates::in_english(last)),
            None => String::new(),
        };
        writeln!(
            out,
            "person {}: {phone}, {roles} at {sites}, {}{radios}{login}{valid}",
            person.name,
            person.language.code()
        )?;
    }
    for device in &devices {
        writeln!(out, "link {}: {}", device.name, device.port)?;
    }
    for table in &config.sensors {
        writeln!(out, "sensor {}: {}", table.id, table.topic)?;
    }
    if let Some(address) = config.metrics_address()? {
        writeln!(out, "metrics: http://{address}/metrics")?;
        if !address.ip().is_loopback() {
            writeln!(stderr(), "warning: anyone who can reach {address} can read the metrics.")?;
        }
    }
    if !config.trusts_units() && railway.people.iter().any(|person| person.cab.is_some()) {
        writeln!(
            stderr(),
            "warning: cab units are off. They need [mqtt], and with `url` also `units_enforced = true`."
        )?;
    }
    Ok(writeln!(out, "The configuration is sound.")?)
}
