//! All that one person's dashboard and printouts draw from.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::committed::{CommittedState, Viewer, texts};
use super::view::{Message, SiteStatus, Status};
use crate::language::{Codes, render};
use crate::rules::{Ending, IssuedCode, PendingWork, Phrase, Purpose, Request};
use crate::site::{Location, Person, Shown, Site};

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    /// On the gateway's clock.
    pub now: Timestamp,
    /// `None` for an owner who only looks on.
    pub viewer: Option<String>,
    pub status: Status,
    /// One for each of `status.sites`.
    pub maps: Vec<Map>,
    pub tasks: Vec<Task>,
    pub messages: Vec<Message>,
    /// Those whom the viewer may relay for.
    pub callers: Vec<String>,
    /// Places, people and details, for completion.
    pub names: Vec<String>,
}

/// A site's layout, and what has run on it lately.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Map {
    /// Each place, and where it lies from 0 to 1000 along the line.
    pub places: Vec<(String, u16)>,
    pub crossings: Vec<(String, u16)>,
    /// Each section, and the places along it.
    pub sections: Vec<(String, Vec<String>)>,
    pub runs: Vec<Run>,
}

/// A permit that has been in force.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    pub number: u32,
    pub holder: String,
    pub request: Request,
    pub start: Timestamp,
    pub end: Option<(Timestamp, Ending)>,
}

/// An answer that is expected of the viewer. It holds their own code, and goes to them alone.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Task {
    #[serde(rename = "ticket")]
    pub issued_code: u64,
    pub permit: Option<u32>,
    pub since: Timestamp,
    pub title: String,
    pub text: String,
    pub items: Vec<String>,
    /// The answer's words before and after the items' numbers.
    pub yes: (String, String),
    /// The beginning of the other answer, where there is one.
    pub no: Option<String>,
    /// The answer ends with a figure of the person's own.
    pub is_typed: bool,
}

impl Snapshot {
    pub fn sites(&self) -> impl Iterator<Item = (&SiteStatus, &Map)> {
        self.status.sites.iter().zip(&self.maps)
    }

    /// The time of day at the viewer's first site.
    pub fn clock(&self, at: Timestamp) -> String {
        self.status.sites.first().map(|site| site.clock(at)).unwrap_or_default()
    }
}

impl Map {
    /// Where a place lies; for a section, its first place.
    pub fn position(&self, name: &str) -> Option<u16> {
        let section = self.sections.iter().find(|(id, _)| id == name);
        let place = section.and_then(|(_, places)| places.first()).map_or(name, String::as_str);
        self.places.iter().find(|(known, _)| known == place).map(|(_, position)| *position)
    }
}

impl CommittedState {
    pub fn snapshot(&self, viewer: Viewer, now: Timestamp) -> Snapshot {
        let sites = || self.railway.sites.iter().filter(|site| viewer.sees(&site.id));
        let people = || {
            self.railway
                .people
                .iter()
                .filter(|person| sites().any(|site| person.works_at(&site.id)))
        };
        let readable: Vec<_> =
            people().filter(|person| viewer.may_read_texts_of(person)).map(|p| &*p.name).collect();
        let messages = self
            .recent
            .messages
            .iter()
            .filter(|message| readable.contains(&message.person.as_str()));
        let is_caller = |person: &&Person| {
            viewer.person.is_some_and(|own| {
                own != *person && person.sites.iter().any(|site| own.controls(site))
            })
        };
        let details =
            sites().flat_map(|site| &site.details).map(|detail| detail.keyword.en.as_str());
        let names = sites()
            .flat_map(Site::locations)
            .map(Location::as_ref)
            .chain(people().map(|p| &*p.name))
            .chain(details)
            .chain(sites().flat_map(|site| site.sensors.keys()).map(String::as_str));
        Snapshot {
            now,
            viewer: viewer.person.map(|person| person.name.to_string()),
            status: self.status(viewer),
            maps: sites().map(|site| self.map(site)).collect(),
            tasks: viewer.person.map(|person| self.tasks(person)).unwrap_or_default(),
            messages: messages.map(|message| (**message).clone()).collect(),
            callers: people().filter(is_caller).map(|person| person.name.to_string()).collect(),
            names: names.map(str::to_owned).collect(),
        }
    }

    /// Oldest first.
    pub fn tasks(&self, person: &Person) -> Vec<Task> {
        let mut tasks = Vec::new();
        for site in self.railway.sites_of(person) {
            let pending_work = self.pending_work(site);
            let expected = pending_work.expected_of(&person.name);
            tasks.extend(expected.iter().map(|(issued_code, prompt)| {
                self.task(site, &pending_work, person, issued_code, prompt)
            }));
        }
        tasks.sort_by_key(|task| task.issued_code);
        tasks
    }

    fn task(
        &self,
        site: &Site,
        pending_work: &PendingWork,
        person: &Person,
        issued_code: &IssuedCode,
        prompt: &Phrase,
    ) -> Task {
        let here = self.state.site(&site.id);
        let permit = issued_code.purpose.permit().and_then(|number| here.permit(number));
        let with_code =
            |verb: &str, rest: &str| format!("{verb} {} {rest}", issued_code.code.reveal());
        let confirm = |title| (title, with_code("CONFIRM", ""), Some(with_code("REFUSE", "")));
        let (title, yes, no) = match (&issued_code.purpose, permit) {
            (Purpose::Holding { .. }, Some(permit)) if permit.is_out() => (
                "Give back as CLEAR",
                with_code("BACK", "CLEAR"),
                Some(with_code("BACK", "BLOCKED ")),
            ),
            (Purpose::Holding { .. }, Some(permit)) => (
                "Read back the offer",
                with_code("OK", &permit.request.to),
                Some(with_code("CANCEL", "")),
            ),
            (Purpose::Order { .. }, _) => {
                let figure = pending_work.figure(issued_code).map(|speed| speed.kmh().to_string());
                ("Read back", with_code("OK", &figure.unwrap_or_default()), None)
            }
            (Purpose::Second { .. }, _) => confirm("Second a forced release"),
            (Purpose::Securing { .. }, _) => {
                ("Report the shoes placed", with_code("PLACED", ""), None)
            }
            (Purpose::Duty, _) => confirm("Accept the duty"),
            _ => confirm("Confirm"),
        };
        let asked = permit
            .and_then(|permit| permit.asking.as_ref())
            .filter(|_| matches!(issued_code.purpose, Purpose::Step { .. }));
        let repeats = asked.into_iter().flat_map(|question| &question.repeats);
        let repeats: Vec<_> =
            repeats.filter_map(|(id, value)| Some((site.detail(id)?, value))).collect();
        let asks_for_place = matches!(issued_code.purpose, Purpose::Holding { .. })
            && permit.is_some_and(|permit| permit.is_out() && pending_work.asks_for_place(permit));
        // A figure or a place that is the person's own finding must be typed, and is never filled in.
        let is_typed = asks_for_place
            || matches!(issued_code.purpose, Purpose::Securing { .. })
            || repeats.iter().any(|(detail, _)| detail.shown() == Shown::Never);
        let repeats = repeats.iter().map(|(detail, value)| {
            format!(
                " {} {}",
                detail.keyword.en,
                if detail.shown() == Shown::Never { "" } else { value }
            )
        });
        Task {
            issued_code: issued_code.id,
            permit: permit.map(|permit| permit.number.0),
            since: issued_code.issued.at,
            title: title.to_owned(),
            text: render(prompt, person.language, Codes::Shown),
            items: pending_work
                .items(issued_code)
                .iter()
                .map(|item| item.text(person.language).to_owned())
                .collect(),
            yes: (yes, repeats.chain(asks_for_place.then(|| " AT".to_owned())).collect()),
            no,
            is_typed,
        }
    }

    fn map(&self, site: &Site) -> Map {
        let here = self.state.site(&site.id);
        let ended = here.past.iter().filter_map(|past| {
            let (request, start) = past.ran.clone()?;
            let end = Some((past.ended.at, past.ending));
            Some(Run {
                number: past.number.0,
                holder: past.holder.to_string(),
                request,
                start,
                end,
            })
        });
        let out = here.permits.iter().filter_map(|permit| {
            let (holder, request) = (permit.holder.to_string(), permit.request.clone());
            Some(Run {
                number: permit.number.0,
                holder,
                request,
                start: permit.in_force_since?,
                end: None,
            })
        });
        let (places, crossings) = site.to_scale();
        Map {
            places,
            crossings,
            sections: site
                .sections
                .iter()
                .map(|section| (section.id.to_string(), texts(section.extent())))
                .collect(),
            runs: ended.chain(out).collect(),
        }
    }
}
