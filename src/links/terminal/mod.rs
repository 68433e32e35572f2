//! The control socket. A terminal sends one request, as a line of JSON, and reads lines back.

mod client;
mod logins;
mod server;

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWrite, AsyncWriteExt};

pub use client::{Client, ClientError};
pub use server::Listener;

use crate::gateway::snapshot::Snapshot;
use crate::gateway::view::Status;
use crate::gateway::{Answer, TerminalRequest};
use crate::journal::Line;

/// This link's name in the journal.
pub const NAME: &str = "terminal";
/// Lets a dashboard tell a quiet gateway from a hung one, and keeps its clock going.
pub const HEARTBEAT: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Request {
    Do {
        seat: Option<String>,
        acting_as: Option<String>,
        errand: TerminalRequest,
    },
    Status,
    /// A snapshot now, and one after every change or [`HEARTBEAT`].
    Watch {
        seat: Option<String>,
    },
    Search {
        seat: Option<String>,
        words: String,
    },
    /// What to say to this person by voice.
    WordsFor {
        seat: Option<String>,
        person: String,
    },
    Log,
    Verify,
    Backup,
}

impl Request {
    fn seat(&self) -> Option<String> {
        match self {
            Self::Do { seat, .. }
            | Self::Watch { seat }
            | Self::Search { seat, .. }
            | Self::WordsFor { seat, .. } => seat.clone(),
            Self::Status | Self::Log | Self::Verify | Self::Backup => None,
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Response {
    Answer(Answer),
    Status(Status),
    Snapshot(Box<Snapshot>),
    Found(Vec<Line>),
    Line(Line),
    /// Ends a log, so that one cut short shows.
    End,
    /// The rest of the stream is no longer lines.
    Bytes,
    Verified {
        entries: u64,
        hash: String,
    },
    Refused(String),
}

async fn write_line(
    stream: &mut (impl AsyncWrite + Unpin),
    value: &impl Serialize,
) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    stream.write_all(&line).await?;
    stream.flush().await
}

async fn read_line<T: serde::de::DeserializeOwned>(
    stream: &mut (impl AsyncBufRead + Unpin),
    most_bytes: u64,
) -> io::Result<T> {
    let mut line = Vec::new();
    stream.take(most_bytes).read_until(b'\n', &mut line).await?;
    match line.last() {
        Some(b'\n') => serde_json::from_slice(&line)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error)),
        _ if line.len() as u64 == most_bytes => Err(io::Error::new(
            io::ErrorKind::InvalidData,
            format!("longer than {} KiB", most_bytes >> 10),
        )),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

/// A socket's address holds about 100 bytes, so a longer path goes by way of its open folder,
/// which must be kept until the address has been used.
fn address(socket: &Path) -> io::Result<(PathBuf, Option<File>)> {
    match (socket.parent(), socket.file_name()) {
        (Some(folder), Some(name)) if socket.as_os_str().len() > 100 => {
            let folder = File::open(folder)?;
            Ok((
                Path::new("/proc/self/fd").join(folder.as_raw_fd().to_string()).join(name),
                Some(folder),
            ))
        }
        _ => Ok((socket.to_owned(), None)),
    }
}
