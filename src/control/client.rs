//! A terminal's end of the control socket.

use std::io;
use std::path::{Path, PathBuf};

use tokio::io::{AsyncBufRead, BufReader};
use tokio::net::UnixStream;

use super::protocol::{Request, Response};
use super::wire::{address, read_line, write_line};
use crate::gateway::{Answer, TerminalRequest};

const MAX_RESPONSE_BYTES: u64 = 16 << 20;

#[derive(Debug, thiserror::Error)]
pub enum ClientError {
    #[error("no gateway is running at {0}. Start it with `lineclear run`")]
    NoGateway(PathBuf),
    #[error(
        "the gateway went away before it had answered. See `lineclear status` for what was done"
    )]
    Gone,
    #[error("the gateway at {0} cannot be reached: {1}. Check that you may enter that folder")]
    Unreachable(PathBuf, io::Error),
    #[error(
        "the gateway's answer makes no sense here. Use the same version of lineclear as it does"
    )]
    Garbled,
    #[error("{0}")]
    Refused(String),
}

pub struct Client(BufReader<UnixStream>);

impl Client {
    pub async fn request(socket: &Path, request: &Request) -> Result<Self, ClientError> {
        let connect = async {
            let (address, _folder) = address(socket)?;
            UnixStream::connect(address).await
        };
        let mut stream = connect.await.map_err(|error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::ConnectionRefused => {
                ClientError::NoGateway(socket.to_owned())
            }
            _ => ClientError::Unreachable(socket.to_owned(), error),
        })?;
        // A gateway that refuses at once may hang up first; its reason is still there to read.
        let _ = write_line(&mut stream, request).await;
        Ok(Self(BufReader::new(stream)))
    }

    pub async fn ask(
        socket: &Path,
        acting_as: Option<String>,
        request: TerminalRequest,
    ) -> Result<Answer, ClientError> {
        let request = Request::Do { seat: None, acting_as, request };
        match Self::request(socket, &request).await?.next().await? {
            Response::Answer(answer) => Ok(answer),
            _ => Err(ClientError::Garbled),
        }
    }

    pub async fn into_bytes(mut self) -> Result<impl AsyncBufRead + Unpin, ClientError> {
        match self.next().await? {
            Response::Bytes => Ok(self.0),
            _ => Err(ClientError::Garbled),
        }
    }

    pub async fn next(&mut self) -> Result<Response, ClientError> {
        match read_line(&mut self.0, MAX_RESPONSE_BYTES).await {
            Ok(Response::Refused(why)) => Err(ClientError::Refused(why)),
            Ok(response) => Ok(response),
            Err(error) if error.kind() == io::ErrorKind::InvalidData => Err(ClientError::Garbled),
            Err(_) => Err(ClientError::Gone),
        }
    }
}
