//! Table C1: how long a road vehicle takes to cross from a standstill 8 m before the rail.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Vehicle {
    Car,
    Lorry,
    /// A lorry and trailer of 25.25 m.
    Combination,
}

/// The table's rows for one crossing speed.
#[derive(Debug, Clone, Copy)]
pub struct Times {
    pub speed_kmh: f64,
    /// The times of each vehicle, from a road above the track to one more than 2 m below it.
    seconds: [[f64; 6]; 3],
}

pub const KMH_PER_MS: f64 = 3.6;

pub const SLOWEST: Times =
    Times { speed_kmh: 5.0, seconds: [[5.0, 5.0, 5.0, 5.0, 5.5, 5.5], [14.0; 6], [28.0; 6]] };

/// These rows hold for every higher speed too.
const FASTEST: Times = Times {
    speed_kmh: 30.0,
    seconds: [
        [4.0, 4.0, 4.5, 4.5, 4.5, 4.5],
        [6.0, 7.0, 7.0, 7.0, 7.0, 8.0],
        [12.0, 14.0, 16.0, 17.0, 18.0, 19.0],
    ],
};

const TABLE: [Times; 4] = [
    SLOWEST,
    Times {
        speed_kmh: 10.0,
        seconds: [
            [4.5, 5.0, 5.5, 5.5, 5.5, 5.5],
            [9.0, 10.0, 11.0, 11.0, 11.0, 12.0],
            [16.0, 18.0, 19.0, 20.0, 20.0, 21.0],
        ],
    },
    Times {
        speed_kmh: 20.0,
        seconds: [
            [4.0, 5.0, 5.0, 5.0, 5.0, 5.0],
            [7.0, 8.0, 8.0, 8.0, 8.0, 9.0],
            [13.0, 15.0, 17.0, 18.0, 19.0, 20.0],
        ],
    },
    FASTEST,
];

impl Times {
    /// Between two speeds of the table, the slower is taken.
    pub fn at(speed_kmh: f64) -> Self {
        TABLE.into_iter().rfind(|times| times.speed_kmh <= speed_kmh).unwrap_or(SLOWEST)
    }

    pub fn is_between_rows(speed_kmh: f64) -> bool {
        Self::at(speed_kmh).speed_kmh < speed_kmh && speed_kmh < FASTEST.speed_kmh
    }

    /// `height_m` is the road's, 30 m away on the side where the vehicle starts.
    pub fn seconds(&self, vehicle: Vehicle, height_m: Option<f64>, track_spread_m: f64) -> f64 {
        // The table's bands share their ends, so a height on one takes the worse band.
        let band = match height_m {
            Some(height) if height > 0.0 => 0,
            Some(height) if height > -0.5 => 1,
            Some(height) if height > -1.0 => 2,
            Some(height) if height > -1.5 => 3,
            Some(height) if height >= -2.0 => 4,
            _ => 5,
        };
        self.seconds[vehicle as usize][band] + track_spread_m * KMH_PER_MS / self.speed_kmh
    }
}

impl Vehicle {
    /// The vehicles, from the quickest to the slowest.
    pub const ALL: [Self; 3] = [Self::Car, Self::Lorry, Self::Combination];

    pub fn id(self) -> &'static str {
        match self {
            Self::Car => "car",
            Self::Lorry => "lorry",
            Self::Combination => "combination",
        }
    }
}

impl fmt::Display for Vehicle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Car => "cars",
            Self::Lorry => "lorries",
            Self::Combination => "lorries with trailers",
        })
    }
}
