//! Finds what would keep a site from working, before it runs.

mod conditions;
mod kinds;
mod layout;
mod securing;
mod site_rules;
mod speeds;
mod words;

use std::collections::HashSet;

pub use words::keywords_across;

use super::{CONTROLLER, Name, People, PlaceId, Shape, Site};
use crate::input::{Problem, Problems, Source, key};

/// This keeps the search for a route quick.
const MAX_LOCATIONS: usize = 200;
/// This keeps the search for the crossing that a `DANGER` names quick.
const MAX_CROSSINGS: usize = 1_000;
/// The most room for the names that a problem offers in place of a wrong one.
const MAX_LIST_BYTES: usize = 1_000;

pub fn site(site: &Site) -> Result<(), Problems> {
    let mut check = Check { site, problems: Problems::default() };
    check.size();
    // The other checks could be slow on a site that is too large.
    if !check.problems.0.is_empty() {
        return Err(check.problems);
    }
    check.basics();
    check.layout();
    check.details();
    check.words();
    check.site_rules();
    check.kinds();
    check.problems.or(())
}

/// Every step needs someone who can take it.
pub fn staffing(site: &Site, people: &People, list: &Source) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut reported = HashSet::new();
    for step in site.kinds.iter().flat_map(|kind| &kind.steps) {
        let role = &step.role;
        let is_filled = people.in_role(&site.id, role).next().is_some();
        if is_filled || reported.contains(role.as_str()) {
            continue;
        }
        reported.insert(role.as_str());
        let message = format!(
            "this needs a `{role}`, and nobody at {} has that role. Give it to someone in {}",
            site.id,
            list.path.display()
        );
        problems.push(site.source.problem_at(role.offset(), message));
    }
    problems
}

/// A check under way. Each method notes what it finds and carries on, so one run names every
/// problem.
struct Check<'a> {
    site: &'a Site,
    problems: Problems,
}

impl Check<'_> {
    fn size(&mut self) {
        let site = self.site;
        let message =
            format!("more than {MAX_LOCATIONS} names of places and sections. Split the site");
        self.require(site.spellings().count() <= MAX_LOCATIONS, site.id.offset(), message);
        let message = format!("more than {MAX_CROSSINGS} crossings. Split the site");
        self.require(site.crossings.len() <= MAX_CROSSINGS, site.id.offset(), message);
    }

    fn basics(&mut self) {
        let site = self.site;
        let top = site.id.offset();
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        let is_plain_id = !key(&site.id).is_empty() && site.id.chars().all(is_plain);
        self.require(is_plain_id, top, "write the id with small letters, digits and hyphens only");
        let message = "the site has no controller. Add `controller` under [roles]";
        self.require(site.roles.contains_key(CONTROLLER), top, message);
        self.require(!site.kinds.is_empty(), top, "the site has no kind of permit. Add a [[kind]]");
        self.needed_speed(site, top);
    }

    /// `offset` is where in the site file the problem lies.
    fn report(&mut self, offset: usize, message: impl Into<String>) {
        self.problems.push(self.site.source.problem_at(offset, message));
    }

    fn require(&mut self, holds: bool, offset: usize, message: impl Into<String>) {
        if !holds {
            self.report(offset, message);
        }
    }

    fn one_of<'n>(
        &mut self,
        what: &str,
        name: &str,
        offset: usize,
        known: impl Iterator<Item = &'n str>,
    ) {
        let known: Vec<_> = known.collect();
        if known.contains(&name) {
            return;
        }
        let remedy = if known.is_empty() {
            "Add it to this file".to_owned()
        } else {
            format!("Add it, or write one of: {}", first_few(&known))
        };
        self.report(offset, format!("unknown {what} `{name}`. {remedy}"));
    }

    fn distinct<'n>(&mut self, what: &str, names: impl Iterator<Item = &'n Name>) {
        let mut seen = HashSet::new();
        for name in names {
            let is_blank = key(name).is_empty();
            let is_repeated = !seen.insert(key(name));
            if is_blank || is_repeated {
                let message = format!("the {what} `{name}` is blank or used twice. Rename it");
                self.report(name.offset(), message);
            }
        }
    }

    fn known_place(&mut self, name: &Name<PlaceId>) {
        let places = self.site.places.iter().map(|place| place.name.as_str());
        self.one_of("place", name, name.offset(), places);
    }

    fn known_section(&mut self, id: &str, offset: usize) {
        let sections = self.site.sections.iter().map(|section| section.id.as_str());
        self.one_of("section", id, offset, sections);
    }

    fn known_role(&mut self, role: &Name) {
        self.one_of("role", role, role.offset(), self.site.roles.keys().map(String::as_str));
    }

    fn known_roles<'n>(&mut self, roles: impl IntoIterator<Item = &'n Name>) {
        for role in roles {
            self.known_role(role);
        }
    }

    fn known_detail(&mut self, id: &str, offset: usize) {
        let details = self.site.details.iter().map(|detail| detail.id.as_str());
        self.one_of("detail", id, offset, details);
    }

    fn known_details(&mut self, ids: &[Name]) {
        for id in ids {
            self.known_detail(id, id.offset());
        }
    }

    fn detail_of_shape(&mut self, id: &str, shape: Shape, offset: usize) {
        let what = format!("{shape:?} detail").to_lowercase();
        let fitting = self.site.details.iter().filter(|detail| detail.shape == shape);
        self.one_of(&what, id, offset, fitting.map(|detail| detail.id.as_str()));
    }
}

/// Lists as many of the names as fit in a problem.
fn first_few(names: &[&str]) -> String {
    let mut shown = Vec::new();
    let mut length = 0;
    for &name in names {
        length += name.len() + ", ".len();
        if length > MAX_LIST_BYTES {
            shown.push("and others");
            break;
        }
        shown.push(name);
    }
    shown.join(", ")
}
