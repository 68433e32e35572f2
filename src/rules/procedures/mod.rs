//! One file for each procedure.

mod action;
mod age;
mod alarm;
mod arrival;
mod blocked;
mod booking;
mod closure;
mod code;
mod confirmation;
mod correction;
mod day;
mod departure;
mod duty;
mod ending;
mod giving_back;
mod handover;
mod namesake;
mod obstacle;
mod offer;
mod order;
mod origin;
mod outline;
mod paper;
mod record;
mod release;
mod report;
mod request;
mod restriction;
mod revocation;
pub mod securing;
pub mod sensing;
mod shoe_check;
mod sighting;
mod standing;
mod station;
mod status;
mod stopped;
pub mod timers;
pub mod trouble;
mod unread;
mod unverified;
pub mod upgrade;

use super::decision::{Decision, Ruling};
use super::{CUT, Command, Return, Sender, Trust};

impl Decision<'_> {
    pub(super) fn obey(&mut self, sender: Sender, command: Command) -> Ruling {
        let is_news = command.is_bad_news() || matches!(command, Command::Report { .. });
        let is_cut = command.own_words().is_some_and(|words| words.contains(CUT));
        let is_a_sign_of_life = matches!(command, Command::Help | Command::Status);
        let mut ruling = self.carry_out(sender, command);
        if is_cut {
            self.tell_of_cut(sender, &mut ruling);
        }
        if is_a_sign_of_life {
            self.reopen_release_of(&sender.person.name);
        }
        if is_news {
            self.void_questions_before_news(sender);
        }
        ruling
    }

    fn carry_out(&mut self, sender: Sender, command: Command) -> Ruling {
        match command {
            Command::Back { reference, line: Return::Blocked { reason } } => {
                self.give_back_blocked(sender, reference, reason)
            }
            _ if sender.trust == Trust::Overheard && !command.is_harmless() => {
                self.overhear(sender, command)
            }
            Command::Ask(draft, text) => self.ask(sender, draft, text),
            Command::ReadBack { reference, place, numbers } => {
                self.read_back(sender, reference, place.as_ref(), &numbers)
            }
            Command::Back { reference, line } => self.give_back(sender, reference, line),
            Command::Confirm { reference, items, details } => {
                self.confirm(sender, reference, &items, &details)
            }
            Command::Locate { reference, place } => self.locate(sender, reference, &place),
            Command::Blocked { reason } => Err(self.blocked_without_return(sender, reason)),
            Command::Add(more, text) => self.add(sender, more, text),
            Command::Stopped { place, details } => self.stopped(sender, place, details),
            Command::HandOver { reference, to } => self.hand_over(sender, reference, &to),
            Command::Failed(crossings) => {
                crossings.iter().for_each(|crossing| self.crossing_failed(sender, crossing));
                Ok(())
            }
            Command::Publish { date, plans } => self.publish(sender, date, plans),
            Command::Refuse { reference, reason, text } => {
                self.refuse(sender, reference, reason, &text)
            }
            Command::Cancel(reference) => self.cancel(sender, reference),
            Command::Placed { reference, count } => self.shoes_placed(sender, reference, count),
            Command::Status => self.status(sender),
            Command::Help => self.help(sender),
            Command::Danger(text) => self.danger(sender, text),
            Command::Distress(text) => self.distress(sender, text),
            Command::Report { text, tells_of_fault, is_alarming } => {
                self.report(sender, text, tells_of_fault, is_alarming)
            }
            Command::Copy(words) => {
                self.pass_on_reason(sender, words, false);
                Ok(())
            }
            Command::Action(action) => self.action(sender, action),
            Command::Unclear { usage, text } => Err(self.not_understood(sender, usage, text)),
            Command::Unreadable { why, text } => Err(self.not_readable(sender, why, text)),
        }
    }
}
