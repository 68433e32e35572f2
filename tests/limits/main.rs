//! Every stated limit, at it and far past it, with the real binary under a cap on memory and
//! processor time.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/workbook.rs"]
mod workbook;

mod capped;
#[cfg(feature = "broker")]
mod payloads;
mod tables;
mod texts;
mod toml_files;
mod workbooks;
