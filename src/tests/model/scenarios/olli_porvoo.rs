//! One line, and one unit on it at a time.

use super::*;
use crate::rules::Life;
use crate::tests::model::answer::Meaning;

const LINE: Scenario = at(Place {
    site: "olli-porvoo",
    controller: "Controller1",
    stands_at: "Porvoo",
    next_request: ("Driver2", "TAKE 1931 Olli FROM Porvoo"),
});

const BOOKED: &str = "
    Controller1$ BOOK Driver1 today 00:00 24:00
    Controller1$ BOOK Driver2 today 00:00 24:00";

const HELD: &str = "
    Controller1$ BOOK Driver2 today 00:00 24:00
    Driver1> TAKE 1910 Hinthaara";

pub const RIVALS: Scenario = Scenario {
    opening: "Controller1$ BOOK Driver1 today 00:00 24:00",
    unasked: "Driver1> TAKE 1910 Hinthaara FROM Porvoo
              Driver2> TAKE 1931 Olli FROM Porvoo",
    repeats: 1,
    kinds_of_pause: &[Pause::ToNextDeadline, Pause::ToNextLapse],
    reaches: &[LAPSED, SUCCESSOR],
    ..LINE
};

const REVOCATION: Scenario = Scenario {
    opening: BOOKED,
    unasked: "Driver1> TAKE 1910 Hinthaara
              Driver2> TAKE 1931 Olli FROM Porvoo
              Controller1> REVOKE P# test
              Driver1> CANCEL P1",
    reaches: &[
        REVOKED_UNAWARES,
        SUCCESSOR,
        ("an offer is cancelled", |s, w| has_ended(s, w, Ending::Cancelled)),
    ],
    ..LINE
};

pub const RELEASE: Scenario = Scenario {
    opening: HELD,
    unasked: "Controller1> RELEASE P1 test
              WorkLeader1> CONFIRM P1
              Driver2> TAKE 1931 Olli FROM Porvoo",
    kinds_of_pause: &[Pause::ToLastMomentToStart, Pause::Outage],
    reaches: &[RELEASED_UNAWARES, HELD_AFTER_RELEASE],
    ..LINE
};

const HANDOVER: Scenario = Scenario {
    opening: HELD,
    unasked: "Driver1> HANDOVER {code} WorkLeader1
              Driver1> TAKE 1910 Hinthaara
              Driver2> TAKE 1931 Olli FROM Porvoo",
    reaches: &[HANDED_OVER, LAPSED, REPLACED, SUCCESSOR],
    ..LINE
};

const HANDOVER_UNDER_A_CARD: Scenario = Scenario {
    opening: HELD,
    unasked: "Controller1$ RESTRICT test
              Driver1> HANDOVER {code} WorkLeader1
              Driver1> TAKE 1910 Hinthaara",
    pauses: 0,
    reaches: &[HANDED_OVER, REPLACED],
    ..LINE
};

pub const RESTRICTION: Scenario = Scenario {
    opening: BOOKED,
    unasked: "Driver1> TAKE 1910 Hinthaara
              Controller1$ RESTRICT test
              Controller1> LIFT 1",
    pauses: 0,
    unwilling: true,
    reaches: &[
        ("a permit is in force under a yellow card", |s, w| {
            !s.site(&w.state).restrictions.is_empty() && has_believer(w)
        }),
        ("the line comes back blocked", |s, w| has_ended(s, w, Ending::Blocked)),
        ("the controller refuses", |s, w| has_ended(s, w, Ending::Refused)),
    ],
    ..LINE
};

pub const SUSPENSION: Scenario = Scenario {
    opening: BOOKED,
    unasked: "Driver1> TAKE 1910 Hinthaara
              Driver2> TAKE 1931 Olli FROM Porvoo
              Controller1$ ACCOUNT P#
              Controller1> OPEN",
    pauses: 0,
    suspension: true,
    reaches: &[
        ("an offer is revoked by the suspension", |s, w| {
            lists(s, w, |permit| permit.phase == Phase::Revoking && permit.start_by.is_none())
        }),
        REOPENED,
    ],
    ..LINE
};

pub const WRONG_CODES: Scenario = Scenario {
    opening: BOOKED,
    unasked: "Driver1> TAKE 1910 Hinthaara
              Driver1> OK 0001 Hinthaara
              Controller1> RESEND P1",
    repeats: 2,
    pauses: 0,
    reaches: &[("a holder's code is killed", |s, w| {
        has_believer(w)
            && s.site(&w.state)
                .issued_codes
                .iter()
                .any(|issued_code| issued_code.life == Life::Dead)
    })],
    ..LINE
};

const CORRECTION: Scenario = Scenario {
    opening: HELD,
    unasked: "Controller1> REVOKE P1 test
              Controller1> UNIT 1910 AT Olli
              Driver1> STOPPED km 55",
    pauses: 0,
    corrections: true,
    reaches: &[
        ("a unit is unplaced", |s, w| {
            s.site(&w.state).units.iter().any(|unit| unit.location().is_none())
        }),
        ("a crew corrects its place", |_, w| {
            w.crews
                .answers
                .iter()
                .any(|(answer, acted)| *acted && answer.meaning == Meaning::Corrects)
        }),
        ("the controller corrects it", |s, w| {
            s.site(&w.state)
                .unit(&"1910".into())
                .is_some_and(|unit| unit.location() == Some(&"Olli".into()))
        }),
    ],
    ..LINE
};

searched! {
    correction: CORRECTION,
    rivals: RIVALS,
    revocation: REVOCATION,
    release: RELEASE,
    handover: HANDOVER,
    handover_under_a_card: HANDOVER_UNDER_A_CARD,
    restriction: RESTRICTION,
    suspension: SUSPENSION,
    wrong_codes: WRONG_CODES,
}
