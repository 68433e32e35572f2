//! `lineclear prove`

use std::io::{IsTerminal, Write, stderr, stdout};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::prove::{Progress, USUAL_EFFORT, prove};

const ERASE_LINE: &str = "\r\x1b[K";

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A site's folder, its file, or a built-in site's id
    site: String,
    /// How much to search, in per cent of the usual. A site that needs more is cut short, and says so
    #[arg(long, value_name = "N", default_value_t = USUAL_EFFORT)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    effort: u32,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let site = super::named_site(&args.site)?;
    let mut meter = Meter { is_terminal: stderr().is_terminal(), shown: None };
    let outcome = prove(&site, args.effort, |progress| meter.show(&progress));
    meter.erase();
    let (text, is_proved) = match outcome {
        Ok(report) => (report.to_string(), report.proves_anything()),
        Err(accident) => (accident.to_string(), false),
    };
    let written = write!(stdout(), "{text}");
    // A reader that stops early, such as `head`, must not turn an accident into a success.
    if !is_proved {
        return Ok(ExitCode::FAILURE);
    }
    written?;
    Ok(ExitCode::SUCCESS)
}

/// Shows progress on one line of a terminal, or else in a line now and then.
struct Meter {
    is_terminal: bool,
    /// The search that was last shown, and when.
    shown: Option<(String, Instant)>,
}

impl Meter {
    fn show(&mut self, &Progress { search, states, spent }: &Progress) {
        let pause = Duration::from_millis(if self.is_terminal { 200 } else { 5_000 });
        if self.shown.as_ref().is_some_and(|(name, at)| name == search && at.elapsed() < pause) {
            return;
        }
        self.shown = Some((search.to_owned(), Instant::now()));
        let (start, end) = if self.is_terminal { (ERASE_LINE, "") } else { ("", "\n") };
        // The proof goes on where nobody watches.
        let _ = write!(stderr(), "{start}{search}: {states} states, {spent}% of the effort{end}");
    }

    fn erase(&self) {
        if self.is_terminal {
            let _ = write!(stderr(), "{ERASE_LINE}");
        }
    }
}
