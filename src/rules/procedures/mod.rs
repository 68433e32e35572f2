//! What each command does. [`obey`] leads to the one file of its procedure.

pub mod action;
pub mod advance;
pub mod age;
pub mod alarm;
pub mod blocked;
pub mod booking;
pub mod cancellation;
pub mod closure;
pub mod code;
pub mod completion;
pub mod confirmation;
pub mod danger;
pub mod day;
pub mod duty;
pub mod ending;
pub mod failed_crossing;
pub mod giving_back;
pub mod handover;
pub mod located_limit;
pub mod offer;
pub mod order;
pub mod outline;
pub mod own_words;
pub mod paper;
pub mod passing;
pub mod release;
pub mod report;
pub mod request;
pub mod restriction;
pub mod revocation;
pub mod securing;
pub mod sensing;
pub mod setback;
pub mod shoe_check;
pub mod shoe_norm;
pub mod shoes;
pub mod slot_change;
pub mod slot_order;
pub mod standing;
pub mod status;
pub mod stopped;
pub mod timers;
pub mod track_sensors;
pub mod trouble;
pub mod unread;
pub mod unverified;
pub mod validity;
pub mod waiting;
pub mod wind;

use crate::rules::decision::{Decision, Ruling};
use crate::rules::units::correction;
use crate::rules::{CUT, Command, Return, Sender, Trust};

pub fn obey(decision: &mut Decision, sender: Sender, command: Command) -> Ruling {
    let is_news = command.is_news();
    let is_cut = command.own_words().is_some_and(|words| words.contains(CUT));
    let is_a_sign_of_life = command.is_question();
    let mut ruling = run_procedure(decision, sender, command);
    if is_cut {
        unread::tell_of_cut(decision, sender, &mut ruling);
    }
    if is_a_sign_of_life {
        release::reopen_for_sign_of_life(decision, &sender.person.name);
    }
    if is_news {
        action::void_questions_before_news(decision, sender);
    }
    ruling
}

fn run_procedure(decision: &mut Decision, sender: Sender, command: Command) -> Ruling {
    match command {
        // A blocked line is heard by any link, so it comes before the test of trust.
        Command::Back { reference, line: Return::Blocked { reason } } => {
            blocked::give_back_blocked(decision, sender, reference, reason)?
        }
        _ if sender.trust == Trust::Overheard && !command.is_harmless() => {
            unverified::overhear(decision, sender, command)?
        }

        // A permit's life
        Command::Ask(draft, text) => request::ask(decision, sender, draft, text)?,
        Command::Add(more, text) => request::add(decision, sender, more, text)?,
        Command::Confirm { reference, items, details } => {
            confirmation::confirm(decision, sender, reference, &items, &details)?
        }
        Command::Refuse { reference, reason, text } => {
            confirmation::refuse(decision, sender, reference, reason, &text)?
        }
        Command::Cancel(reference) => cancellation::cancel(decision, sender, reference)?,
        Command::ReadBack { reference, place, numbers } => {
            offer::read_back(decision, sender, reference, place.as_ref(), &numbers)?
        }
        Command::HandOver { reference, to } => {
            handover::hand_over(decision, sender, reference, &to)?
        }
        Command::Placed { reference, count } => {
            shoes::shoes_placed(decision, sender, reference, count)?
        }
        Command::Passed { reference, place, items } => {
            passing::note_passing(decision, sender, reference, &place, &items)?
        }
        Command::Back { reference, line } => {
            giving_back::give_back(decision, sender, reference, line)?
        }
        Command::Locate { reference, place } => {
            correction::locate(decision, sender, reference, &place)?
        }

        // Bad news and reports
        Command::Danger(text) => danger::note_danger(decision, sender, text),
        Command::Distress(text) => danger::note_distress(decision, sender, text),
        Command::Stopped { place, details } => stopped::note_stop(decision, sender, place, details),
        Command::Blocked { reason } => {
            return Err(blocked::blocked_without_return(decision, sender, reason));
        }
        Command::Failed(crossings) => {
            for crossing in &crossings {
                failed_crossing::note_failure(decision, sender, crossing);
            }
        }
        Command::Report { text, tells_of_fault, is_alarming } => {
            report::pass_on(decision, sender, text, tells_of_fault, is_alarming)
        }
        Command::Copy(words) => report::list_reason(decision, sender, words),

        // The controller's commands
        Command::Action(action) => action::carry_out(decision, sender, action)?,
        Command::Publish { date, plans } => day::publish(decision, sender, date, plans)?,

        // Questions, and what could not be read
        Command::Status => status::answer(decision, sender)?,
        Command::Help => status::help(decision, sender)?,
        Command::Unclear { usage, text } => {
            return Err(unread::not_understood(decision, sender, usage, text));
        }
        Command::Unreadable { why, text } => {
            return Err(unread::not_readable(decision, sender, why, text));
        }
    }
    Ok(())
}
