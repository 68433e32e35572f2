//! The owner of the state and the journal.
//!
//! A text goes forward through these files: `serve` takes a batch, `core` stages it, `inbox` finds
//! the sender and keeps the pace, `hearing` reads the words, `ledger` has the rules decide and
//! journals the events, `routing` turns notices into texts, and `outbox` hands those to a link once
//! `core` has committed. Terminals come in by `handle` and `terminal_input`, and are shown
//! `committed`.

mod call;
mod caller;
mod carry_out;
mod clock;
mod committed;
mod core;
mod crews;
mod delivery;
mod effect;
mod handle;
mod happenings;
mod hearing;
mod inbox;
mod indicators;
mod ledger;
mod limits;
mod link;
mod link_health;
mod outbox;
mod preview;
pub mod recent;
pub mod reference;
mod routing;
mod search;
mod self_test;
mod serve;
pub mod snapshot;
mod status;
mod suspension;
mod tasks;
mod terminal_input;
pub mod train_graph;
pub mod view;

pub use self::core::Core;
pub use call::{Answer, DayFile, TerminalRequest};
pub use caller::Caller;
pub use clock::Clock;
pub use committed::CommittedState;
pub use effect::Effect;
pub use handle::Handle;
pub use ledger::{Ledger, Remembered};
pub use outbox::Outbox;
pub use self_test::SelfTest;
pub use serve::{Queues, spawn};

// The simulation stands in for `serve`, and reads the stored outbox.
#[cfg(test)]
pub use self::{call::Call, core::Batch, outbox::Queued};
