//! The dashboard's talk with the gateway.

use std::path::PathBuf;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use super::app::{News, Question};
use crate::control::{Client, ClientError, HEARTBEAT, Request, Response};
use crate::gateway::TerminalRequest;
use crate::gateway::snapshot::Snapshot;

/// This is three heartbeats long. A gateway that hangs is as lost as one that has died.
const SILENCE: Duration = HEARTBEAT.saturating_mul(3);
const RECONNECT_AFTER: Duration = Duration::from_secs(1);

/// The latest snapshot, or the loss of the gateway with its cause unless it is simply gone.
pub type Feed = Result<Snapshot, String>;

#[derive(Debug, Clone)]
pub struct Connection {
    pub socket: PathBuf,
    pub seat: Option<String>,
}

impl Connection {
    async fn watch(&self) -> Result<Client, ClientError> {
        Client::request(&self.socket, &Request::Watch { seat: self.seat.clone() }).await
    }

    pub async fn first_snapshot(&self) -> Result<Snapshot, ClientError> {
        next_snapshot(&mut self.watch().await?).await
    }

    pub async fn follow(self, feed: watch::Sender<Feed>) {
        loop {
            let Err(lost) = self.relay_snapshots(&feed).await;
            let why = match lost {
                ClientError::NoGateway(_) | ClientError::Gone => String::new(),
                cause => cause.to_string(),
            };
            drop(feed.send_replace(Err(why)));
            sleep(RECONNECT_AFTER).await;
        }
    }

    async fn relay_snapshots(
        &self,
        feed: &watch::Sender<Feed>,
    ) -> Result<std::convert::Infallible, ClientError> {
        let mut client = self.watch().await?;
        loop {
            drop(feed.send_replace(Ok(next_snapshot(&mut client).await?)));
        }
    }

    pub async fn ask(self, question: Question) -> News {
        let seat = self.seat;
        let request = match question.clone() {
            Question::Say(order) => Request::Do {
                seat,
                acting_as: order.relaying,
                request: TerminalRequest::Carefully {
                    text: order.text,
                    agreed: order.effects,
                    as_of: order.as_of,
                },
            },
            Question::Preview(text) => {
                Request::Do { seat, acting_as: None, request: TerminalRequest::Preview(text) }
            }
            Question::Search(words) => Request::Search { seat, words },
            Question::WordsFor(person) => Request::WordsFor { seat, person },
        };
        let exchange = async { Client::request(&self.socket, &request).await?.next().await };
        match (question, timeout(SILENCE, exchange).await.unwrap_or(Err(ClientError::Gone))) {
            (Question::Say(order), Ok(Response::Answer(answer))) => News::Answer(order, answer),
            (Question::Preview(text), Ok(Response::Answer(answer))) => News::Preview(text, answer),
            (Question::Search(words), Ok(Response::Found(lines))) => News::Found(words, lines),
            (Question::WordsFor(person), Ok(Response::Answer(answer))) => {
                News::WordsFor(person, answer.replies)
            }
            (_, response) => {
                News::Failed(response.err().unwrap_or(ClientError::Garbled).to_string())
            }
        }
    }
}

async fn next_snapshot(client: &mut Client) -> Result<Snapshot, ClientError> {
    match timeout(SILENCE, client.next()).await.unwrap_or(Err(ClientError::Gone))? {
        Response::Snapshot(snapshot) => Ok(*snapshot),
        _ => Err(ClientError::Garbled),
    }
}
