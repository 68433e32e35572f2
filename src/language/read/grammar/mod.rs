//! The forms of the commands. A text is read as one command at one site, or else as unclear.

mod actions;
mod bad_news;
mod crew;
mod details;
mod reader;
mod request;
mod securing;
mod stretch;
mod usage;
mod when;

use super::author::Author;
use crate::rules::{Command, Unread};
use crate::site::Site;
use crate::vocabulary::Keyword;
use reader::Reader;

/// Reads the text. Each [`Unread`] in the result still lacks its words, which few texts need.
pub fn command(author: &Author, site: &Site, text: &str) -> Command {
    let mut reader = Reader::new(author, site, text);
    if let Some(news) = reader.attempt(bad_news::read) {
        return news;
    }
    if let Some(more) = reader.attempt(request::addition) {
        return Command::Add(more, Unread::default());
    }
    if let Some(reference) = reader.attempt(crew::return_between_places) {
        let text = Unread { is_between_places: Some(reference), ..Unread::default() };
        return Command::Unclear { usage: None, text };
    }
    let Some(keyword) = reader.keyword() else {
        return Command::Unclear { usage: None, text: Unread::default() };
    };
    if let Some(command) = after_keyword(&mut reader, keyword)
        && reader.is_at_end()
    {
        return command;
    }
    let usage = match reader.objection.take() {
        Some(objection) => Some(objection),
        None => usage::of(keyword, &reader),
    };
    // Whoever tries to stop traffic has a reason.
    let is_alarming = matches!(keyword, Keyword::Close | Keyword::Revoke | Keyword::Restrict);
    Command::Unclear { usage, text: Unread { is_alarming, ..Unread::default() } }
}

fn after_keyword(reader: &mut Reader, keyword: Keyword) -> Option<Command> {
    match keyword {
        Keyword::Take => request::take(reader),
        Keyword::Work => request::work(reader),
        Keyword::Cross => request::cross(reader),
        Keyword::Ok => crew::read_back(reader),
        Keyword::Back => crew::back(reader),
        Keyword::Passed => crew::passed(reader),
        Keyword::Confirm => crew::confirm(reader),
        Keyword::Refuse => crew::refuse(reader),
        Keyword::Cancel => Some(Command::Cancel(reader.reference()?)),
        Keyword::Handover if reader.takes(Keyword::Duty) => {
            Some(Command::Action(actions::duty(reader)?))
        }
        Keyword::Handover => crew::handover(reader),
        Keyword::Failed => bad_news::failed_crossings(reader),
        Keyword::Report => bad_news::report(reader),
        Keyword::Secure => securing::secure(reader),
        Keyword::Placed => securing::placed(reader),
        Keyword::Removed => securing::removed(reader),
        Keyword::Status => Some(question(reader, Command::Status)),
        Keyword::Help => Some(question(reader, Command::Help)),
        _ => Some(Command::Action(actions::read(reader, keyword)?)),
    }
}

/// A question mark makes no question doubtful.
fn question(reader: &mut Reader, command: Command) -> Command {
    reader.skip_symbols();
    command
}
