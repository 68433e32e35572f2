//! An exhaustive search of the real rules and language, with stateright.
//!
//! The network keeps every text for ever, and may deliver any of them at any time, any number of
//! times or never. That takes in every loss, repeat, delay and reordering. It also takes in what a
//! crash does to texts: one that is sent twice is a repeat, and one that the outbox drops as untrue
//! is a loss. Even an untrue text may arrive, since it may have left just before.
//!
//! Crews are taken at their worst. They believe an `IN FORCE` from the moment it is written, never
//! hear of an ending or a revocation, and stop believing only as their own answer arrives. Any
//! other timing gives them fewer beliefs and the gateway the same inputs, so it needs no search.
//!
//! ```sh
//! cargo test --lib tests::model -- --nocapture
//! LINECLEAR_MODEL_EXTRA=1 cargo test --release --lib tests::model::scenarios -- --nocapture
//! ```
//!
//! `LINECLEAR_MODEL_EXTRA` gives each scenario that many more pauses and repeats.
//!
//! These searches prove a lock. The one in [`trains`] puts trains on the line.

mod answer;
mod crews;
mod forgery;
mod gateway;
mod promise;
mod recovery;
mod safeguards;
mod scenario;
mod scenarios;
mod search;
mod trains;
mod world;
