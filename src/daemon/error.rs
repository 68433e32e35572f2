//! Why the gateway does not start, with the remedy.

use std::io;
use std::path::PathBuf;

use crate::input::Problems;
use crate::journal::StoreError;
use crate::rules::PermitNumber;
use crate::site::{PersonId, SectionId, SiteId};

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(
        "{permit} of {holder} holds the section `{section}` at {site}, which the configuration has \
         dropped or changed. Put it back until the permit has ended"
    )]
    SectionDropped { permit: PermitNumber, holder: PersonId, section: SectionId, site: SiteId },
    #[error("the control socket {0} cannot be made: {1}. Check that folder, or set `socket`")]
    Socket(PathBuf, io::Error),
    #[error(transparent)]
    Config(#[from] Problems),
    #[error(transparent)]
    Broker(anyhow::Error),
    #[error("the system gives no random numbers, so no code can be made: {0}")]
    NoEntropy(getrandom::Error),
    #[error("no thread can be started: {0}. Check the limits on tasks and memory")]
    Thread(io::Error),
}
