//! Who is at a terminal, for whom they may speak, and what they may see.

use crate::language::plain;
use crate::site::{Person, Railway, SiteId};

/// Whoever is at the other end of the control socket.
#[derive(Debug, Clone)]
pub struct Caller {
    pub login: String,
    /// The caller is the gateway's own user, or root.
    pub is_owner: bool,
    /// Whose dashboard this is. An owner may take anyone's seat, and then has only their rights.
    pub seat: Option<String>,
}

/// Whose word a terminal's command is.
pub struct Speaker<'a> {
    /// This is `None` for an owner who is not listed and names nobody.
    pub person: Option<&'a Person>,
    /// The controller who relays the word, if it is not the caller's own.
    pub relayer: Option<&'a Person>,
}

#[derive(Debug, Clone, Copy)]
pub struct Viewer<'a> {
    pub person: Option<&'a Person>,
    sees_all: bool,
}

impl Caller {
    pub fn has_owners_rights(&self) -> bool {
        self.is_owner && self.seat.is_none()
    }

    /// An owner who sits as someone else sees what that person would.
    pub fn viewer<'a>(&self, railway: &'a Railway) -> Result<Viewer<'a>, String> {
        Ok(Viewer { person: self.own_entry(railway)?, sees_all: self.has_owners_rights() })
    }

    /// Finds the person to act as: the one named, or else the caller.
    pub fn speaks_for<'a>(
        &self,
        railway: &'a Railway,
        name: Option<&str>,
    ) -> Result<Speaker<'a>, String> {
        let own = self.own_entry(railway)?;
        let Some(name) = name else {
            return Ok(Speaker { person: own, relayer: None });
        };
        let Some(named) = railway.people.named(name) else {
            return Err(format!("Nobody is listed as {}. Check people.csv.", plain(name)));
        };
        if self.has_owners_rights() || own == Some(named) {
            return Ok(Speaker { person: Some(named), relayer: None });
        }
        if let Some(own) = own
            && may_relay(own, named)
        {
            return Ok(Speaker { person: Some(named), relayer: Some(own) });
        }
        Err(format!("Only a controller at their site may speak for {}.", named.name))
    }

    /// Finds the caller's own entry in the list. Only an owner may have none.
    fn own_entry<'a>(&self, railway: &'a Railway) -> Result<Option<&'a Person>, String> {
        let own = railway.people.with_login(&self.login);
        if let Some(seat) = &self.seat {
            return match railway.people.named(seat) {
                Some(seated) if self.is_owner || own == Some(seated) => Ok(Some(seated)),
                _ => Err(format!("{} is not listed, or is not you. Leave out --as.", plain(seat))),
            };
        }
        if own.is_none() && !self.is_owner {
            return Err(format!(
                "The login {} is not listed. Have it put in the `login` column of people.csv.",
                self.login
            ));
        }
        Ok(own)
    }
}

/// Only a controller of one of a person's sites may relay that person's words.
pub fn may_relay(relayer: &Person, person: &Person) -> bool {
    person.sites.iter().any(|site| relayer.controls(site))
}

impl Viewer<'_> {
    pub const OWNER: Self = Self { person: None, sees_all: true };
    /// Someone with no rights.
    pub const PUBLIC: Self = Self { person: None, sees_all: false };

    pub fn sees(&self, site: &SiteId) -> bool {
        self.sees_all || self.person.is_some_and(|person| person.works_at(site))
    }

    /// Reasons, alarms, others' messages and the journal are for controllers.
    pub fn oversees(&self, site: &SiteId) -> bool {
        self.sees_all || self.person.is_some_and(|person| person.controls(site))
    }

    pub fn oversees_all(&self, railway: &Railway) -> bool {
        railway.sites.iter().all(|site| self.oversees(&site.id))
    }

    pub fn may_read_texts_of(&self, other: &Person) -> bool {
        self.person == Some(other) || other.sites.iter().any(|site| self.oversees(site))
    }
}
