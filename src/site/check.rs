//! Finds what would keep a site from working, before it runs.

use std::collections::HashSet;

use toml::Spanned;

use super::securing::{Row, Securing};
use super::{
    CONTROLLER, Clause, Conditions, Informed, Kind, Location, Name, People, PlaceId, Shape, Site,
    Speed, Test,
};
use crate::input::{Problem, Problems, Source, key};

/// Keeps the search for a route quick.
const MAX_LOCATIONS: usize = 200;
/// Keeps the search for the crossing that a `DANGER` names quick.
const MAX_CROSSINGS: usize = 1_000;
/// Of the names that a problem offers in place of a wrong one.
const MAX_LIST_BYTES: usize = 1_000;

pub fn site(site: &Site) -> Result<(), Problems> {
    let mut check = Check { site, problems: Problems::default() };
    check.size();
    if !check.problems.0.is_empty() {
        return Err(check.problems);
    }
    check.basics();
    check.layout();
    check.details();
    check.site_rules();
    check.distinct("kind", site.kinds.iter().map(|kind| &kind.id));
    site.kinds.iter().for_each(|kind| check.kind(kind));
    check.problems.or(())
}

/// Every step needs someone who can take it.
pub fn staffing(site: &Site, people: &People, list: &Source) -> Vec<Problem> {
    let mut seen = HashSet::new();
    let roles = site.kinds.iter().flat_map(|kind| &kind.steps).map(|step| &step.role);
    roles
        .filter(|role| {
            people.in_role(&site.id, role).next().is_none() && seen.insert(role.to_string())
        })
        .map(|role| {
            let message = format!(
                "this needs a `{role}`, and nobody at {} has that role. Give it to someone in {}",
                site.id,
                list.path.display()
            );
            site.source.problem_at(role.offset(), message)
        })
        .collect()
}

fn first_few(names: &[&str]) -> String {
    let mut length = 0;
    let fitting = names.iter().take_while(|name| {
        length += name.len() + ", ".len();
        length <= MAX_LIST_BYTES
    });
    let mut shown: Vec<_> = fitting.copied().collect();
    shown.extend((shown.len() < names.len()).then_some("and others"));
    shown.join(", ")
}

struct Check<'a> {
    site: &'a Site,
    problems: Problems,
}

impl<'a> Check<'a> {
    fn require(&mut self, holds: bool, offset: usize, message: impl Into<String>) {
        if !holds {
            self.problems.push(self.site.source.problem_at(offset, message));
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
        self.require(false, offset, format!("unknown {what} `{name}`. {remedy}"));
    }

    fn distinct<'n>(&mut self, what: &str, names: impl Iterator<Item = &'n Name>) {
        let mut seen = HashSet::new();
        for name in names {
            let message = format!("the {what} `{name}` is blank or used twice. Rename it");
            self.require(!key(name).is_empty() && seen.insert(key(name)), name.offset(), message);
        }
    }

    fn place(&mut self, name: &Name<PlaceId>) {
        self.one_of("place", name, name.offset(), self.site.places.iter().map(|p| p.name.as_str()));
    }

    fn section(&mut self, id: &str, offset: usize) {
        self.one_of("section", id, offset, self.site.sections.iter().map(|s| s.id.as_str()));
    }

    fn role(&mut self, role: &Name) {
        self.one_of("role", role, role.offset(), self.site.roles.keys().map(String::as_str));
    }

    fn detail(&mut self, id: &str, offset: usize) {
        self.one_of("detail", id, offset, self.site.details.iter().map(|detail| &*detail.id));
    }

    fn speed(&mut self, speed: &Spanned<Speed>) {
        let message =
            format!("write a speed of 1 to {}, the most without train protection", Speed::MAX);
        let is_allowed = Speed::STOP < *speed.get_ref() && *speed.get_ref() <= Speed::MAX;
        self.require(is_allowed, speed.span().start, message);
    }

    fn basics(&mut self) {
        let site = self.site;
        let top = site.id.offset();
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        let plain_id = !key(&site.id).is_empty() && site.id.chars().all(is_plain);
        self.require(plain_id, top, "write the id with small letters, digits and hyphens only");
        let message = "the site has no controller. Add `controller` under [roles]";
        self.require(site.roles.contains_key(CONTROLLER), top, message);
        self.require(!site.kinds.is_empty(), top, "the site has no kind of permit. Add a [[kind]]");
        self.speed(&site.speed);
    }

    fn size(&mut self) {
        let site = self.site;
        let message =
            format!("more than {MAX_LOCATIONS} names of places and sections. Split the site");
        self.require(site.spellings().count() <= MAX_LOCATIONS, site.id.offset(), message);
        let message = format!("more than {MAX_CROSSINGS} crossings. Split the site");
        self.require(site.crossings.len() <= MAX_CROSSINGS, site.id.offset(), message);
    }

    fn layout(&mut self) {
        let site = self.site;
        let mut spellings = Vec::new();
        for place in &site.places {
            spellings.push(place.name.untyped());
            spellings.extend_from_slice(&place.aliases);
        }
        for section in &site.sections {
            spellings.push(section.id.untyped());
            spellings.extend_from_slice(&section.aliases);
        }
        self.distinct("name", spellings.iter());
        self.distinct("crossing", site.crossings.iter().map(|crossing| &crossing.name));
        site.home.iter().for_each(|home| self.place(home));
        for place in &site.places {
            let offset = place.name.offset();
            let message = "write `tracks` above zero. A halt on plain line has 1";
            self.require(place.tracks != Some(0), offset, message);
            let message =
                "units at a stabling place are not counted. Remove `tracks` or `stabling`";
            self.require(!place.stabling || place.tracks.is_none(), offset, message);
        }
        site.points.iter().for_each(|points| self.place(&points.place));
        for section in &site.sections {
            let message =
                format!("`{}` stands for a trip's sections. Choose another id", Kind::ROUTE);
            self.require(section.id.as_str() != Kind::ROUTE, section.id.offset(), message);
            let message = format!("the section `{}` has no place. List those along it", section.id);
            self.require(!section.places.is_empty(), section.id.offset(), message);
            section.places.iter().for_each(|place| self.place(place));
        }
        for name in site.places.iter().map(|place| &place.name) {
            let message = format!("no section reaches `{name}`. Add it to a section's places");
            self.require(site.sections.iter().any(|s| s.reaches(name)), name.offset(), message);
        }
    }

    fn details(&mut self) {
        self.distinct("detail", self.site.details.iter().map(|detail| &detail.id));
        let mut taken = HashSet::new();
        for detail in &self.site.details {
            let offset = detail.id.offset();
            let message =
                "a `choice` needs `values`, and no other shape has them. Add or remove them";
            self.require(
                (detail.shape == Shape::Choice) != detail.values.is_empty(),
                offset,
                message,
            );
            for value in detail.aliases.values() {
                self.one_of("value", value, offset, detail.values.iter().map(String::as_str));
            }
            for keyword in detail.keyword.spellings().map(key).collect::<HashSet<_>>() {
                let message =
                    format!("the keyword `{keyword}` is blank or used twice. Choose another");
                self.require(!keyword.is_empty() && taken.insert(keyword), offset, message);
            }
        }
    }

    fn site_rules(&mut self) {
        let site = self.site;
        self.clauses(
            [
                &site.notices,
                &site.read_back_items,
                &site.return_items,
                &site.refusals,
                &site.orders,
            ]
            .into_iter()
            .flatten(),
        );
        for (role, items) in &site.items_for {
            let offset = site.source.text.find(&format!("items_for.{role}")).unwrap_or(0);
            self.role(&Name::new(role, offset));
            self.clauses(items.iter());
        }
        for kept in site.keeps_clear.iter().chain(&site.also_holds) {
            self.section(&kept.section, kept.section.offset());
            self.conditions(&kept.when);
        }
        for needed in &site.also_needs {
            self.detail(&needed.detail, needed.detail.offset());
            self.conditions(&needed.when);
        }
        site.return_needs_place.iter().for_each(|when| self.conditions(when));
        let Informed { stop, danger, works_ended } = &site.informed;
        stop.iter().chain(danger).chain(works_ended).for_each(|role| self.role(role));
        for rule in &site.speeds {
            self.speed(&rule.speed);
            self.conditions(&rule.when);
        }
        for time in &site.preparation {
            time.minutes_in.iter().for_each(|id| self.shaped(id, Shape::Number, id.offset()));
            self.conditions(&time.when);
        }
        site.securing.iter().for_each(|securing| self.securing(securing));
        site.stopped_needs.iter().for_each(|id| self.detail(id, id.offset()));
        site.failed_crossing.iter().for_each(|rule| self.speed(&rule.speed));
    }

    fn kind(&mut self, kind: &'a Kind) {
        let offset = kind.id.offset();
        let message = format!(
            "the kind `{}` holds no section. List sections in `holds`, or write \"{}\"",
            kind.id,
            Kind::ROUTE
        );
        self.require(!kind.holds.is_empty(), offset, message);
        for section in kind.holds.iter().filter(|id| **id != Kind::ROUTE) {
            self.section(section, section.offset());
        }
        let message = format!("nobody may ask for `{}`. List who may in `roles`", kind.id);
        self.require(!kind.roles.is_empty(), offset, message);
        kind.roles.iter().chain(&kind.relief_roles).for_each(|role| self.role(role));
        kind.shares.iter().for_each(|sharing| self.conditions(&sharing.with));
        kind.ends_at.iter().for_each(|id| self.shaped(id, Shape::Time, id.offset()));
        if let Some(report) = &kind.stop_report {
            self.shaped(&report.by, Shape::Person, report.by.offset());
            self.needed(kind, &report.by);
            self.role(&report.role);
        }
        let is_colour = |paper: &str| {
            paper.strip_prefix('#').is_some_and(|hex| hex.len() == 6 && hex::decode(hex).is_ok())
        };
        self.require(
            kind.form.iter().all(|form| is_colour(&form.paper)),
            offset,
            "write the form's `paper` as \"#rrggbb\"",
        );
        self.clauses(kind.cautions.iter());
        for condition in kind.when.iter().filter(|c| matches!(c.get_ref().test, Test::Kind(_))) {
            self.require(
                false,
                condition.span().start,
                "a kind cannot be chosen by its kind. Remove this",
            );
        }
        kind.needs.iter().for_each(|id| self.detail(id, id.offset()));
        kind.speed.iter().for_each(|speed| self.speed(speed));
        self.require(kind.overdue_after.is_positive(), offset, "write `overdue_after` above zero");
        self.conditions(&kind.when);
        self.clauses(kind.notices.iter().chain(&kind.read_back_items).chain(&kind.return_items));
        for step in &kind.steps {
            self.role(&step.role);
            self.require(step.lasts.is_positive(), step.role.offset(), "write `lasts` above zero");
            step.repeats.iter().for_each(|id| self.needed(kind, id));
            self.conditions(&step.when);
            self.clauses(step.items.iter());
        }
    }

    fn clauses(&mut self, clauses: impl Iterator<Item = &'a Clause>) {
        clauses.for_each(|clause| self.conditions(&clause.when));
    }

    fn conditions(&mut self, conditions: &Conditions) {
        conditions
            .iter()
            .for_each(|condition| self.test(&condition.get_ref().test, condition.span().start));
    }

    fn test(&mut self, test: &Test, offset: usize) {
        let site = self.site;
        match test {
            Test::Booked | Test::Restricted | Test::Standing | Test::Staying | Test::Month(_) => {}
            Test::Another(test) | Test::Holding(test) => self.test(test, offset),
            Test::Kind(ids) | Test::JoinedBy(ids) => {
                ids.iter().for_each(|id| {
                    self.one_of("kind", id, offset, site.kinds.iter().map(|kind| &*kind.id))
                });
            }
            Test::From(names) | Test::To(names) | Test::At(names) => {
                let known = || {
                    site.locations()
                        .map(Location::as_ref)
                        .chain(site.crossings.iter().map(|crossing| &*crossing.name))
                };
                names.iter().for_each(|name| self.one_of("place", name, offset, known()));
            }
            Test::Given(id) => self.detail(id, offset),
            Test::Any(ids) => ids.iter().for_each(|id| self.detail(id, offset)),
            Test::Over(id, _) => self.shaped(id, Shape::Number, offset),
            Test::Is(id, values) => {
                self.detail(id, offset);
                for (detail, value) in values.iter().filter_map(|v| Some((site.detail(id)?, v))) {
                    self.one_of("value", value, offset, detail.values.iter().map(String::as_str));
                }
            }
        }
    }

    fn shaped(&mut self, id: &str, shape: Shape, offset: usize) {
        let fitting = self.site.details.iter().filter(|detail| detail.shape == shape);
        self.one_of(
            &format!("{shape:?} detail").to_lowercase(),
            id,
            offset,
            fitting.map(|detail| &*detail.id),
        );
    }

    fn needed(&mut self, kind: &Kind, id: &Name) {
        self.require(
            kind.needs.contains(id),
            id.offset(),
            format!("a request may lack `{id}`. Add it to the kind's `needs`"),
        );
    }

    /// A slip in any of these would leave wagons unrecorded, or shoes unnoticed, with no word.
    fn securing_names(&mut self, securing: &'a Securing, top: usize) {
        let track = self.site.detail(Securing::TRACK);
        if securing.leaves_when.is_some() {
            let offset = self.site.source.text.find("leaves_when").unwrap_or(top);
            let message = "`leaves_when` needs the detail `track`. Add it as a [[detail]]";
            self.require(track.is_some(), offset, message);
            self.shaped(Securing::AXLES, Shape::Number, offset);
        }
        let served = securing.stores.iter().flat_map(|store| &store.tracks);
        for name in securing.aliases.values().chain(served) {
            self.one_of("track", name, name.offset(), securing.tracks());
        }
        for name in securing.norms.iter().filter_map(|norm| norm.part_of.as_ref()) {
            match track.filter(|track| track.shape == Shape::Choice) {
                Some(track) => self.one_of(
                    "track",
                    name,
                    name.offset(),
                    track.values.iter().map(String::as_str),
                ),
                None => self.one_of("track", name, name.offset(), securing.tracks()),
            }
        }
    }

    fn securing(&mut self, securing: &'a Securing) {
        securing.roles.iter().chain(&securing.checked_by).for_each(|role| self.role(role));
        securing
            .leaves_when
            .iter()
            .chain(&securing.blocks_when)
            .for_each(|when| self.conditions(when));
        self.distinct("store", securing.stores.iter().map(|store| &store.id));
        let top = self.site.source.text.find("[securing]").unwrap_or(0);
        self.securing_names(securing, top);
        self.require(
            securing.wind_shoes.iter().all(|&shoes| shoes < 100),
            top,
            "write `wind_shoes` below 100",
        );
        for norm in &securing.norms {
            let offset = norm.tracks.first().map_or(top, Name::offset);
            let rises = |rows: &[Row]| {
                rows.iter().all(|row| row.shoes > 0 && (1..=row.axles[1]).contains(&row.axles[0]))
                    && rows
                        .iter()
                        .zip(rows.iter().skip(1))
                        .all(|(a, b)| a.axles[1] < b.axles[0] && a.shoes <= b.shoes)
            };
            let message = "write this norm's rows in rising order, above zero and not overlapping";
            self.require(
                !norm.empty.is_empty() && rises(&norm.empty) && rises(&norm.loaded),
                offset,
                message,
            );
            for track in &norm.tracks {
                let is_only =
                    securing.tracks().filter(|other| other.eq_ignore_ascii_case(track)).count()
                        == 1;
                self.require(
                    is_only,
                    track.offset(),
                    format!("the track `{track}` has two norms. Remove one"),
                );
            }
        }
    }
}
