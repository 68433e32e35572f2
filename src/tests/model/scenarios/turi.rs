//! Trains that hold their route, and keep the shunting areas clear.

use super::*;

const STATION: Scenario = at(Place {
    site: "turi",
    controller: "Dispatcher1",
    stands_at: "Türi",
    next_request: ("TrainDriver2", "TAKE 202 Võhma FROM Türi TRACK 3 LENGTH 300"),
});

const SHUNTING: &str = "ShuntDriver1> TAKE 3001 odd-area LEADER Shunter1";

pub const STOP_SHUNTING: Scenario = Scenario {
    opening: SHUNTING,
    unasked: "TrainDriver1> TAKE 201 Türi FROM Lelle TRACK 3 LENGTH 300
              ShuntDriver1> TAKE 3001 odd-area LEADER Shunter1
              Dispatcher1> REVOKE P1 test",
    pauses: 0,
    reaches: &[SHARED, REPLACED, REVOKED_UNAWARES],
    ..STATION
};

const TWO_TRAINS: Scenario = Scenario {
    unasked: "TrainDriver1> TAKE 201 Türi FROM Lelle TRACK 3 LENGTH 300
              TrainDriver2> TAKE 202 Türi FROM Võhma TRACK 3 LENGTH 300
              TrainDriver2> TAKE 202 Türi FROM Võhma TRACK 4 LENGTH 300",
    pauses: 0,
    reaches: &[SUCCESSOR, ("two trains enter at once", |_, w| w.crews.beliefs.len() == 2)],
    ..STATION
};

const RELEASE: Scenario = Scenario {
    opening: SHUNTING,
    unasked: "Dispatcher1$ RELEASE P1 test
              TrainDriver1> TAKE 201 Türi FROM Lelle TRACK 3 LENGTH 300",
    kinds_of_pause: &[Pause::Outage],
    reaches: &[RELEASED_UNAWARES, HELD_AFTER_RELEASE, SHARED],
    ..STATION
};

const SUSPENSION: Scenario = Scenario {
    opening: SHUNTING,
    unasked: "TrainDriver1> TAKE 201 Türi FROM Lelle TRACK 3 LENGTH 300
              Dispatcher1$ ACCOUNT P#
              Dispatcher1$ OPEN",
    pauses: 0,
    suspension: true,
    reaches: &[SHARED, REOPENED],
    ..STATION
};

const HANDOVER: Scenario = Scenario {
    opening: SHUNTING,
    unasked: "ShuntDriver1> HANDOVER {code} TrainDriver2
              TrainDriver1> TAKE 201 Türi FROM Lelle TRACK 3 LENGTH 300",
    reaches: &[HANDED_OVER, LAPSED, SHARED],
    ..STATION
};

searched! {
    stop_shunting: STOP_SHUNTING,
    two_trains: TWO_TRAINS,
    handover: HANDOVER,
    release: RELEASE,
    suspension: SUSPENSION,
}
