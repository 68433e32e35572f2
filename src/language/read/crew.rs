//! The commands that crews send.

use std::collections::BTreeMap;

use super::fault;
use super::reader::Reader;
use crate::language::keyword::Keyword;
use crate::rules::{
    Action, Addition, Arg, Command, Phrase, Reference, RequestDraft, Return, Unread, say,
};
use crate::site::{Detail, Location, Shape, UnitId, Verb, calendar, is_unit};

impl<'a> Reader<'a> {
    /// `text` is what a controller is shown if it cannot be read.
    pub fn command(mut self, text: &Unread) -> Command {
        if let Some(news) = self.attempt(Self::bad_news) {
            return news;
        }
        let addition = self.attempt(|reader| {
            let is_command = reader.attempt(Self::command_word).is_some();
            reader.addition().filter(|more| !is_command && *more != Addition::default())
        });
        if let Some(more) = addition {
            return Command::Add(more, text.clone());
        }
        if let Some(reference) = self.attempt(Self::return_between_places) {
            let text = Unread { is_between_places: Some(reference), ..text.clone() };
            return Command::Unclear { usage: None, text };
        }
        let Some(keyword) = self.keyword() else {
            return Command::Unclear { usage: None, text: text.clone() };
        };
        let command = self.after(keyword, text).and_then(|command| self.finish(command));
        // Whoever tries to stop traffic has a reason.
        let tries_to_stop = matches!(keyword, Keyword::Close | Keyword::Revoke | Keyword::Restrict);
        command.unwrap_or_else(|| Command::Unclear {
            usage: self.objection.take().or_else(|| self.usage(keyword)),
            text: Unread { is_alarming: text.is_alarming || tries_to_stop, ..text.clone() },
        })
    }

    /// A keyword that begins a command, and cannot begin an addition to one.
    fn command_word(&mut self) -> Option<Keyword> {
        let is_addition = |word: &Keyword| {
            word.yields_to_details() || matches!(word, Keyword::From | Keyword::Via)
        };
        self.keyword().filter(|word| !is_addition(word))
    }

    /// Even the bare word must get through, and so must one after a wrong code or an emoji.
    fn bad_news(&mut self) -> Option<Command> {
        self.skip_symbols();
        if self.expect(Keyword::Danger).is_some() {
            return Some(Command::Danger(self.remark().unwrap_or_else(|| "?".to_owned())));
        }
        if self.expect(Keyword::Stopped).is_some() {
            return Some(self.stop_report());
        }
        let is_return = self.expect(Keyword::Back).is_some();
        let reference = self.reference();
        self.numbers();
        self.skip_symbols();
        self.expect(Keyword::Blocked)?;
        Some(match (reference.filter(|_| is_return), self.remark()) {
            (Some(reference), Some(reason)) => {
                Command::Back { reference, line: Return::Blocked { reason } }
            }
            (_, reason) => Command::Blocked { reason },
        })
    }

    fn return_between_places(&mut self) -> Option<Reference> {
        self.expect(Keyword::Back)?;
        let reference = self.reference()?;
        self.expect(Keyword::Clear);
        self.numbers();
        self.expect(Keyword::At)?;
        self.place().is_none().then_some(reference)
    }

    fn stop_report(&mut self) -> Command {
        // The gateway's own sentence has "at" already.
        self.attempt(|reader| reader.expect(Keyword::At).filter(|()| reader.finish(()).is_none()));
        if let Some(details) = self.attempt(Self::needed_details) {
            return Command::Stopped { place: String::new(), details };
        }
        let place =
            self.remark_until(|reader| reader.needed_details().is_some()).unwrap_or_default();
        Command::Stopped { place, details: self.details().unwrap_or_default() }
    }

    fn after(&mut self, keyword: Keyword, whole: &Unread) -> Option<Command> {
        Some(match keyword {
            Keyword::Take => Command::Ask(self.draft(Verb::Take)?, whole.clone()),
            Keyword::Work => Command::Ask(self.draft(Verb::Work)?, whole.clone()),
            Keyword::Cross => {
                let (unit, to) = (self.unit()?, self.crossing()?.as_str().into());
                Command::Ask(
                    RequestDraft { verb: Verb::Cross, unit, to, ..RequestDraft::default() },
                    whole.clone(),
                )
            }
            Keyword::Secure => Command::Action(Action::Secure(self.group()?)),
            Keyword::Placed => {
                Command::Placed { reference: self.reference()?, count: self.shoe_count()? }
            }
            Keyword::Removed => Command::Action(self.removal()?),
            Keyword::Ok => {
                let (reference, place, numbers) =
                    (self.reference()?, self.destination(), self.numbers());
                self.name([("km/h", ())]);
                Command::ReadBack { reference, place, numbers }
            }
            Keyword::Back => self.back()?,
            Keyword::Confirm => Command::Confirm {
                reference: self.reference()?,
                items: self.numbers(),
                details: self.details().filter(|given| self.may_be_repeated(given))?,
            },
            Keyword::Handover if self.expect(Keyword::Duty).is_some() => {
                Command::Action(self.action(Keyword::Duty)?)
            }
            Keyword::Handover => {
                Command::HandOver { reference: self.reference()?, to: self.person()?.name.clone() }
            }
            Keyword::Failed => {
                let text = self.remark().filter(|text| !fault::is_of_a_vehicle(text))?;
                Command::Failed(Some(self.crossings_in(&text)).filter(|names| !names.is_empty())?)
            }
            Keyword::Refuse => Command::Refuse {
                reference: self.reference()?,
                reason: self.remark()?,
                text: whole.clone(),
            },
            Keyword::Cancel => Command::Cancel(self.reference()?),
            Keyword::Report => {
                let text = self.remark()?;
                let tells_of_fault = fault::tells_of_fault(&text, &self.crossings_in(&text));
                Command::Report {
                    text,
                    tells_of_fault,
                    is_alarming: tells_of_fault || whole.is_alarming,
                }
            }
            // A question mark makes no question doubtful.
            Keyword::Status | Keyword::Help => {
                self.skip_symbols();
                if keyword == Keyword::Status { Command::Status } else { Command::Help }
            }
            _ => Command::Action(self.action(keyword)?),
        })
    }

    fn crossings_in(&self, text: &str) -> Vec<String> {
        self.site.crossings_named(text).iter().map(|crossing| crossing.name.to_string()).collect()
    }

    fn back(&mut self) -> Option<Command> {
        let reference = self.reference()?;
        if let Some(place) = self.place_after(Keyword::At) {
            return Some(Command::Locate { reference, place });
        }
        self.expect(Keyword::Clear)?;
        let (mut items, at) = (self.numbers(), self.place_after(Keyword::At));
        if items.is_empty() {
            items = self.numbers();
        }
        Some(Command::Back { reference, line: Return::Clear { items, at } })
    }

    pub(super) fn unit(&mut self) -> Option<UnitId> {
        self.word(&['.']).filter(|unit| is_unit(unit)).map(UnitId::from)
    }

    pub(super) fn draft(&mut self, verb: Verb) -> Option<RequestDraft> {
        let unit = self.unit()?;
        let (mut to, mut more) = (self.place(), Addition::default());
        while self.finish(()).is_none() {
            match self.place_after(Keyword::To) {
                Some(place) => to.replace(place).is_none().then_some(())?,
                None => self.add_to(&mut more)?,
            }
        }
        Some(RequestDraft { verb, unit, to: to?, ..RequestDraft::default() }.with(more))
    }

    fn addition(&mut self) -> Option<Addition> {
        let mut more = Addition::default();
        while self.finish(()).is_none() {
            self.add_to(&mut more)?;
        }
        Some(more)
    }

    /// Takes one more thing that a request may say. `None` also for one that is said twice.
    fn add_to(&mut self, more: &mut Addition) -> Option<()> {
        let is_first = if let Some(place) = self.place_after(Keyword::From) {
            more.from.replace(place).is_none()
        } else if let Some(place) = self.place_after(Keyword::Via) {
            more.via.replace(place).is_none()
        } else if let Some((id, value)) = self.attempt(|reader| reader.detail(&more.details)) {
            more.details.insert(id, value).is_none()
        } else {
            match self.keyword()? {
                Keyword::Was => more.was.replace(self.unit()?).is_none() && !more.is_new,
                Keyword::New => !std::mem::replace(&mut more.is_new, true) && more.was.is_none(),
                Keyword::Join => !std::mem::replace(&mut more.joins, true),
                _ => false,
            }
        };
        is_first.then_some(())
    }

    pub(super) fn place_after(&mut self, keyword: Keyword) -> Option<Location> {
        self.attempt(|reader| reader.expect(keyword).and_then(|()| reader.place()))
    }

    /// Details, each once, to the end of the text.
    fn details(&mut self) -> Option<BTreeMap<String, String>> {
        let mut details = BTreeMap::new();
        while self.finish(()).is_none() {
            let (id, value) = self.detail(&details)?;
            details.insert(id, value).is_none().then_some(())?;
        }
        Some(details)
    }

    /// Free text that no step asks to have repeated is its sender's own words, and no answer.
    fn may_be_repeated(&self, details: &BTreeMap<String, String>) -> bool {
        let steps = self.site.kinds.iter().flat_map(|kind| &kind.steps);
        let repeated: Vec<_> = steps.flat_map(|step| &step.repeats).collect();
        let mut given = details.keys().filter_map(|id| self.site.detail(id));
        given.all(|detail| detail.shape != Shape::Text || repeated.contains(&&detail.id))
    }

    /// Those that a stop report must give, if the text ends with nothing else.
    fn needed_details(&mut self) -> Option<BTreeMap<String, String>> {
        let site = self.site;
        let is_needed = |id: &String| site.stopped_needs.iter().any(|needed| needed == id);
        self.details().filter(|details| details.keys().all(is_needed))
    }

    /// A detail's id and value. Free text runs up to the next detail that is not yet `given`.
    pub(super) fn detail(&mut self, given: &BTreeMap<String, String>) -> Option<(String, String)> {
        let detail = self.detail_keyword()?;
        let value = match detail.shape {
            Shape::Text => self.remark_until(|reader| {
                let next = reader.detail_keyword().filter(|next| next.id != detail.id);
                let next = next.filter(|next| !given.contains_key(&*next.id));
                next.is_some_and(|next| reader.short_value(next).is_some())
            })?,
            _ => self.short_value(detail)?,
        };
        Some((detail.id.to_string(), value))
    }

    fn detail_keyword(&mut self) -> Option<&'a Detail> {
        let details = self.site.details.iter();
        self.name(
            details.flat_map(|detail| detail.keyword.spellings().map(move |word| (word, detail))),
        )
    }

    /// Of free text, this takes only the first word.
    fn short_value(&mut self, detail: &Detail) -> Option<String> {
        match detail.shape {
            Shape::Flag => Some(String::new()),
            Shape::Choice => {
                let spellings =
                    detail.values.iter().map(|value| (value, value)).chain(&detail.aliases);
                self.name(spellings.map(|(spelling, value)| (spelling.as_str(), value.clone())))
            }
            Shape::Person => self.person().map(|person| person.name.to_string()),
            Shape::Number => self.number().map(|number| number.to_string()),
            Shape::Time => {
                calendar::time(self.word(&[])?).map(|time| time.strftime("%H:%M").to_string())
            }
            Shape::Text => self.word(&[]).map(str::to_owned),
        }
    }

    /// `None` for an answer: its exact words depend on what was asked.
    fn usage(&self, keyword: Keyword) -> Option<Phrase> {
        let ask = |words| {
            let places = Arg::list(self.site.locations());
            let details = self.site.details.iter().map(|detail| Arg::from(detail.keyword.clone()));
            say::usage_ask(
                words,
                places,
                Arg::list([say::usage_from().into()].into_iter().chain(details)),
            )
        };
        match keyword {
            Keyword::Take => Some(ask(say::words_take())),
            Keyword::Work => Some(ask(say::words_work())),
            Keyword::Cross => Some(say::words_for_anyone(say::words_cross())),
            Keyword::Secure | Keyword::Removed => Some(say::usage_secure()),
            Keyword::Handover => Some(say::usage_handover()),
            Keyword::Failed if !self.site.crossings.is_empty() => {
                Some(say::usage_failed(Arg::list(self.site.crossings.iter().map(|c| &*c.name))))
            }
            Keyword::Report => Some(say::usage_text(keyword.wording())),
            Keyword::Status => Some(say::usage_alone(keyword.wording())),
            _ => self.usage_of_act(keyword),
        }
    }
}
