//! A cursor over a PDU that names the field in which the PDU ran out.

use super::PduError;

pub(super) struct Octets<'a>(&'a [u8]);

impl<'a> Octets<'a> {
    pub fn new(octets: &'a [u8]) -> Self {
        Self(octets)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn rest(self) -> &'a [u8] {
        self.0
    }

    pub fn take(&mut self, count: usize, field: &'static str) -> Result<&'a [u8], PduError> {
        self.0.split_off(..count).ok_or(PduError::Truncated(field))
    }

    pub fn array<const N: usize>(&mut self, field: &'static str) -> Result<[u8; N], PduError> {
        let octets = self.take(N, field)?;
        octets.try_into().map_err(|_| PduError::Truncated(field))
    }

    pub fn one(&mut self, field: &'static str) -> Result<u8, PduError> {
        self.array(field).map(|[octet]| octet)
    }

    /// Takes a field that begins with its own length.
    pub fn counted(&mut self, field: &'static str) -> Result<&'a [u8], PduError> {
        let count = self.one(field)?;
        self.take(count.into(), field)
    }
}
