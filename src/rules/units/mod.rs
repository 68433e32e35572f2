//! The record of where units are: what a request takes from it, and what a permit writes there.

pub mod arrival;
pub mod correction;
pub mod departure;
pub mod namesake;
pub mod origin;
pub mod record;
pub mod sighting;
pub mod station;
pub mod upgrade;
