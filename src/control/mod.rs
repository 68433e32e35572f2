//! The control socket. A terminal sends one request, as a line of JSON, and reads lines back.

mod client;
mod logins;
mod protocol;
mod server;
mod wire;

pub use client::{Client, ClientError};
pub use protocol::{HEARTBEAT, Request, Response};
pub use server::Listener;
