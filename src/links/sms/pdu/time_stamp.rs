//! The SMS centre's time stamp (3GPP TS 23.040, 9.2.3.11).

use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, Zoned};

const WEST_OF_GREENWICH: u8 = 0x08;
const ZONE_STEP_SECONDS: i32 = 15 * 60;

/// A time stamp is kept as it came, since an SMS centre with a broken clock must not cost us the
/// message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TimeStamp(pub [u8; 7]);

impl TimeStamp {
    pub fn utc(moment: Timestamp) -> Self {
        let at = Offset::UTC.to_datetime(moment);
        let year = at.year().rem_euclid(100) as i8;
        let (hour, minute, second) = (at.hour(), at.minute(), at.second());
        Self([year, at.month(), at.day(), hour, minute, second, 0].map(to_swapped_decimal))
    }

    /// The result is `None` if the digits make no date.
    pub fn moment(self) -> Option<Zoned> {
        let [clock @ .., zone] = self.0;
        let [year, month, day, hour, minute, second] = clock.map(from_swapped_decimal);
        let year = 2000 + i16::from(year?);
        let local = DateTime::new(year, month?, day?, hour?, minute?, second?, 0).ok()?;

        let steps = i32::from(from_swapped_decimal(zone & !WEST_OF_GREENWICH)?);
        let sign = if zone & WEST_OF_GREENWICH == 0 { 1 } else { -1 };
        let offset = Offset::from_seconds(sign * steps * ZONE_STEP_SECONDS).ok()?;
        local.to_zoned(TimeZone::fixed(offset)).ok()
    }
}

fn to_swapped_decimal(value: i8) -> u8 {
    let value = value.unsigned_abs();
    ((value % 10) << 4) | (value / 10)
}

fn from_swapped_decimal(octet: u8) -> Option<i8> {
    let (tens, ones) = (octet & 0xF, octet >> 4);
    (tens < 10 && ones < 10).then(|| (tens * 10 + ones).cast_signed())
}
