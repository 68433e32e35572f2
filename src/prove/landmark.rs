//! What a search can show that it really came by.

use super::bounds::Oddity;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Landmark {
    /// It happened, and the gateway did not turn it away.
    Odd(Oddity),
    /// A permit of the site's kind with this index came into force.
    InForce(usize),
    /// A train ran over the site's section with this index.
    RunsOver(usize),
    /// A permit of this kind let a train run over this section of line, and did not hold it.
    RunsUnheld {
        kind: usize,
        section: usize,
    },
    /// The kind with this index was offered to a train that stood where it is not for.
    OfferedElsewhere(usize),
    AskedForOrigin,
    AskedWasOrNew,
    NoRoom,
    RunsUnderNewNumber,
    TwoRunAtOnce,
    /// A train runs on track that another has passed, while that still runs.
    Follows,
    /// Two offers wait for their read-backs.
    TwoOffers,
    /// A train runs toward another that it was told of.
    RunsOnSight,
    ReliefRuns,
    StandsBetweenPlaces,
    BareClearAfterCut,
    PlaceGivenLater,
    Released,
    UnitConfirmed,
    VoidUnitCode,
    VoidSecondersCode,
    SlotRuns,
    UntrueOriginRefused,
    WorkRuns,
    MachineStaysOut,
}
