//! What a command would grant or free, for a dashboard to show before it is done.

use super::core::Core;
use crate::language::{self, Codes, Understood, render};
use crate::rules::{
    Change, Ending, Input, Moment, PendingWork, Permit, Phrase, Sender, SiteState, State, Unit,
};
use crate::site::{Language, Railway, Site, UnitId, listed};

impl Core {
    /// Found by deciding the command and throwing the outcome away, so it cannot differ from what
    /// would really happen. Empty for a command that grants and frees nothing.
    pub fn effects(&mut self, sender: Sender, text: &str) -> Vec<String> {
        let railway = std::sync::Arc::clone(&self.railway);
        let Understood::Commands(commands) =
            language::understand(&railway, &self.state, sender.person, text, self.now.at)
        else {
            return Vec::new();
        };
        let mut effects = Vec::new();
        for (site, command) in commands {
            let outcome = self.decide(Input::Said { site, sender, command });
            let states = [&*self.state, outcome.state.as_ref().unwrap_or(&self.state)];
            effects.extend(
                outcome
                    .events
                    .iter()
                    .filter_map(|event| effect(&event.change, (&railway, site), states, self.now)),
            );
        }
        effects
    }
}

fn effect(
    change: &Change,
    (railway, site): (&Railway, &Site),
    [before, after]: [&State; 2],
    now: Moment,
) -> Option<String> {
    let permit =
        |number| [before, after].into_iter().find_map(|state| state.site(&site.id).permit(number));
    let english = |phrase: &Phrase| render(phrase, Language::En, Codes::Hidden);
    Some(match change {
        Change::Confirmed { permit: number, confirmation } => {
            let (permit, role) = (permit(*number)?, &confirmation.question.role);
            let pending_work = PendingWork::new(railway, site, before, now);
            let units = pending_work
                .units_ahead(permit)
                .into_iter()
                .map(|text| format!(" {}", english(&text)));
            format!("Confirms, as {role}, {}.{}", described(permit), units.collect::<String>())
        }
        Change::Offered { permit: number, .. } => {
            format!("Reserves the track for {}.", described(permit(*number)?))
        }
        Change::Held { permit: number, .. } => {
            format!("Gives authority to move under {}.", described(permit(*number)?))
        }
        Change::Surrendered { permit: number, to } => {
            format!("Hands {} over to {to}.", described(permit(*number)?))
        }
        Change::Stands { permit: number } => {
            format!("Lets another unit in beside {}.", described(permit(*number)?))
        }
        Change::Ended { permit: number, ending, by: Some(_), .. } => {
            let how = match ending {
                Ending::Clear => "Frees the track, as CLEAR, of",
                Ending::Blocked => "Frees the track, as BLOCKED, of",
                Ending::Released => "Frees the track BY FORCE of",
                _ => "Withdraws",
            };
            format!("{how} {}.", described(permit(*number).filter(|permit| permit.reserves())?))
        }
        Change::ReleaseProposed { permit: number, .. } => {
            format!(
                "Asks a second person to free the track BY FORCE of {}.",
                described(permit(*number)?)
            )
        }
        Change::Accounted { permit: number, .. } => {
            format!("Vouches for {}.", described(permit(*number)?))
        }
        Change::Lifted { restriction, .. } => {
            format!(
                "Lifts restriction {restriction}: {}.",
                english(&before.site(&site.id).restriction(*restriction)?.reason)
            )
        }
        Change::Opened { .. } => {
            let why = before.site(&site.id).closed_for().unwrap_or_else(|| "suspended".to_owned());
            format!("Opens {}, which is shut ({why}).", site.name)
        }
        Change::Booked { booking } => {
            format!(
                "Books {} from {} to {}.",
                booking.person,
                site.day_and_clock(booking.start),
                site.clock(booking.end)
            )
        }
        Change::Overridden { sensor, reason, .. } => {
            format!("Sets sensor {sensor} aside until it next changes: {reason}.")
        }
        Change::ShoesRemoved { track, count, .. } => {
            format!("Lets trains use track {track}: its {count} shoes are back in store.")
        }
        Change::UnitRecorded { unit, by: Some(_) } => {
            format!(
                "Records {} at {}{}.",
                unit.name,
                unit.location()?,
                recorded(before.site(&site.id), &unit.name)
            )
        }
        Change::UnitStruck { unit, by: Some(_) } => {
            format!("Strikes {unit} off the record{}.", recorded(before.site(&site.id), unit))
        }
        Change::SlotStruck { slot, .. } => {
            format!("Strikes out slot {slot}, so that the next may run.")
        }
        Change::SlotMoved { slot, start, end, .. } => {
            format!("Moves slot {slot} to {}-{}.", site.clock(*start), site.clock(*end))
        }
        Change::DutySurrendered { to, .. } => format!("Hands the duty to {to}."),
        Change::DutyChanged { to, .. } => {
            format!("Puts {} in command.", to.as_deref().unwrap_or("every controller"))
        }
        Change::AlarmAcknowledged { alarm, .. } => {
            let danger =
                before.alarms.iter().find(|known| known.id == *alarm && known.is_open_danger())?;
            format!("Lets offers go out again after: {}", english(&danger.text))
        }
        _ => return None,
    })
}

fn recorded(here: &SiteState, unit: &UnitId) -> String {
    match here.unit(unit).map(Unit::location) {
        Some(Some(place)) => format!(", and frees its track at {place}"),
        Some(None) => ", and frees the track that it may be on".to_owned(),
        None => String::new(),
    }
}

fn described(Permit { number, holder, request, sections, .. }: &Permit) -> String {
    format!(
        "{number} ({holder}, {} {}, on {})",
        request.unit,
        listed(request.stops(), " to "),
        listed(sections, " and ")
    )
}
