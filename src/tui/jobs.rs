//! Questions on their way to the gateway. One that has stalled must not let them pile up.

use tokio::task::{JoinError, JoinSet};

use super::app::{News, Question};
use super::connection::Connection;

const MAX_COMMANDS: usize = 8;

pub struct Jobs {
    connection: Connection,
    commands: JoinSet<News>,
    /// Fetches run one at a time and apart from the commands, which a busy page would crowd out.
    fetch: JoinSet<News>,
    /// Only the latest question waits, since it outdates those before it.
    next_fetch: Option<Question>,
}

impl Jobs {
    pub fn new(connection: Connection) -> Self {
        Self { connection, commands: JoinSet::new(), fetch: JoinSet::new(), next_fetch: None }
    }

    pub fn start(&mut self, question: Question) -> Result<(), &'static str> {
        match question {
            Question::Say(_) | Question::Preview(_) if self.commands.len() >= MAX_COMMANDS => {
                return Err("The gateway has not answered yet. That was not sent.");
            }
            Question::Say(_) | Question::Preview(_) => {
                drop(self.commands.spawn(self.connection.clone().ask(question)))
            }
            Question::Search(_) | Question::WordsFor(_) => self.next_fetch = Some(question),
        }
        Ok(())
    }

    /// This is safe to cancel. It gives `None` when nothing is under way.
    pub async fn next(&mut self) -> Option<Result<News, JoinError>> {
        if self.fetch.is_empty()
            && let Some(question) = self.next_fetch.take()
        {
            self.fetch.spawn(self.connection.clone().ask(question));
        }
        tokio::select! {
            Some(news) = self.commands.join_next() => Some(news),
            Some(news) = self.fetch.join_next() => Some(news),
            else => None,
        }
    }
}
