//! `lineclear demo`

use std::io::{IsTerminal, stdin, stdout};

use anyhow::Result;

use crate::sim::stage::Stage;
use crate::sim::{day_of, script};
use crate::tui;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The built-in site to try
    #[arg(long, value_name = "ID", default_value = "olli-porvoo")]
    site: String,
    /// Print a day's exchange and exit; also the way where there is no terminal
    #[arg(long)]
    headless: bool,
}

pub async fn run(args: Args) -> Result<()> {
    let site = super::builtin_site(&args.site)?;
    let stage = Stage::open(site).await?;
    let played = if args.headless || !stdout().is_terminal() || !stdin().is_terminal() {
        stage.play(&day_of(site), &mut stdout()).await
    } else {
        let first_request = script::first_request(&day_of(site)).unwrap_or_default();
        let demo = stage.phones.for_dashboard(first_request);
        tui::run(stage.socket.clone(), stage.controller(), Some(demo)).await
    };
    stage.close().await;
    played
}
