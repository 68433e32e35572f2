//! Who may talk to the gateway: `people.csv`.

use std::collections::HashMap;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::keywords::vocabulary_of;
use super::phone::Phone;
use super::{CONTROLLER, DateOrder, Dialling, PersonId, Site, SiteId, check, validity};
use crate::input::table::{self, Columns, Row};
use crate::input::{Problem, Problems, Source, find_named, key, same_key};
use crate::vocabulary::Language;

const MAX_NAME_CHARS: usize = 40;
const MAX_ROLES_OR_SITES: usize = 32;
const MAX_WARNINGS_A_PERSON: usize = 4;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Person {
    pub name: PersonId,
    pub phone: Option<Phone>,
    pub roles: Vec<String>,
    pub sites: Vec<SiteId>,
    pub language: Language,
    /// Their TETRA radio's number.
    pub issi: Option<String>,
    pub callsign: Option<String>,
    pub login: Option<String>,
    /// The cab unit or lineside post that they use.
    pub cab: Option<String>,
    /// The last day on which they may be given a permit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub valid_until: Option<Date>,
}

/// A kind of link, in the order in which they are chosen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Medium {
    #[default]
    Sms,
    Tetra,
    Cab,
    /// Packet radio, where anyone can listen and forge.
    Packet,
}

impl Medium {
    pub const ALL: [Self; 4] = [Self::Sms, Self::Tetra, Self::Cab, Self::Packet];
}

impl Person {
    /// Where a link of that kind sends to.
    pub fn address(&self, medium: Medium) -> Option<String> {
        match medium {
            Medium::Sms => self.phone.as_ref().map(Phone::to_string),
            Medium::Tetra => self.issi.clone(),
            Medium::Packet => self.callsign.clone(),
            Medium::Cab => Some(format!("{}/{}", self.sites.first()?, self.cab.as_ref()?)),
        }
    }

    pub fn has_role(&self, role: &str) -> bool {
        self.roles.iter().any(|own| own == role)
    }

    pub fn works_at(&self, site: &SiteId) -> bool {
        self.sites.iter().any(|own| own == site)
    }

    pub fn controls(&self, site: &SiteId) -> bool {
        self.works_at(site) && self.has_role(CONTROLLER)
    }
}

#[derive(Debug, Clone, Default)]
pub struct People {
    people: Vec<Person>,
    diallings: Vec<Dialling>,
    /// What works, but is probably not what was meant.
    pub warnings: Vec<Problem>,
}

impl People {
    pub const COLUMNS: Columns = Columns {
        required: &["name", "phone", "roles", "sites"],
        optional: &["language", "radio", "login", "cab", validity::COLUMN],
    };

    pub fn parse(source: &Source, sites: &[Site]) -> Result<Self, Problems> {
        let diallings = sites.iter().map(|site| site.dialling.clone()).collect();
        let mut listed = Self { diallings, ..Self::default() };
        let mut problems = Problems::default();
        let mut first_seen = HashMap::new();
        let rows = table::rows(source, Self::COLUMNS)?;
        let date_orders = validity::orders_in(&rows);
        if rows.iter().all(|row| row.get(validity::COLUMN).is_empty()) {
            listed.warnings.extend(validity::unread_dates(source, Self::COLUMNS));
        }
        for row in rows {
            match person(&row, sites, &date_orders)
                .and_then(|p| unique(p, row.line, &mut first_seen))
            {
                Ok(person) => {
                    let warnings = warnings(&person, sites).take(MAX_WARNINGS_A_PERSON);
                    listed.warnings.extend(warnings.map(|text| source.problem_on(row.line, text)));
                    listed.people.push(person);
                }
                Err(message) => problems.push(source.problem_on(row.line, message)),
            }
        }
        // A role that seems unfilled may only be in a row that failed.
        if problems.0.is_empty() {
            problems.0.extend(sites.iter().flat_map(|site| check::staffing(site, &listed, source)));
        }
        problems.or(listed)
    }

    /// Other people, whose numbers are dialled in the same way.
    pub fn like(&self, people: Vec<Person>) -> Self {
        Self { people, diallings: self.diallings.clone(), warnings: Vec::new() }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Person> + Clone {
        self.people.iter()
    }

    pub fn named(&self, name: &str) -> Option<&Person> {
        self.iter()
            .find(|person| *person.name == *name)
            .or_else(|| find_named(name, self.iter().map(|person| (&*person.name, person))))
    }

    pub fn with_login(&self, login: &str) -> Option<&Person> {
        self.iter().find(|person| person.login.as_deref() == Some(login))
    }

    /// The one person whom a sender's number can mean.
    pub fn with_phone(&self, sender: &str) -> Option<&Person> {
        // Networks mostly give the international form, which can mean nobody else.
        let is_exact = |person: &&Person| person.phone.as_ref().is_some_and(|own| own.is(sender));
        if let Some(person) = self.iter().find(is_exact) {
            return Some(person);
        }
        let readings: Vec<_> = self.diallings.iter().filter_map(|d| d.phone(sender)).collect();
        let mut found =
            self.iter().filter(|p| p.phone.as_ref().is_some_and(|own| readings.contains(own)));
        found.next().filter(|_| found.next().is_none())
    }

    /// Whom a sender can be. Only a lineside post can be several people.
    pub fn behind(&self, medium: Medium, sender: &str) -> Vec<&Person> {
        match medium {
            Medium::Sms => self.with_phone(sender).into_iter().collect(),
            Medium::Tetra | Medium::Packet => self
                .iter()
                .filter(|person| person.address(medium).as_deref() == Some(sender))
                .collect(),
            Medium::Cab => {
                self.iter().filter(|person| person.cab.as_deref() == Some(sender)).collect()
            }
        }
    }

    pub fn shares(&self, person: &Person, medium: Medium) -> bool {
        medium == Medium::Cab
            && person.cab.as_ref().is_some_and(|cab| self.behind(medium, cab).len() > 1)
    }

    pub fn in_role<'a>(
        &'a self,
        site: &'a SiteId,
        role: &'a str,
    ) -> impl Iterator<Item = &'a Person> {
        self.iter().filter(move |person| person.works_at(site) && person.has_role(role))
    }
}

fn person(row: &Row, sites: &[Site], date_orders: &[DateOrder]) -> Result<Person, String> {
    let name = row.get("name");
    if key(name).is_empty() || name.chars().count() > MAX_NAME_CHARS {
        return Err(format!(
            "give this person a name of 1 to {MAX_NAME_CHARS} characters or, if the row is no person, remove it"
        ));
    }
    let list = |column| {
        let words = row.get(column).split([' ', ',', ';', '/']).filter(|word| !word.is_empty());
        words.map(str::to_lowercase)
    };
    if ["roles", "sites"].into_iter().any(|column| list(column).count() > MAX_ROLES_OR_SITES) {
        return Err(format!(
            "{name} has more than {MAX_ROLES_OR_SITES} roles or sites. Remove some"
        ));
    }
    let site_named = |word: &str| sites.iter().find(|site| same_key(&site.id, word));
    let role_named = |word: String| {
        let mut known = sites.iter().flat_map(|site| site.roles.keys());
        known.find(|role| same_key(role, &word)).cloned().unwrap_or(word)
    };
    let own_sites: Vec<_> = list("sites").filter_map(|word| site_named(&word)).collect();
    let (issi, callsign) = radios(row.get("radio"))?;
    let vocabulary = vocabulary_of(sites);
    let person = Person {
        name: name.into(),
        phone: phone(row.get("phone"), &own_sites)?,
        roles: list("roles").map(role_named).collect(),
        sites: list("sites")
            .map(|w| site_named(&w).map_or(w.as_str().into(), |site| site.id.cloned()))
            .collect(),
        language: vocabulary
            .language_named(row.get("language"))
            .ok_or_else(|| vocabulary.no_such_language(row.get("language")))?,
        issi,
        callsign,
        cab: Some(row.get("cab").to_lowercase()).filter(|cab| !cab.is_empty()),
        login: Some(row.get("login").to_owned()).filter(|login| !login.is_empty()),
        valid_until: validity::read(row, &own_sites, date_orders)?,
    };
    if person.cab.iter().flat_map(|cab| cab.chars()).any(|c| !c.is_ascii_alphanumeric() && c != '-')
    {
        return Err(
            "write one unit's id under `cab`, with letters, digits and hyphens only".to_owned()
        );
    }
    if person.sites.is_empty() {
        return Err(format!("{name} has no site. Write one or more of {}", site_ids(sites)));
    }
    Ok(person)
}

fn phone(written: &str, own_sites: &[&Site]) -> Result<Option<Phone>, String> {
    const REMEDY: &str =
        "Write it in full, with + and the country code, in a cell formatted as text";
    let mut readings = own_sites.iter().map(|site| {
        let is_full = written.starts_with('+') || written.starts_with("00");
        site.dialling.phone(written).filter(|p| is_full || !p.is_overlong_for(&site.dialling))
    });
    let Some(first) = readings.next().filter(|_| !written.is_empty()) else {
        return Ok(None);
    };
    let mut readings = first.into_iter().chain(readings.flatten());
    match readings.next() {
        None => Err(format!("`{written}` is not a whole phone number. {REMEDY}")),
        Some(phone) if readings.all(|other| other == phone) => Ok(Some(phone)),
        Some(_) => {
            Err(format!("`{written}` could be in either of this person's countries. {REMEDY}"))
        }
    }
}

/// A TETRA number, a call sign, or one of each.
fn radios(cell: &str) -> Result<(Option<String>, Option<String>), String> {
    let (mut issi, mut callsign) = (None, None);
    for word in cell.split([' ', '/']).filter(|word| !word.is_empty()) {
        let number =
            word.trim_end_matches(".0").parse::<u32>().ok().filter(|number| *number < 1 << 24);
        let is_callsign = word.len() <= 9
            && word.contains(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        let is_first = match number {
            Some(number) => issi.replace(number.to_string()).is_none(),
            None => {
                is_callsign
                    && callsign.replace(word.trim_end_matches("-0").to_uppercase()).is_none()
            }
        };
        if !is_first {
            return Err(format!(
                "`{cell}` under `radio` is unclear. Write a TETRA number without spaces, a call sign, or one of each"
            ));
        }
    }
    Ok((issi, callsign))
}

/// Whatever identifies a person must identify one.
fn unique(
    person: Person,
    line: usize,
    first_seen: &mut HashMap<(&'static str, String), usize>,
) -> Result<Person, String> {
    let identities = [
        ("name", Some(key(&person.name))),
        ("phone", person.phone.as_ref().map(Phone::to_string)),
        ("radio", person.issi.clone()),
        ("radio", person.callsign.clone()),
        ("login", person.login.clone()),
    ];
    for (column, value) in identities {
        if let Some(earlier) = value.and_then(|value| first_seen.insert((column, value), line)) {
            return Err(format!(
                "line {earlier} has the same {column}. Give each person their own, in one row"
            ));
        }
    }
    Ok(person)
}

fn warnings<'a>(person: &'a Person, sites: &'a [Site]) -> impl Iterator<Item = String> {
    let own: Vec<_> = sites.iter().filter(|site| person.works_at(&site.id)).collect();
    let other_sites = person.sites.iter().filter(|id| !sites.iter().any(|site| site.id == **id));
    let other_sites = other_sites
        .map(|id| format!("this gateway runs no site `{id}`. Its sites are {}", site_ids(sites)));
    let is_unused = move |role: &&String| {
        !own.is_empty() && !own.iter().any(|site| site.roles.contains_key(*role))
    };
    let unused_roles = person.roles.iter().filter(is_unused).map(|role| {
        format!("none of {}'s sites uses the role `{role}`. Check its spelling", person.name)
    });
    other_sites.chain(unused_roles)
}

fn site_ids(sites: &[Site]) -> String {
    sites.iter().map(|site| site.id.as_str()).collect::<Vec<_>>().join(", ")
}
