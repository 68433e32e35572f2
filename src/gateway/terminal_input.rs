//! What comes in from terminals: who is speaking, and for whom they may.

use std::sync::Arc;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::core::Core;
use super::inbox::{Arrival, Heard};
use crate::input::{Source, key};
use crate::journal::Record;
use crate::language::{self, Codes, Understood, plain, render};
use crate::links::terminal;
use crate::rules::{Command, Input, Sender, Trust, say};
use crate::site::{CONTROLLER, Language, Person, PersonId, Railway, Site, day, listed};

const NOBODY: &str = "Your login is nobody in people.csv. Say whom you speak for, with --as NAME.";

/// Whoever is at the other end of the control socket.
#[derive(Debug, Clone)]
pub struct Caller {
    pub login: String,
    /// The gateway's own user, or root.
    pub is_owner: bool,
    /// Whose dashboard this is. An owner may take anyone's seat, and then has only their rights.
    pub seat: Option<String>,
}

/// What a terminal wants done.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TerminalRequest {
    Say(String),
    /// Done only if it grants and frees nothing, or exactly what was `agreed`.
    Carefully {
        text: String,
        agreed: Vec<String>,
    },
    Day(DayFile),
}

/// A day permit to publish. The gateway reads it, since it alone knows who is listed just now.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DayFile {
    pub name: String,
    pub text: String,
    pub site: Option<String>,
    /// Today, unless given.
    pub date: Option<Date>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    pub refused: bool,
    pub replies: Vec<String>,
    /// Where there are any, nothing was done yet: this is what it would do.
    pub effects: Vec<String>,
}

impl Answer {
    pub fn refusal(why: String) -> Self {
        Self { refused: true, replies: vec![why], effects: Vec::new() }
    }
}

impl Caller {
    pub fn has_owners_rights(&self) -> bool {
        self.is_owner && self.seat.is_none()
    }

    /// The caller's own entry in the list. Only an owner may have none.
    pub fn own_entry<'a>(&self, railway: &'a Railway) -> Result<Option<&'a Person>, String> {
        let own = railway.people.with_login(&self.login);
        if let Some(seat) = &self.seat {
            let seated =
                railway.people.named(seat).filter(|seated| self.is_owner || own == Some(seated));
            return seated.map(Some).ok_or_else(|| {
                format!("{} is not listed, or is not you. Leave out --as.", plain(seat))
            });
        }
        match own {
            None if !self.is_owner => Err(format!(
                "The login {} is not listed. Have it put in the `login` column of people.csv.",
                self.login
            )),
            entry => Ok(entry),
        }
    }

    /// The person to act as, and the controller who relays for them if it is not the caller's own word.
    pub fn speaks_for<'a>(
        &self,
        railway: &'a Railway,
        name: Option<&str>,
    ) -> Result<(Option<&'a Person>, Option<&'a Person>), String> {
        let own = self.own_entry(railway)?;
        let Some(name) = name else { return Ok((own, None)) };
        let named = railway.people.named(name);
        let named = named
            .ok_or_else(|| format!("Nobody is listed as {}. Check people.csv.", plain(name)))?;
        match own {
            _ if self.has_owners_rights() || own == Some(named) => Ok((Some(named), None)),
            Some(own) if named.sites.iter().any(|site| own.controls(site)) => {
                Ok((Some(named), Some(own)))
            }
            _ => Err(format!("Only a controller at their site may speak for {}.", named.name)),
        }
    }
}

impl Core {
    pub fn errand(
        &mut self,
        caller: &Caller,
        acting_as: Option<&str>,
        errand: TerminalRequest,
    ) -> Answer {
        let railway = Arc::clone(&self.railway);
        let (person, relayer) = match caller.speaks_for(&railway, acting_as) {
            Ok(found) => found,
            Err(why) => return Answer::refusal(why),
        };
        let person = match (person, &errand) {
            (Some(person), _) => person,
            (None, TerminalRequest::Say(text) | TerminalRequest::Carefully { text, .. }) => {
                return self.onlooker(text);
            }
            (None, TerminalRequest::Day(file)) => match sole_controller(&railway, file) {
                Some(controller) => controller,
                None => return Answer::refusal(NOBODY.to_owned()),
            },
        };
        // A controller's word for someone reaches no further than the controller's own sites.
        let mut person = person.clone();
        person.sites.retain(|site| relayer.is_none_or(|relayer| relayer.controls(site)));

        let relayed_by = relayer.map(|relayer| &relayer.name);
        let is_own_word = person.login.as_ref() == Some(&caller.login);
        let by = relayed_by.map(PersonId::as_ref).or((!is_own_word).then_some(&caller.login));
        let sender = Sender { relayed_by, ..Sender::new(&person, Trust::Proven) };
        let arrival = Arrival { typed_by: by, ..Arrival::on(terminal::NAME) };
        let heard = match errand {
            TerminalRequest::Carefully { text, agreed } => {
                let effects = self.effects(sender, &text);
                if !effects.is_empty() && effects != agreed {
                    return Answer { effects, ..Answer::default() };
                }
                self.hear(&arrival, sender, &text)
            }
            TerminalRequest::Say(text) => self.hear(&arrival, sender, &text),
            TerminalRequest::Day(file) => match self.publish(sender, by, &file) {
                Ok(heard) => heard,
                Err(why) => {
                    return Answer {
                        refused: true,
                        replies: why.lines().map(plain).collect(),
                        effects: Vec::new(),
                    };
                }
            },
        };
        let mut answer = Answer { refused: heard.refused, ..Answer::default() };
        for notice in heard.notices {
            if notice.to == person.name {
                answer.replies.push(self.show(&notice));
            } else {
                self.post(&notice, None);
            }
        }
        answer
    }

    fn publish(
        &mut self,
        sender: Sender,
        by: Option<&str>,
        file: &DayFile,
    ) -> Result<Heard, String> {
        let railway = Arc::clone(&self.railway);
        let sites: Vec<_> =
            railway.sites_of(sender.person).filter(|site| file.may_be_for(site)).collect();
        let [site] = sites.as_slice() else {
            return Err(format!(
                "Say which of {}'s sites with --site: {}.",
                sender.person.name,
                listed(&sender.person.sites, ", ")
            ));
        };
        let date = file.date.unwrap_or_else(|| site.date_at(self.now.at));
        let plans = day::read(&Source::new(&file.name, &file.text), site, &railway.people, date);
        let plans = plans.map_err(|problems| format!("{problems}\nNothing was published."))?;
        if self.failed {
            return Err(render(&say::store_failed(), Language::En, Codes::Hidden));
        }
        self.record(Record::Received {
            link: terminal::NAME.to_owned(),
            from: sender.person.name.clone(),
            by: by.map(str::to_owned),
            text: format!("day permit {}", plain(&file.name)),
        });
        let outcome =
            self.decide(Input::Said { site, sender, command: Command::Publish { date, plans } });
        Ok(Heard { refused: outcome.refused, notices: self.adopt(outcome) })
    }

    /// An owner who is nobody on the railway may look, but not act.
    fn onlooker(&mut self, text: &str) -> Answer {
        let railway = Arc::clone(&self.railway);
        let sites = railway.sites.iter().map(|site| site.id.cloned()).collect();
        let person = &Person { sites, roles: vec![CONTROLLER.to_owned()], ..Person::default() };
        let commands = match language::understand(&railway, &self.state, person, text, self.now.at)
        {
            Understood::Commands(all)
                if all.iter().all(|(_, c)| matches!(c, Command::Status | Command::Help)) =>
            {
                all
            }
            _ => return Answer::refusal(NOBODY.to_owned()),
        };
        let sender = Sender::new(person, Trust::Proven);
        let notices = commands
            .into_iter()
            .flat_map(|(site, command)| self.decide(Input::Said { site, sender, command }).notices);
        let own = notices.filter(|notice| notice.to == person.name);
        Answer {
            refused: false,
            effects: Vec::new(),
            replies: own.map(|l| render(&l.phrase, Language::En, Codes::Hidden)).collect(),
        }
    }
}

impl DayFile {
    fn may_be_for(&self, site: &Site) -> bool {
        self.site.as_ref().is_none_or(|id| key(id) == key(&site.id))
    }
}

/// An owner need not name the controller where there is only one.
fn sole_controller<'a>(railway: &'a Railway, file: &DayFile) -> Option<&'a Person> {
    let sites = || railway.sites.iter().filter(|site| file.may_be_for(site));
    let mut found =
        railway.people.iter().filter(|person| sites().any(|site| person.controls(&site.id)));
    found.next().filter(|_| found.next().is_none())
}
