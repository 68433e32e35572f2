//! What a text was taken to mean.

use crate::rules::{Command, Phrase};
use crate::site::Site;

/// Commands, each with the site that it is for.
pub type Readings<'a> = Vec<(&'a Site, Command)>;

#[derive(Debug)]
pub enum Understood<'a> {
    /// The commands for each site that the text concerns.
    Commands(Readings<'a>),
    /// It cannot be put to any site, and this says why.
    Not(Phrase),
}

impl Understood<'_> {
    /// Tells whether nothing in it could be read.
    fn is_noise(&self) -> bool {
        self.commands()
            .all(|command| matches!(command, Command::Unclear { .. } | Command::Unreadable { .. }))
    }

    /// Tells whether it is a person's own words, in which the gateway cannot tell good news from bad.
    pub fn is_free_text(&self) -> bool {
        self.is_noise() || self.commands().any(|command| matches!(command, Command::Report { .. }))
    }

    /// An auto-reply must not be answered for ever, even one with a distress word in it.
    pub fn could_be_auto_reply(&self) -> bool {
        self.is_noise() || self.commands().all(|command| matches!(command, Command::Distress(_)))
    }

    pub fn is_bad_news(&self) -> bool {
        self.commands().any(Command::is_bad_news)
    }

    /// No limit on rate holds back such a text.
    pub fn is_danger(&self) -> bool {
        self.commands().any(|command| matches!(command, Command::Danger(_)))
    }

    pub fn is_status(&self) -> bool {
        self.commands().any(|command| *command == Command::Status)
    }

    fn commands(&self) -> impl Iterator<Item = &Command> {
        let commands = match self {
            Self::Commands(commands) => commands.as_slice(),
            Self::Not(_) => &[],
        };
        commands
            .iter()
            .map(|(_, command)| command)
            .filter(|command| !matches!(command, Command::Copy(_)))
    }
}
