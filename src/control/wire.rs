//! Lines of JSON over a Unix socket.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use serde::Serialize;
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWrite, AsyncWriteExt};

pub async fn write_line(
    stream: &mut (impl AsyncWrite + Unpin),
    value: &impl Serialize,
) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    stream.write_all(&line).await?;
    stream.flush().await
}

pub async fn read_line<T: serde::de::DeserializeOwned>(
    stream: &mut (impl AsyncBufRead + Unpin),
    most_bytes: u64,
) -> io::Result<T> {
    let mut line = Vec::new();
    stream.take(most_bytes).read_until(b'\n', &mut line).await?;
    if line.ends_with(b"\n") {
        return serde_json::from_slice(&line)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidData, error));
    }
    if line.len() as u64 == most_bytes {
        let why = format!("longer than {} KiB", most_bytes >> 10);
        return Err(io::Error::new(io::ErrorKind::InvalidData, why));
    }
    Err(io::ErrorKind::UnexpectedEof.into())
}

/// A socket's address holds about 100 bytes, so a longer path goes by way of its open folder,
/// which must be kept until the address has been used.
pub fn address(socket: &Path) -> io::Result<(PathBuf, Option<File>)> {
    if socket.as_os_str().len() > 100
        && let (Some(folder), Some(name)) = (socket.parent(), socket.file_name())
    {
        let folder = File::open(folder)?;
        let short = Path::new("/proc/self/fd").join(folder.as_raw_fd().to_string()).join(name);
        return Ok((short, Some(folder)));
    }
    Ok((socket.to_owned(), None))
}
