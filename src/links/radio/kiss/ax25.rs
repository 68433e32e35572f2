//! AX.25 unnumbered information (UI) frames, less the checksum, which is the TNC's business.

use super::Callsign;

/// APRS names the software here, and keeps `APZ` for software without a registered name.
const DESTINATION: &str = "APZLCR";
const UI: u8 = 0x03;
const POLL: u8 = 0x10;
const NO_LAYER_3: u8 = 0xF0;
const COMMAND: u8 = 0x80;
const RESERVED: u8 = 0x60;
const LAST_ADDRESS: u8 = 0x01;
/// The destination, the source and eight repeaters.
const MAX_ADDRESSES: usize = 10;

pub fn encode(from: &Callsign, information: &[u8]) -> Vec<u8> {
    let mut frame = address((DESTINATION, 0), COMMAND);
    frame.extend(address(from.parts(), LAST_ADDRESS));
    frame.extend([UI, NO_LAYER_3]);
    frame.extend(information);
    frame
}

/// Gives the source and the information.
pub fn decode(frame: &[u8]) -> Option<(Callsign, &[u8])> {
    let (addresses, _) = frame.as_chunks::<7>();
    let last =
        addresses.iter().take(MAX_ADDRESSES).position(|[.., end]| end & LAST_ADDRESS != 0)?;
    let [_, [call @ .., ssid], ..] = addresses.get(..=last)? else { return None };
    let [control, NO_LAYER_3, information @ ..] = frame.get(7 * (last + 1)..)? else { return None };
    let call: String = call.iter().map(|byte| char::from(byte >> 1)).collect();
    let source = Callsign::new(call.trim_end_matches(' '), (ssid >> 1) & 0x0F).ok()?;
    (control & !POLL == UI).then_some((source, information))
}

fn address((call, ssid): (&str, u8), flags: u8) -> Vec<u8> {
    let last = RESERVED | (ssid << 1) | flags;
    format!("{call:6}").bytes().map(|byte| byte << 1).chain([last]).collect()
}
