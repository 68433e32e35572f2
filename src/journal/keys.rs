//! Where each thing lies in the tree. Numbers are big-endian, so that keys sort by them.

pub const ENTRIES: &[u8] = b"entry/";
pub const OUTGOING: &[u8] = b"outgoing/";

pub const FORMAT: &[u8] = b"meta/format";
pub const HEAD: &[u8] = b"meta/head";
pub const CHECKED_FROM: &[u8] = b"meta/checked-from";
pub const FINGERPRINT_COUNT: &[u8] = b"meta/fingerprints";
pub const COMMITS: &[u8] = b"meta/commits";
pub const RESTORED: &[u8] = b"meta/restored";
pub const PARTS: &[u8] = b"parts";
pub const CREWS: &[u8] = b"crews";
pub const SNAPSHOT: &[u8] = b"snapshot";

pub fn entry(seq: u64) -> Vec<u8> {
    [ENTRIES, &seq.to_be_bytes()].concat()
}

pub fn seq_of(entry_key: &[u8]) -> Option<u64> {
    Some(u64::from_be_bytes(entry_key.strip_prefix(ENTRIES)?.try_into().ok()?))
}

pub fn outgoing(id: u64) -> Vec<u8> {
    [OUTGOING, &id.to_be_bytes()].concat()
}

pub fn fingerprint(fingerprint: &[u8]) -> Vec<u8> {
    [b"seen/", fingerprint].concat()
}

/// The slots form a ring, which says which fingerprint to forget next.
pub fn fingerprint_slot(slot: u64) -> Vec<u8> {
    [b"seen-ring/".as_slice(), &slot.to_be_bytes()].concat()
}
