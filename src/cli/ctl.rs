//! `lineclear ctl`

use std::io::{Write, stdout};
use std::process::ExitCode;

use anyhow::Result;

use crate::config::Config;
use crate::control::Client;
use crate::gateway::TerminalRequest;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Speak for this person [default: whoever has your login in people.csv]
    #[arg(long = "as", value_name = "NAME")]
    acting_as: Option<String>,
    /// The command, such as: TAKE 1910 Hinthaara
    #[arg(required = true)]
    words: Vec<String>,
}

/// A refusal is a reply too, so it goes to standard output.
pub async fn run(config: &Config, args: Args) -> Result<ExitCode> {
    let answer =
        Client::ask(&config.socket(), args.acting_as, TerminalRequest::Say(args.words.join(" ")))
            .await?;
    for reply in &answer.replies {
        writeln!(stdout(), "{reply}")?;
    }
    Ok(if answer.refused { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
