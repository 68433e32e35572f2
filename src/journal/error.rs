//! Why the store cannot be used, with the remedy.

use std::io;
use std::path::PathBuf;

use super::FORMAT;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(
        "another gateway is already running on {0}, or a `log`, `backup` or `restore` has it open. End that first, or choose another data_dir"
    )]
    InUse(PathBuf),
    #[error("{0} belongs to another user. Run this as that user, with `sudo -u`")]
    OtherOwner(PathBuf),
    #[error("a restore into {0} was cut short. Run `lineclear restore` again")]
    HalfRestored(PathBuf),
    #[error(
        "the store has format {0}, from a newer lineclear than this one (format {FORMAT}). Install the newer one"
    )]
    Newer(u32),
    #[error(
        "the data folder {0} cannot be used: {1}. Check the disk, its free space and the folder's owner"
    )]
    Folder(PathBuf, io::Error),
    #[error("the store failed: {0}. Check the disk and its free space")]
    Sled(#[from] sled::Error),
    #[error("a record in the store cannot be read or written: {0}. Check the disk")]
    Record(#[from] serde_json::Error),
}
