//! The record of where units are: what a request takes from it, and what a permit writes there.
//!
//! Each group of files below builds on the groups above it.

// These know the track, and nothing of the record.
pub mod course;
pub mod reach;

// These read the record.
pub mod displaced;
pub mod lookup;
pub mod station;

// These write the record, and tell those whom a change concerns.
pub mod namesake;
pub mod outdated;
pub mod record;
pub mod sighting;
pub mod warning;

// These follow a permit from its request to its end.
pub mod arrival;
pub mod cross_check;
pub mod departure;
pub mod origin;
pub mod remainder;

// These put the record right.
pub mod controller;
pub mod correction;
pub mod overrun;
pub mod upgrade;
