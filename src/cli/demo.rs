//! `lineclear demo`

use std::io::{IsTerminal, stdin, stdout};

use anyhow::Result;
use jiff::Timestamp;

use crate::sim::stage::Stage;
use crate::sim::{day_of, made_up, script};
use crate::tui;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A built-in site's id, or the folder or file of your own site
    #[arg(long, value_name = "SITE", default_value = "olli-porvoo")]
    site: String,
    /// Print a day's exchange and exit; also the way where there is no terminal
    #[arg(long)]
    headless: bool,
}

pub async fn run(args: Args) -> Result<()> {
    let (stage, day, first_request) = match super::shipped(&args.site) {
        Some(site) => {
            let day = day_of(site);
            let first_request = script::first_request(&day);
            (Stage::open(site).await?, day, first_request)
        }
        None => {
            let site = super::named_site(&args.site)?;
            let today = site.date_at(Timestamp::now());
            let made_up::MadeUp { railway, script, first_request } = made_up::day_at(site, today);
            (Stage::open_own(railway).await?, script, first_request)
        }
    };
    let played = if args.headless || !stdout().is_terminal() || !stdin().is_terminal() {
        stage.play(&day, &mut stdout()).await
    } else {
        let demo = stage.phones.for_dashboard(first_request.unwrap_or_default());
        tui::run(stage.socket.clone(), stage.controller(), Some(demo)).await
    };
    stage.close().await;
    played
}
