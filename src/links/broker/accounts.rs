//! The file of units: who may log in to the broker, and with which topics.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{anyhow, bail, ensure};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{GATEWAY, filter, private_file};
use crate::input::{Problems, Source, TomlForm};
use crate::links::topics::{self, IN, OUT};

const HEADER: &str = "# The units that may log in to the broker. lineclear rewrites this file.\n\n";

/// A unit, and the topic filters that it has beyond those of every unit.
#[derive(Debug, Clone)]
pub struct Grant {
    pub id: String,
    pub site: String,
    pub publish: Vec<String>,
    pub subscribe: Vec<String>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Listing<T> {
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    unit: Vec<T>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Account {
    pub id: String,
    site: String,
    pub password_hash: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    publish: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    subscribe: Vec<String>,
}

impl Account {
    pub fn writable(&self) -> Vec<String> {
        let own = [topics::unit(&self.site, &self.id, IN), format!("units/{}/#", self.id)];
        [&own[..], &self.publish].concat()
    }

    pub fn readable(&self) -> Vec<String> {
        let own =
            [topics::unit(&self.site, &self.id, OUT), topics::STATUS.into(), topics::state("+")];
        [&own[..], &self.subscribe].concat()
    }

    fn validate(&self) -> anyhow::Result<()> {
        let Self { id, site, .. } = self;
        ensure!(id != GATEWAY, "the id {id:?} is the gateway's own. Choose another");
        ensure!(is_id(id), "{id:?} cannot be a unit's id. Use 1 to 32 of a-z, 0-9 and -");
        ensure!(
            filter::is_valid(site) && filter::is_literal(site) && !site.contains('/'),
            "the site {site:?} of unit {id} cannot stand in a topic. Give the site's id"
        );
        ensure!(
            blake3::Hash::from_hex(&self.password_hash).is_ok(),
            "the password_hash of unit {id} is damaged. Delete the entry and add the unit anew"
        );
        self.publish.iter().try_for_each(|extra| validate_extra(extra, "publish", IN))?;
        self.subscribe.iter().try_for_each(|extra| validate_extra(extra, "subscribe", OUT))
    }
}

fn is_id(id: &str) -> bool {
    (1..=32).contains(&id.len())
        && id.bytes().all(|c| matches!(c, b'a'..=b'z' | b'0'..=b'9' | b'-'))
}

/// Of the gateway's topics, only a named unit's `end` can be granted: a bridge needs that.
fn validate_extra(extra: &str, verb: &str, end: &str) -> anyhow::Result<()> {
    ensure!(
        filter::is_valid(extra),
        "{extra:?} is not a topic filter. Write one like \"yard/+/points\" or \"yard/#\""
    );
    let is_reserved = [topics::STATUS, &topics::state("+"), topics::UNITS]
        .iter()
        .any(|own| filter::overlap(own, extra));
    let is_carried = filter::is_literal(extra)
        && topics::parse_unit(extra, end).is_some_and(|(_, id)| is_id(id));
    ensure!(
        !is_reserved || is_carried,
        "{extra:?} reaches into the gateway's own topics, so no unit may be granted to {verb} to \
         it. Narrow it, or for a bridge name each {} in full",
        topics::unit("SITE", "ID", end)
    );
    Ok(())
}

/// Adds the unit, or replaces the one of that id, and returns its new password.
pub fn add(file: &Path, unit: &Grant) -> anyhow::Result<String> {
    let Grant { id, site, publish, subscribe } = unit.clone();
    let password = new_password()?;
    // A slow hash protects passwords that can be guessed. 128 random bits cannot.
    let password_hash = blake3::hash(password.as_bytes()).to_string();
    let account = Account { id, site, password_hash, publish, subscribe };
    account.validate()?;
    edit(file, |accounts| {
        match accounts.iter_mut().find(|old| old.id == account.id) {
            Some(old) => *old = account,
            None => accounts.push(account),
        }
        Ok(())
    })?;
    Ok(password)
}

pub fn remove(file: &Path, id: &str) -> anyhow::Result<()> {
    edit(file, |accounts| {
        let Some(at) = accounts.iter().position(|account| account.id == id) else {
            bail!("{} has no unit {id:?}. Check the id against that file", file.display());
        };
        accounts.remove(at);
        Ok(())
    })
}

/// Checks the file and counts its units. A missing file has none.
pub fn check(file: &Path) -> Result<usize, Problems> {
    read(file).map(|accounts| accounts.len())
}

/// Gives the same rights, as Mosquitto's `acl_file`.
pub fn mosquitto_acl(file: &Path) -> anyhow::Result<String> {
    let mut acl = format!("user {GATEWAY}\ntopic readwrite #\n");
    for account in read(file)? {
        acl += &format!("\nuser {}\n", account.id);
        acl.extend(account.writable().iter().map(|filter| format!("topic write {filter}\n")));
        acl.extend(account.readable().iter().map(|filter| format!("topic read {filter}\n")));
    }
    Ok(acl)
}

pub(super) fn new_password() -> anyhow::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow!("no random numbers for a password: {error}. Try again"))?;
    Ok(hex::encode(bytes))
}

pub(super) fn read(file: &Path) -> Result<Vec<Account>, Problems> {
    if matches!(file.try_exists(), Ok(false)) {
        return Ok(Vec::new());
    }
    let source = Source::read(file)?;
    let entries = source.toml::<Listing<Spanned<Account>>>(TomlForm::PLAIN)?.unit;
    let mut problems = Problems::default();
    let mut ids = HashSet::new();
    for entry in &entries {
        let (account, at) = (entry.get_ref(), entry.span().start);
        if let Err(fault) = account.validate() {
            problems.push(source.problem_at(at, fault.to_string()));
        } else if !ids.insert(&account.id) {
            let fault = format!("unit {} is listed twice. Delete one entry", account.id);
            problems.push(source.problem_at(at, fault));
        }
    }
    problems.or(entries.into_iter().map(Spanned::into_inner).collect())
}

fn edit(
    file: &Path,
    change: impl FnOnce(&mut Vec<Account>) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    private_file::rewrite(file, || {
        let mut accounts = read(file)?;
        change(&mut accounts)?;
        Ok(HEADER.to_owned() + &toml::to_string(&Listing { unit: accounts })?)
    })
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::os::unix::fs::MetadataExt;

    use tempfile::NamedTempFile;

    use super::*;

    fn grant(id: &str, publish: &[&str], subscribe: &[&str]) -> Grant {
        let owned = |filters: &[&str]| filters.iter().map(|&filter| filter.into()).collect();
        Grant {
            id: id.into(),
            site: "m".into(),
            publish: owned(publish),
            subscribe: owned(subscribe),
        }
    }

    #[test]
    fn units_are_added_replaced_and_removed_in_a_private_file() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("units.toml");
        assert_eq!(check(&file), Ok(0));
        add(&file, &grant("a", &[], &[])).unwrap();
        let bridge = grant("a", &["lineclear/m/unit/b/in"], &["lineclear/m/unit/b/out"]);
        let password = add(&file, &bridge).unwrap();
        assert_eq!(check(&file), Ok(1));
        assert!(!fs::read_to_string(&file).unwrap().contains(&password));
        assert_eq!(fs::metadata(&file).unwrap().mode() & 0o777, 0o600);
        assert!(mosquitto_acl(&file).unwrap().contains("topic read lineclear/m/unit/b/out\n"));
        remove(&file, "a").unwrap();
        assert!(remove(&file, "a").is_err());
        assert_eq!(check(&file), Ok(0));
    }

    #[test]
    fn no_grant_reaches_the_gateways_topics() {
        let folder = tempfile::tempdir().unwrap();
        let refuses = |grant| add(&folder.path().join("units.toml"), &grant).is_err();
        for wide in ["#", "+/status", "lineclear/m/state", "lineclear/+/unit/b/in", "a\nb", "a#"] {
            assert!(
                refuses(grant("a", &[wide], &[])) && refuses(grant("a", &[], &[wide])),
                "{wide}"
            );
        }
        assert!(refuses(grant("a", &["lineclear/m/unit/b/out"], &[])));
        assert!(refuses(grant("a", &[], &["lineclear/m/unit/b/in"])));
        assert!(["", "A", "a/b", GATEWAY].iter().all(|id| refuses(grant(id, &[], &[]))));
    }

    #[test]
    fn a_fault_names_its_line() {
        let file = NamedTempFile::new().unwrap();
        fs::write(&file, "\n[[unit]]\nid = 'a'\nsite = 'm'\npassword_hash = 'x'\n").unwrap();
        assert!(check(file.path()).unwrap_err().to_string().contains(":2: the password_hash"));
    }
}
