//! Keys and their values as a stream of bytes, for the last commit, the archive and backups.
//!
//! Each write is the key's length and the value's, as 32 bits big-endian, and then both. An empty key
//! ends the stream, and BLAKE3 of all before follows it.

use std::io::{self, ErrorKind, Read, Write};

/// A key, and its new value or `None` to remove it.
pub type Edit = (Vec<u8>, Option<Vec<u8>>);

const REMOVED: u32 = u32::MAX;
/// A damaged length must not ask for all the memory.
const MAX_BYTES: u32 = 64 << 20;

pub struct Encoder<W> {
    out: W,
    hash: blake3::Hasher,
}

impl<W: Write> Encoder<W> {
    pub fn new(out: W) -> Self {
        Self { out, hash: blake3::Hasher::new() }
    }

    pub fn write(&mut self, key: &[u8], value: Option<&[u8]>) -> io::Result<()> {
        let length = |bytes: &[u8]| checked(bytes.len().try_into().unwrap_or(u32::MAX));
        let value_length = match value {
            Some(value) => length(value)?,
            None => REMOVED,
        };
        let lengths = [length(key)?, value_length].map(u32::to_be_bytes);
        for bytes in [lengths.as_flattened(), key, value.unwrap_or_default()] {
            self.hash.update(bytes);
            self.out.write_all(bytes)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.write(&[], None)?;
        self.out.write_all(self.hash.finalize().as_bytes())?;
        self.out.flush()?;
        Ok(self.out)
    }
}

pub struct Decoder<R> {
    source: R,
    hash: blake3::Hasher,
}

impl<R: Read> Decoder<R> {
    pub fn new(source: R) -> Self {
        Self { source, hash: blake3::Hasher::new() }
    }

    /// Nothing that it gives can be trusted until it has given `None`.
    pub fn read(&mut self) -> io::Result<Option<Edit>> {
        let (key_length, value_length) = (self.length()?, self.length()?);
        if key_length > 0 {
            let key = self.bytes(key_length)?;
            let value =
                if value_length == REMOVED { None } else { Some(self.bytes(value_length)?) };
            return Ok(Some((key, value)));
        }
        let mut stored = [0; blake3::OUT_LEN];
        self.source.read_exact(&mut stored)?;
        if self.hash.finalize() == stored {
            Ok(None)
        } else {
            Err(damaged("its checksum is wrong"))
        }
    }

    fn length(&mut self) -> io::Result<u32> {
        let mut bytes = [0; 4];
        self.source.read_exact(&mut bytes)?;
        self.hash.update(&bytes);
        Ok(u32::from_be_bytes(bytes))
    }

    fn bytes(&mut self, length: u32) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; checked(length)? as usize];
        self.source.read_exact(&mut bytes)?;
        self.hash.update(&bytes);
        Ok(bytes)
    }
}

fn checked(length: u32) -> io::Result<u32> {
    if length <= MAX_BYTES { Ok(length) } else { Err(damaged("a record is over 64 MiB")) }
}

fn damaged(why: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why)
}
