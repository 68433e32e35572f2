//! The `lineclear` program. Each subcommand has a file of its own.

mod aspect;
mod backup;
mod check;
mod crossings;
mod ctl;
mod day;
mod demo;
mod init;
mod language;
mod log;
mod manuals;
mod modem;
mod pdu;
mod print;
mod prove;
mod run;
mod shoes;
mod source;
mod status;
mod tui;
mod unit;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::config::Config;
use crate::config::site_folder::{load_site, load_site_file};
use crate::control::ClientError;
use crate::input::Source;
use crate::site::builtin::{self, Builtin};
use crate::site::{SITE_FILE, Site};

const NO_GATEWAY: u8 = 3;

/// A permit gateway that keeps trains apart on small railways
#[derive(Debug, Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done, 1 refused or invalid input, 2 wrong usage, 3 no gateway running."
)]
struct Cli {
    /// The configuration [default: ./gateway.toml, then /etc/lineclear/gateway.toml]
    #[arg(long, global = true, env = "LINECLEAR_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Try the gateway with a simulated modem and crews; needs no set-up
    Demo(demo::Args),
    /// Write a working configuration into a folder
    Init(init::Args),
    /// Print a language file to translate
    Language(language::Args),
    /// Check the configuration and every file that it names
    Check,
    /// Search a site for a collision or a stand-off between two trains
    Prove(prove::Args),
    /// Run the gateway; SIGTERM stops it and SIGHUP reloads the people
    Run,
    /// Show the dashboard
    Tui(tui::Args),
    /// Send one command, in the same words as by SMS, and print the reply
    Ctl(ctl::Args),
    /// Publish a day permit from a CSV file
    Day(day::Args),
    /// Show the present state
    Status(status::Args),
    /// Show the journal, oldest first, or verify it
    Log(log::Args),
    /// Copy the journal to a file, also while the gateway runs
    Backup(backup::Args),
    /// Bring a backup into an empty data folder; the gateway then starts suspended
    Restore(backup::Args),
    /// Write a permit, the day permit or a fallback sheet as an A4 page of HTML
    Print(print::Args),
    /// Say how many brake shoes hold a group of wagons
    Shoes(shoes::Args),
    /// Assess a survey of level crossings: sights, safe speeds and advice
    Crossings(crossings::Args),
    /// Say what a signal's lamps mean
    Aspect(aspect::Args),
    /// Manage the accounts of field units on the MQTT broker
    #[command(subcommand)]
    Unit(unit::Command),
    /// Find out what ails a modem; needs no set-up
    #[command(subcommand)]
    Modem(modem::Command),
    /// Work with raw SMS messages
    #[command(subcommand)]
    Pdu(pdu::Command),
    /// Write the manual pages and shell completions into a folder
    #[command(hide = true)]
    Manuals(manuals::Args),
}

/// Runs the program on this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build();
    match runtime.map_err(Into::into).and_then(|runtime| runtime.block_on(dispatch(cli))) {
        Ok(status) => status,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            // With standard error gone there is nowhere left to say so.
            let _ = writeln!(io::stderr(), "lineclear: {error:#}");
            match error.downcast_ref() {
                Some(ClientError::NoGateway(_) | ClientError::Gone) => NO_GATEWAY.into(),
                _ => ExitCode::FAILURE,
            }
        }
    }
}

async fn dispatch(cli: Cli) -> Result<ExitCode> {
    let config = || Config::find(cli.config.as_deref());
    match cli.command {
        Command::Demo(args) => demo::run(args).await?,
        Command::Init(args) => init::run(&args)?,
        Command::Language(args) => language::run(&args)?,
        Command::Check => check::run(&config()?)?,
        Command::Prove(args) => return prove::run(&args),
        Command::Run => run::run(&config()?).await?,
        Command::Tui(args) => tui::run(&config()?, args).await?,
        Command::Ctl(args) => return ctl::run(&config()?, args).await,
        Command::Day(args) => day::run(&config()?, args).await?,
        Command::Status(args) => status::run(&config()?, &args).await?,
        Command::Log(args) => log::run(&config()?, &args).await?,
        Command::Backup(args) => backup::back_up(&config()?, &args).await?,
        Command::Restore(args) => backup::restore(&config()?, &args)?,
        Command::Print(args) => print::run(&config()?, &args).await?,
        Command::Shoes(args) => shoes::run(args)?,
        Command::Crossings(args) => crossings::run(&args)?,
        Command::Aspect(args) => aspect::run(args)?,
        Command::Unit(command) => unit::run(&config()?, command)?,
        Command::Modem(command) => return modem::run(command).await,
        Command::Pdu(command) => pdu::run(command)?,
        Command::Manuals(args) => manuals::run(&args)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// A pipe closes early when the output goes to a program such as `head`.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn builtin_site(id: &str) -> Result<Builtin> {
    let ids = builtin::SITES.map(|site| site.id).join(", ");
    builtin::find(id)
        .ok_or_else(|| anyhow::anyhow!("there is no built-in site `{id}`. Choose from: {ids}"))
}

/// Finds the built-in site that a name means. A folder or a file of that name comes first, or a
/// user would try the built-in site in place of their own copy of it.
fn shipped(name: &str) -> Option<Builtin> {
    let path = Path::new(name);
    let is_own = path.is_file() || path.join(SITE_FILE).exists();
    if is_own || name.contains('/') { None } else { builtin::find(name) }
}

/// Loads a site by its folder, its file or a built-in site's id.
fn named_site(name: &str) -> Result<Site> {
    if let Some(site) = shipped(name) {
        return Ok(Site::parse(Source::new(format!("{}/{SITE_FILE}", site.id), site.file))?);
    }
    let path = Path::new(name);
    if path.is_dir() {
        return Ok(load_site(path)?);
    }
    let ids = builtin::SITES.map(|site| site.id).join(", ");
    anyhow::ensure!(
        path.exists(),
        "there is no folder, file or built-in site `{name}`. Give a site's folder, or choose from: {ids}"
    );
    Ok(load_site_file(path)?)
}

fn print_json(value: &impl serde::Serialize) -> Result<()> {
    Ok(writeln!(io::stdout(), "{}", serde_json::to_string(value)?)?)
}
