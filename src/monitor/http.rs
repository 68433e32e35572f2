//! `/metrics` and `/health`: one request to a connection, and everything bounded.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};

use super::health::Examiner;
use super::metrics;
use crate::gateway::Handle;

const MAX_CONNECTIONS: usize = 16;
const MAX_REQUEST_BYTES: usize = 8 << 10;
const MAX_HEADERS: usize = 64;
const MAX_DISCARDED_BYTES: u64 = 64 << 10;
const CONNECTION_LASTS: Duration = Duration::from_secs(5);
/// This is for when the process has run out of file descriptors.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(100);

pub struct Listener(TcpListener);

struct Request {
    method: String,
    path: String,
}

struct Response {
    status: &'static str,
    body: String,
}

impl Listener {
    pub async fn bind(address: SocketAddr) -> Result<Self> {
        let listener = TcpListener::bind(address).await.with_context(|| {
            format!(
                "metrics cannot be served at {address}. If no other gateway is running, change \
                 `listen` under [metrics]"
            )
        })?;
        tracing::info!("serving metrics at http://{}/metrics", listener.local_addr()?);
        Ok(Self(listener))
    }

    pub async fn serve(self, gateway: Handle) -> Infallible {
        let examiner = Arc::new(Examiner::new(gateway));
        let mut clients = JoinSet::new();
        loop {
            tokio::select! {
                accepted = self.0.accept(), if clients.len() < MAX_CONNECTIONS => match accepted {
                    Ok((stream, _)) => {
                        clients.spawn(timeout(CONNECTION_LASTS, attend(stream, examiner.clone())));
                    }
                    Err(error) => {
                        tracing::warn!("a request for metrics could not be accepted: {error}");
                        sleep(PAUSE_AFTER_ERROR).await;
                    }
                },
                Some(_) = clients.join_next() => {}
            }
        }
    }
}

async fn attend(mut stream: TcpStream, examiner: Arc<Examiner>) -> io::Result<u64> {
    let (Response { status, body }, wants_body) = match read_request(&mut stream).await {
        Ok(request) => (answer(&request, &examiner).await, request.method != "HEAD"),
        Err(refusal) => (refusal, true),
    };
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n\
         Content-Length: {}\r\nAllow: GET, HEAD\r\nConnection: close\r\n\r\n",
        body.len()
    );
    stream.write_all((head + if wants_body { &body } else { "" }).as_bytes()).await?;
    stream.shutdown().await?;
    // Closing with input unread would reset the connection, and might lose the response.
    tokio::io::copy(&mut stream.take(MAX_DISCARDED_BYTES), &mut tokio::io::sink()).await
}

async fn read_request(stream: &mut TcpStream) -> Result<Request, Response> {
    let unreadable = || Response::line("400 Bad Request", "Send a whole request in plain HTTP/1.");
    let mut stream = stream.take(MAX_REQUEST_BYTES as u64);
    let mut bytes = Vec::with_capacity(MAX_REQUEST_BYTES);
    while bytes.len() < MAX_REQUEST_BYTES {
        let Ok(1..) = stream.read_buf(&mut bytes).await else { return Err(unreadable()) };
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut request = httparse::Request::new(&mut headers);
        match request.parse(&bytes) {
            Ok(httparse::Status::Partial) => {}
            Ok(httparse::Status::Complete(_)) => {
                let path = request.path.and_then(|target| target.split('?').next());
                return Ok(Request {
                    method: request.method.unwrap_or_default().to_owned(),
                    path: path.unwrap_or_default().to_owned(),
                });
            }
            Err(httparse::Error::TooManyHeaders) => break,
            Err(_) => return Err(unreadable()),
        }
    }
    let limits = format!("Send at most {} KiB in {MAX_HEADERS} headers.", MAX_REQUEST_BYTES >> 10);
    Err(Response::line("431 Request Header Fields Too Large", &limits))
}

async fn answer(request: &Request, examiner: &Examiner) -> Response {
    match (&*request.method, &*request.path) {
        ("GET" | "HEAD", "/metrics") => {
            let health = examiner.examine().await;
            Response { status: "200 OK", body: metrics::page(&health, examiner.journal_entries()) }
        }
        ("GET" | "HEAD", "/health") => match examiner.examine().await.faults().as_slice() {
            [] => Response::line("200 OK", "ok"),
            faults => Response::line("503 Service Unavailable", &faults.join("\n")),
        },
        ("GET" | "HEAD", _) => Response::line("404 Not Found", "Ask for /metrics or /health."),
        _ => Response::line("405 Method Not Allowed", "Use GET."),
    }
}

impl Response {
    fn line(status: &'static str, text: &str) -> Self {
        Self { status, body: format!("{text}\n") }
    }
}
