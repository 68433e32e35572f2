//! Tests that span folders. Most are of the rules and the language together, in the words that
//! crews use; `gateway` and `simulation` add the real core and store.

mod bad_news;
mod codes;
mod controller;
mod dates;
mod day_dates;
mod day_permit;
mod figures;
mod following;
mod gateway;
mod handover;
mod kerava;
mod languages;
mod layers;
pub mod lines;
mod links;
mod maardu;
mod manual;
pub mod measures;
mod model;
mod named_tracks;
mod namesakes;
mod needs_code;
pub mod olli_porvoo;
pub mod one_holder;
mod own_words;
mod positions;
mod proving;
pub mod rehearsal;
mod rule_books;
mod sensors;
mod simulation;
mod site_slips;
mod sites;
mod spellings;
mod stale_questions;
mod stale_texts;
mod survey;
mod timetable;
mod turi;
mod units;
mod units_cut_short;
mod validity;
mod workbooks;

pub use needs_code::needs_code;
