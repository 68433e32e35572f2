//! The binary under its caps, and files of awkward shapes.

use tokio::process::Command;

use crate::common::{BINARY, Install, output};

pub const MAX_FILE_BYTES: usize = 16 << 20;
const MEMORY_KIB: usize = 256 << 10;

/// A debug build is too slow for all the shapes at their full size.
fn is_full_size() -> bool {
    std::env::var_os("LINECLEAR_FULL_SIZE").is_some()
}

pub fn command(install: &Install, args: &[&str]) -> Command {
    let seconds = if is_full_size() && cfg!(debug_assertions) { 60 } else { 10 };
    let script =
        format!("ulimit -c 0 && ulimit -d {MEMORY_KIB} && ulimit -t {seconds} && exec \"$@\"");
    let mut command = install.command("sh");
    command.args(["-c", &script, "sh", BINARY]).args(args);
    command
}

pub async fn start(install: &mut Install) {
    install.start_with(command(install, &["run"])).await;
}

/// `unit` over and over between `head` and `tail`: 16 MiB in all on request, and else 128 KiB.
pub fn filled(head: &str, unit: &str, tail: &str) -> String {
    let bytes = if is_full_size() { MAX_FILE_BYTES } else { 128 << 10 };
    [head, &unit.repeat(bytes.saturating_sub(head.len() + tail.len()) / unit.len()), tail].concat()
}

/// The most rows that a table may have on request, and else a tenth.
pub fn many_rows() -> usize {
    if is_full_size() { 10_000 } else { 1_000 }
}

pub fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// A file, and the command that reads it.
pub struct Input<'a> {
    pub install: &'a Install,
    pub file: &'a str,
    pub args: &'a [&'a str],
}

impl Input<'_> {
    pub async fn works(&self, text: impl AsRef<[u8]>) -> String {
        self.write(text.as_ref());
        let done = output(&mut command(self.install, self.args)).await;
        assert_eq!(done.status, 0, "{:.500}", done.err);
        done.out
    }

    pub async fn is_refused(&self, text: impl AsRef<[u8]>, words: &str) {
        self.write(text.as_ref());
        self.is_refused_as_it_lies(words).await;
    }

    /// One byte past the limit, and 8 GiB. Neither takes room on the disk.
    pub async fn is_refused_when_too_large(&self) {
        for bytes in [MAX_FILE_BYTES as u64 + 1, 8 << 30] {
            std::fs::File::create(self.install.path(self.file)).unwrap().set_len(bytes).unwrap();
            self.is_refused_as_it_lies("is larger than 16 MiB").await;
        }
    }

    async fn is_refused_as_it_lies(&self, words: &str) {
        let done = output(&mut command(self.install, self.args)).await;
        let is_clear = done.err.contains(self.file) && done.err.contains(words);
        assert!(done.status == 1 && is_clear, "no `{words}` in: {:.500}", done.err);
        assert!(done.err.len() < 100_000, "{} bytes of errors", done.err.len());
    }

    /// Says which shape it is, in case a cap ends the program without a word.
    fn write(&self, text: &[u8]) {
        let middle = String::from_utf8_lossy(&text[text.len() / 2..]);
        println!("{}: {} bytes, like {:?}", self.file, text.len(), format!("{middle:.40}"));
        std::fs::write(self.install.path(self.file), text).unwrap();
    }
}
