//! A text that begins with a site's id, as in `maardu STATUS`.

use super::author::Author;
use super::understood::Readings;
use super::whole_text::WholeText;
use crate::language::atom::{atoms, longest_match};
use crate::rules::Command;
use crate::site::{Railway, Site};

pub struct NamedSite<'a, 't> {
    pub site: &'a Site,
    /// The id as it was written.
    written: &'t str,
    /// The text after the id, which is never empty.
    pub rest: &'t str,
}

impl<'a, 't> NamedSite<'a, 't> {
    pub fn find(railway: &'a Railway, text: &'t str) -> Option<Self> {
        let atoms = atoms(text);
        let ids = railway.sites.iter().map(|site| (site.id.as_str(), &*site.id));
        let (length, id) = longest_match(&atoms, ids)?;
        let site = railway.site(id)?;
        let (written, rest) = text.split_at_checked(atoms.get(length)?.span.start)?;
        Some(Self { site, written: written.trim(), rest })
    }

    /// Keeps the reading at this site, and those that another site must hear all the same.
    pub fn narrow(&self, readings: &mut Readings, author: &Author, whole: &WholeText) {
        readings.retain(|(site, command)| self.is_heard_at(site, command, author, whole));
        for (site, command) in readings {
            let id_may_be_a_place =
                site.id != self.site.id || site.location(&self.site.id).is_some();
            if id_may_be_a_place {
                self.restore_id(command, whole);
            }
        }
    }

    /// A site's id may be no more than the first word of bad news, which must reach someone.
    fn is_heard_at(
        &self,
        site: &Site,
        command: &Command,
        author: &Author,
        whole: &WholeText,
    ) -> bool {
        if site.id == self.site.id {
            return true;
        }
        if matches!(command, Command::Unclear { .. }) {
            return whole.is_alarming() || author.holds_permit_at(site);
        }
        if !command.is_bad_news() {
            return false;
        }
        !author.works_at(self.site) || author.may_speak_of(site, self.rest)
    }

    /// What was taken for a site's id may say where the trouble is, as in "Türi blocked".
    fn restore_id(&self, command: &mut Command, whole: &WholeText) {
        let Some(words) = whole.words.clone() else { return };
        match command {
            Command::Danger(text) | Command::Report { text, .. } => *text = words,
            Command::Blocked { reason } => *reason = Some(words),
            Command::Stopped { place, .. } if place.is_empty() => self.written.clone_into(place),
            _ => {}
        }
    }
}
