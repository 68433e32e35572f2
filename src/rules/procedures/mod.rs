//! One file for each procedure.

pub mod action;
pub mod age;
pub mod alarm;
pub mod blocked;
pub mod booking;
pub mod closure;
pub mod code;
pub mod confirmation;
pub mod day;
pub mod duty;
pub mod ending;
pub mod giving_back;
pub mod handover;
pub mod offer;
pub mod order;
pub mod outline;
pub mod paper;
pub mod release;
pub mod report;
pub mod request;
pub mod restriction;
pub mod revocation;
pub mod securing;
pub mod sensing;
pub mod shoe_check;
pub mod shoe_norm;
pub mod shoes;
pub mod slot_change;
pub mod standing;
pub mod status;
pub mod stopped;
pub mod timers;
pub mod track_sensors;
pub mod trouble;
pub mod unread;
pub mod unverified;
pub mod wind;

use crate::rules::decision::{Decision, Ruling};
use crate::rules::units::correction;
use crate::rules::{CUT, Command, Return, Sender, Trust};

pub fn obey(decision: &mut Decision, sender: Sender, command: Command) -> Ruling {
    let is_news = command.is_bad_news() || matches!(command, Command::Report { .. });
    let is_cut = command.own_words().is_some_and(|words| words.contains(CUT));
    let is_a_sign_of_life = matches!(command, Command::Help | Command::Status);
    let mut ruling = dispatch(decision, sender, command);
    if is_cut {
        unread::tell_of_cut(decision, sender, &mut ruling);
    }
    if is_a_sign_of_life {
        release::reopen_release_of(decision, &sender.person.name);
    }
    if is_news {
        action::void_questions_before_news(decision, sender);
    }
    ruling
}

fn dispatch(decision: &mut Decision, sender: Sender, command: Command) -> Ruling {
    match command {
        Command::Back { reference, line: Return::Blocked { reason } } => {
            blocked::give_back_blocked(decision, sender, reference, reason)
        }
        _ if sender.trust == Trust::Overheard && !command.is_harmless() => {
            unverified::overhear(decision, sender, command)
        }
        Command::Ask(draft, text) => request::ask(decision, sender, draft, text),
        Command::ReadBack { reference, place, numbers } => {
            offer::read_back(decision, sender, reference, place.as_ref(), &numbers)
        }
        Command::Back { reference, line } => {
            giving_back::give_back(decision, sender, reference, line)
        }
        Command::Confirm { reference, items, details } => {
            confirmation::confirm(decision, sender, reference, &items, &details)
        }
        Command::Locate { reference, place } => {
            correction::locate(decision, sender, reference, &place)
        }
        Command::Blocked { reason } => {
            Err(blocked::blocked_without_return(decision, sender, reason))
        }
        Command::Add(more, text) => request::add(decision, sender, more, text),
        Command::Stopped { place, details } => stopped::note_stop(decision, sender, place, details),
        Command::HandOver { reference, to } => {
            handover::hand_over(decision, sender, reference, &to)
        }
        Command::Failed(crossings) => {
            crossings
                .iter()
                .for_each(|crossing| restriction::crossing_failed(decision, sender, crossing));
            Ok(())
        }
        Command::Publish { date, plans } => day::publish(decision, sender, date, plans),
        Command::Refuse { reference, reason, text } => {
            confirmation::refuse(decision, sender, reference, reason, &text)
        }
        Command::Cancel(reference) => request::cancel(decision, sender, reference),
        Command::Placed { reference, count } => {
            securing::shoes_placed(decision, sender, reference, count)
        }
        Command::Status => status::answer(decision, sender),
        Command::Help => status::help(decision, sender),
        Command::Danger(text) => report::danger(decision, sender, text),
        Command::Distress(text) => report::distress(decision, sender, text),
        Command::Report { text, tells_of_fault, is_alarming } => {
            report::pass_on(decision, sender, text, tells_of_fault, is_alarming)
        }
        Command::Copy(words) => {
            report::pass_on_reason(decision, sender, words, false);
            Ok(())
        }
        Command::Action(action) => action::carry_out(decision, sender, action),
        Command::Unclear { usage, text } => {
            Err(unread::not_understood(decision, sender, usage, text))
        }
        Command::Unreadable { why, text } => Err(unread::not_readable(decision, sender, why, text)),
    }
}
