//! Tests of the rules and the language together, in the words that crews use.

mod codes;
mod controller;
mod day_permit;
mod handover;
mod kerava;
mod links;
mod maardu;
mod manual;
mod model;
mod needs_code;
pub mod olli_porvoo;
pub mod one_holder;
pub mod rehearsal;
mod sensors;
mod sites;
mod stale_texts;
mod survey;
pub mod track;
mod turi;

pub use needs_code::needs_code;
