//! The ways by which words reach the gateway and leave it.

pub mod broker;
mod lines;
pub mod mqtt;
pub mod names;
mod parts;
pub mod port;
pub mod radio;
mod serial;
pub mod sms;
mod topics;
