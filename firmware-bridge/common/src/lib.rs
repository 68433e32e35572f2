//! What the gateway and the bridge share: a broker's URL, TLS, and notices to systemd.

#![warn(missing_docs, clippy::indexing_slicing)]

pub mod systemd;
pub mod tls;
pub mod url;
