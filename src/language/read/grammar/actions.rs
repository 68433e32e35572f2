//! The controller's commands.

use jiff::Timestamp;
use jiff::civil::{Date, Time};

use super::reader::Reader;
use super::{request, stretch, when};
use crate::rules::{Action, Booking, DutyChange, say};
use crate::site::{ReadDate, Verb};
use crate::vocabulary::Keyword;

/// Reads what follows the keyword.
pub fn read(reader: &mut Reader, keyword: Keyword) -> Option<Action> {
    Some(match keyword {
        Keyword::Book => Action::Book(booking(reader)?),
        Keyword::Unbook => Action::Unbook(reader.number()?),
        Keyword::Restrict => Action::Restrict(reader.remark()?),
        Keyword::Lift => Action::Lift(reader.number()),
        Keyword::Close => Action::Close(reader.remark()?),
        Keyword::Open => Action::Open,
        Keyword::Revoke => Action::Revoke(reader.permit()?, reader.remark()?),
        Keyword::Release => Action::Release(reader.permit()?, reader.remark()?),
        Keyword::Resend => Action::Resend(reader.permit()?),
        Keyword::Account => Action::Account(reader.permit()?),
        Keyword::Ack => Action::Acknowledge(reader.number()?),
        Keyword::Warn => stretch::warning(reader)?,
        Keyword::Override => Action::Override(reader.sensor()?, reader.remark()?),
        Keyword::Wind => wind(reader)?,
        Keyword::Paper => paper(reader)?,
        Keyword::Unit => unit(reader)?,
        Keyword::Strike if reader.takes(Keyword::All) => Action::Strike(None),
        Keyword::Strike => Action::Strike(Some(reader.number()?)),
        Keyword::Move => {
            let (slot, (start, end)) = (reader.number()?, when::span(reader)?);
            Action::Move { slot, start, end }
        }
        Keyword::Duty => duty(reader)?,
        _ => return None,
    })
}

pub fn duty(reader: &mut Reader) -> Option<Action> {
    let change = if reader.takes(Keyword::Off) {
        DutyChange::Leave
    } else if reader.is_at_end() {
        DutyChange::Take
    } else {
        DutyChange::Give(reader.person()?.name.clone())
    };
    Some(Action::Duty(change))
}

/// A fraction is rounded up, so that 15.5 counts as over 15.
fn wind(reader: &mut Reader) -> Option<Action> {
    let whole = reader.number()?;
    let has_fraction = reader.number().is_some_and(|fraction| fraction > 0);
    reader.takes_one_of(["m/s"]);
    Some(Action::Wind(if has_fraction { whole.saturating_add(1) } else { whole }))
}

fn paper(reader: &mut Reader) -> Option<Action> {
    let holder = reader.person()?.name.clone();
    if reader.sees_foreign_keyword()
        && let Some(draft) = reader.attempt(|reader| request::draft(reader, Verb::Take))
    {
        return Some(Action::Paper { holder, draft });
    }
    let is_work = !reader.takes(Keyword::Take) && reader.takes(Keyword::Work);
    let verb = if is_work { Verb::Work } else { Verb::Take };
    Some(Action::Paper { holder, draft: request::draft(reader, verb)? })
}

fn unit(reader: &mut Reader) -> Option<Action> {
    let unit = reader.unit()?;
    if reader.takes(Keyword::Gone) {
        return Some(Action::Unit { unit, at: None });
    }
    Some(Action::Unit { unit, at: Some(reader.place_after(Keyword::At)?) })
}

fn booking(reader: &mut Reader) -> Option<Booking> {
    let person = reader.person()?.name.clone();
    let ReadDate { date, is_ambiguous } = when::date(reader)?;
    let (start, end) = when::span(reader)?;
    let (start, end) = (instant(reader, date, start)?, instant(reader, date, end)?);
    let work = reader.takes(Keyword::Work);
    let reason = if work { reader.remark() } else { None };
    Some(Booking { person, start, end, work, reason, is_date_ambiguous: is_ambiguous, number: 0 })
}

fn instant(reader: &mut Reader, date: Date, time: Time) -> Option<Timestamp> {
    let instant = reader.site.instant(date, time);
    if instant.is_none() {
        reader.objection = Some(say::clocks_change(time.strftime("%H:%M").to_string()));
    }
    instant
}
