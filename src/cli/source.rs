//! Where the commands that only read get their answer.

use anyhow::Result;

use crate::config::Config;
use crate::control::{Client, ClientError, Request};
use crate::journal::Journal;

pub enum Source {
    /// The running gateway has been sent the request.
    Gateway(Client),
    /// No gateway is running.
    Store(Box<Journal>),
}

impl Source {
    pub async fn ask(config: &Config, request: &Request) -> Result<Self> {
        match Client::request(&config.socket(), request).await {
            Err(ClientError::NoGateway(_)) if Journal::exists(&config.data_dir()) => {
                Ok(Self::Store(Box::new(Journal::open(&config.data_dir())?)))
            }
            client => Ok(Self::Gateway(client?)),
        }
    }
}
