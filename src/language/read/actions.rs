//! The controller's commands.

use jiff::Timestamp;
use jiff::civil::{Date, Time};

use super::reader::Reader;
use crate::language::keyword::Keyword;
use crate::rules::{Action, Arg, Booking, DutyChange, Phrase, say};
use crate::site::{Verb, calendar};

impl Reader<'_> {
    pub(super) fn action(&mut self, keyword: Keyword) -> Option<Action> {
        Some(match keyword {
            Keyword::Book => Action::Book(self.booking()?),
            Keyword::Unbook => Action::Unbook(self.number()?),
            Keyword::Restrict => Action::Restrict(self.remark()?),
            Keyword::Lift => Action::Lift(self.number()),
            Keyword::Close => Action::Close(self.remark()?),
            Keyword::Open => Action::Open,
            Keyword::Revoke => Action::Revoke(self.permit()?, self.remark()?),
            Keyword::Release => Action::Release(self.permit()?, self.remark()?),
            Keyword::Resend => Action::Resend(self.permit()?),
            Keyword::Account => Action::Account(self.permit()?),
            Keyword::Ack => Action::Acknowledge(self.number()?),
            Keyword::Warn => Action::Warn(self.remark()?),
            Keyword::Override => Action::Override(self.sensor()?, self.remark()?),
            // A fraction is rounded up, so that 15.5 counts as over 15.
            Keyword::Wind => {
                let speed = self
                    .number()?
                    .saturating_add(self.number().is_some_and(|fraction| fraction > 0).into());
                self.name([("m/s", ())]);
                Action::Wind(speed)
            }
            Keyword::Paper => {
                let holder = self.person()?.name.clone();
                let is_work =
                    self.expect(Keyword::Take).is_none() && self.expect(Keyword::Work).is_some();
                Action::Paper {
                    holder,
                    draft: self.draft(if is_work { Verb::Work } else { Verb::Take })?,
                }
            }
            Keyword::Unit => {
                let unit = self.unit()?;
                let is_gone = self.expect(Keyword::Gone).is_some();
                Action::Unit {
                    unit,
                    at: if is_gone { None } else { Some(self.place_after(Keyword::At)?) },
                }
            }
            Keyword::Strike if self.expect(Keyword::All).is_some() => Action::Strike(None),
            Keyword::Strike => Action::Strike(Some(self.number()?)),
            Keyword::Move => {
                Action::Move { slot: self.number()?, start: self.time()?, end: self.time()? }
            }
            Keyword::Duty if self.expect(Keyword::Off).is_some() => Action::Duty(DutyChange::Leave),
            Keyword::Duty if self.finish(()).is_some() => Action::Duty(DutyChange::Take),
            Keyword::Duty => Action::Duty(DutyChange::Give(self.person()?.name.clone())),
            _ => return None,
        })
    }

    pub(super) fn usage_of_act(&self, keyword: Keyword) -> Option<Phrase> {
        let word = keyword.wording();
        Some(match keyword {
            Keyword::Book => {
                let crew = self
                    .people
                    .iter()
                    .find(|p| p.works_at(&self.site.id) && !p.controls(&self.site.id));
                say::usage_book(&crew.unwrap_or(self.author).name, self.today().to_string())
            }
            Keyword::Unit if self.author.controls(&self.site.id) => {
                say::usage_unit(Arg::list(self.site.locations()))
            }
            Keyword::Paper => say::usage_paper(),
            Keyword::Override => say::usage_override(),
            Keyword::Move => say::usage_move(),
            Keyword::Duty => say::usage_duty(),
            Keyword::Wind | Keyword::Strike | Keyword::Unbook | Keyword::Lift | Keyword::Ack => {
                say::usage_number(word)
            }
            Keyword::Restrict | Keyword::Warn | Keyword::Close => say::usage_reason(word),
            Keyword::Open => say::usage_alone(word),
            Keyword::Revoke | Keyword::Release => say::usage_permit_reason(word),
            Keyword::Resend | Keyword::Account => say::usage_permit(word),
            _ => return None,
        })
    }

    fn booking(&mut self) -> Option<Booking> {
        let person = self.person()?.name.clone();
        let date = self.date()?;
        let (start, end) = (self.time_on(date)?, self.time_on(date)?);
        let work = self.expect(Keyword::Work).is_some();
        let reason = if work { self.remark() } else { None };
        Some(Booking { person, start, end, work, reason, number: 0 })
    }

    fn today(&self) -> Date {
        self.site.date_at(self.now)
    }

    fn date(&mut self) -> Option<Date> {
        match self.keyword() {
            Some(Keyword::Today) => Some(self.today()),
            Some(Keyword::Tomorrow) => self.today().tomorrow().ok(),
            Some(_) => None,
            None => calendar::date(self.word(&[])?),
        }
    }

    fn time(&mut self) -> Option<Time> {
        calendar::time(self.word(&['-', '–'])?)
    }

    fn time_on(&mut self, date: Date) -> Option<Timestamp> {
        let time = self.time()?;
        let instant = self.site.instant(date, time);
        if instant.is_none() {
            self.objection = Some(say::clocks_change(time.strftime("%H:%M").to_string()));
        }
        instant
    }
}
