//! The gateway's end of the control socket. Each terminal has its own task, so that one which
//! stalls holds up nobody else.

use std::fs::{self, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::io::{AsyncReadExt, BufReader};
use tokio::net::{UnixListener, UnixStream};
use tokio::task::{JoinSet, block_in_place, spawn_blocking};

use super::logins::Logins;
use super::protocol::{HEARTBEAT, Request, Response};
use super::wire::{address, read_line, write_line};
use crate::gateway::{Answer, Caller, CommittedState, Handle};
use crate::journal::Line;

const MAX_TERMINALS: usize = 512;
const MAX_REQUEST_BYTES: u64 = 64 << 10;
const REQUEST_WITHIN: Duration = Duration::from_secs(10);
const BACKUP_STALLS_FOR: Duration = Duration::from_secs(60);
/// This is for when the process has run out of file descriptors.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);

pub struct Listener {
    listener: UnixListener,
    path: PathBuf,
}

/// Why a terminal's session ended early.
enum Stop {
    Refused(String),
    Gone,
}

impl From<io::Error> for Stop {
    fn from(_: io::Error) -> Self {
        Self::Gone
    }
}

impl Listener {
    /// Any login may connect. The list of people decides what it may do.
    pub fn bind(path: &Path) -> io::Result<Self> {
        let (address, _folder) = address(path)?;
        let is_socket = fs::symlink_metadata(path).is_ok_and(|found| found.file_type().is_socket());
        if is_socket && std::os::unix::net::UnixStream::connect(&address).is_err() {
            fs::remove_file(path)?;
        }
        let listener = UnixListener::bind(address)?;
        fs::set_permissions(path, Permissions::from_mode(0o666))?;
        Ok(Self { listener, path: path.to_owned() })
    }

    pub async fn serve(self, gateway: Handle) {
        let (mut terminals, logins) = (JoinSet::new(), Logins::default());
        loop {
            tokio::select! {
                accepted = self.listener.accept(), if terminals.len() < MAX_TERMINALS => match accepted {
                    Ok((stream, _)) => drop(terminals.spawn(attend(stream, gateway.clone(), logins.clone()))),
                    Err(error) => {
                        tracing::warn!("a terminal could not be accepted: {error}");
                        tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                    }
                },
                Some(_) = terminals.join_next() => {}
            }
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        // One that is left behind is replaced at the next start.
        let _ = fs::remove_file(&self.path);
    }
}

async fn attend(stream: UnixStream, gateway: Handle, logins: Logins) {
    let mut stream = BufReader::new(stream);
    if let Err(Stop::Refused(why)) = converse(&mut stream, gateway, &logins).await {
        let _ = write_line(&mut stream, &Response::Refused(why)).await;
    }
}

async fn converse(
    stream: &mut BufReader<UnixStream>,
    gateway: Handle,
    logins: &Logins,
) -> Result<(), Stop> {
    let uid = stream.get_ref().peer_cred()?.uid();
    let mut caller = logins.caller(uid).await.ok_or(Stop::Gone)?;
    let committed = gateway.latest();
    // A stranger is turned away before they can hold a place by saying nothing.
    committed.viewer(&caller).map_err(Stop::Refused)?;
    let request = read_request(stream).await?;
    caller.seat = request.seat();
    require_rights(&committed, &caller, &request).map_err(Stop::Refused)?;
    respond(stream, gateway, &committed, caller, request).await
}

async fn read_request(stream: &mut BufReader<UnixStream>) -> Result<Request, Stop> {
    match tokio::time::timeout(REQUEST_WITHIN, read_line(stream, MAX_REQUEST_BYTES)).await {
        Ok(Ok(request)) => Ok(request),
        Ok(Err(error)) => Err(Stop::Refused(format!("The request cannot be read: {error}."))),
        Err(_) => Err(Stop::Gone),
    }
}

fn require_rights(
    committed: &CommittedState,
    caller: &Caller,
    request: &Request,
) -> Result<(), String> {
    let viewer = committed.viewer(caller)?;
    match request {
        Request::Log | Request::Verify if !viewer.oversees_all(&committed.railway) => {
            Err("The journal is for the gateway's owner and for controllers of all its sites."
                .into())
        }
        Request::Backup if !caller.has_owners_rights() => {
            Err("A backup holds codes, so it is for the gateway's owner alone.".into())
        }
        _ => Ok(()),
    }
}

async fn respond(
    stream: &mut BufReader<UnixStream>,
    gateway: Handle,
    committed: &CommittedState,
    caller: Caller,
    request: Request,
) -> Result<(), Stop> {
    let viewer = committed.viewer(&caller).map_err(Stop::Refused)?;
    let reads_journal = matches!(
        request,
        Request::Log | Request::Verify | Request::Backup | Request::Search { .. }
    );
    if reads_journal {
        gateway.catch_up().await;
    }
    let response = match request {
        Request::Backup => return back_up(stream, gateway).await,
        Request::Watch { .. } => return watch(stream, gateway, &caller).await,
        Request::Log => return send_log(stream, &gateway).await,
        Request::Do { acting_as, request, .. } => {
            Response::Answer(gateway.ask(caller, acting_as, request).await.ok_or(Stop::Gone)?)
        }
        Request::Status => Response::Status(gateway.latest().status(viewer)),
        Request::Print => {
            let snapshot = gateway.latest().snapshot_to_print(viewer, gateway.clock.wall());
            Response::Snapshot(Box::new(snapshot))
        }
        Request::Search { words, .. } => {
            Response::Found(block_in_place(|| committed.search(&gateway.journal, viewer, &words)))
        }
        Request::WordsFor { person, .. } => Response::Answer(Answer {
            replies: committed.words_for(&caller, &person).map_err(Stop::Refused)?,
            ..Answer::default()
        }),
        Request::Verify => verify(gateway).await?,
    };
    Ok(write_line(stream, &response).await?)
}

async fn send_log(stream: &mut BufReader<UnixStream>, gateway: &Handle) -> Result<(), Stop> {
    for entry in gateway.journal.entries_after(0) {
        let entry =
            entry.map_err(|found| Stop::Refused(format!("The journal is damaged: {found}.")))?;
        write_line(stream, &Response::Line(Line::from(&entry))).await?;
    }
    Ok(write_line(stream, &Response::End).await?)
}

async fn verify(gateway: Handle) -> Result<Response, Stop> {
    match spawn_blocking(move || gateway.journal.verify()).await {
        Ok(Ok((entries, hash))) => Ok(Response::Verified { entries, hash }),
        Ok(Err(found)) => Err(Stop::Refused(found.advice())),
        Err(_) => Err(Stop::Gone),
    }
}

async fn back_up(stream: &mut BufReader<UnixStream>, gateway: Handle) -> Result<(), Stop> {
    write_line(stream, &Response::Bytes).await?;
    let blocking =
        std::os::unix::net::UnixStream::from(stream.get_ref().as_fd().try_clone_to_owned()?);
    blocking.set_nonblocking(false)?;
    blocking.set_write_timeout(Some(BACKUP_STALLS_FOR))?;
    // The backup has a thread of its own, which does not hold up the process's exit.
    std::thread::Builder::new().spawn(move || {
        if let Err(error) = gateway.journal.back_up(io::BufWriter::new(blocking)) {
            tracing::warn!("a backup broke off: {error}");
        }
    })?;
    Ok(())
}

/// Rights are looked up anew for each commit, so that someone struck off the list sees no more.
async fn watch(
    stream: &mut BufReader<UnixStream>,
    mut gateway: Handle,
    caller: &Caller,
) -> Result<(), Stop> {
    loop {
        let committed = gateway.committed.borrow_and_update().clone();
        let snapshot = committed
            .snapshot(committed.viewer(caller).map_err(Stop::Refused)?, gateway.clock.wall());
        write_line(stream, &Response::Snapshot(Box::new(snapshot))).await?;
        tokio::select! {
            changed = gateway.committed.changed() => changed.map_err(|_| Stop::Gone)?,
            () = tokio::time::sleep(HEARTBEAT) => {}
            _ = stream.read_u8() => return Ok(()),
        }
    }
}
