//! A permit gateway that keeps trains apart on small railways.
//!
//! The stable interface is the `lineclear` program: its commands, configuration, words and JSON.
//! The library promises only [`main`].

mod cli;
mod config;
mod control;
mod daemon;
mod gateway;
mod input;
mod journal;
mod language;
mod links;
mod monitor;
mod print;
mod prove;
mod rules;
mod safety;
mod sim;
mod site;
#[cfg(test)]
mod tests;
mod tui;
mod vocabulary;

pub use cli::main;

/// What this project's own tests and benchmarks use. It is no part of the stable interface.
#[doc(hidden)]
pub mod harness {
    pub use crate::sim::fuzz::fuzz_command;

    pub use crate::links::{port, sms};
    pub use crate::sim::modem;

    pub mod radio {
        pub use crate::links::radio::kiss::{self, fuzz as fuzz_kiss};
        pub use crate::links::radio::tetra::{self, fuzz as fuzz_tetra};
        pub use crate::sim::radio::{Air, Quirk, SimTetra, SimTnc};
    }
}
