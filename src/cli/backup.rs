//! `lineclear backup` and `lineclear restore`

use std::fs::File;
use std::io::{BufReader, BufWriter, Seek, Write, stdout};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::source::Source;
use crate::config::Config;
use crate::control::Request;
use crate::journal::backup::{self, Checked};

#[derive(Debug, clap::Args)]
pub struct Args {
    file: PathBuf,
}

/// The backup takes its name only once it has been read back whole.
pub async fn back_up(config: &Config, Args { file: path }: &Args) -> Result<()> {
    let shown = path.display();
    ensure!(
        !path.exists() || (path.is_file() && File::open(path).is_ok_and(backup::is_backup)),
        "{shown} is there already, and is no backup. Choose another name"
    );
    let unwritable = || format!("{shown} cannot be written; check its folder and the free space");
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let mut file = tempfile::NamedTempFile::new_in(folder).with_context(unwritable)?;
    match Source::ask(config, &Request::Backup).await? {
        Source::Store(journal) => journal.reader().back_up(BufWriter::new(&file)),
        Source::Gateway(client) => {
            let mut copy = tokio::fs::File::from_std(file.reopen()?);
            tokio::io::copy(&mut client.into_bytes().await?, &mut copy).await.map(drop)
        }
    }
    .with_context(unwritable)?;

    file.as_file().sync_all().and_then(|()| file.rewind()).with_context(unwritable)?;
    let Checked { entries, broken } = backup::check(BufReader::new(&file)).map_err(|_| {
        anyhow::anyhow!("the backup broke off, and {shown} was not written. Try again")
    })?;
    if let Some(found) = broken {
        // A sound backup of that name must stay.
        let aside = path.with_added_extension("damaged");
        file.persist(&aside).with_context(unwritable)?;
        bail!(
            "{} What could be read is in {}, and {shown} is unchanged.",
            found.advice(),
            aside.display()
        );
    }
    file.persist(path).with_context(unwritable)?;
    File::open(folder).and_then(|folder| folder.sync_all()).with_context(unwritable)?;
    Ok(writeln!(stdout(), "{shown} holds {entries} entries. Keep it private: it has live codes.")?)
}

pub fn restore(config: &Config, Args { file: path }: &Args) -> Result<()> {
    let not_restored = || format!("{} was not restored", path.display());
    let file = File::open(path).with_context(not_restored)?;
    let entries = backup::restore(BufReader::new(file), &config.data_dir());
    Ok(writeln!(
        stdout(),
        "{} entries are restored. The gateway will start suspended, void all codes and tell every \
         crew to stop. Account for every unit, then send OPEN.",
        entries.with_context(not_restored)?
    )?)
}
