//! From a Unix user's number to their login.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::Mutex;
use tokio::task::spawn_blocking;

use crate::gateway::Caller;

const REMEMBERED_FOR: Duration = Duration::from_secs(1);

/// A look-up blocks, so a crowd of terminals shares them, and they are made one at a time.
#[derive(Clone, Default)]
pub struct Logins(Arc<Mutex<Vec<(u32, Instant, Caller)>>>);

impl Logins {
    pub async fn caller(&self, uid: u32) -> Option<Caller> {
        let mut known = self.0.lock().await;
        known.retain(|(_, at, _)| at.elapsed() < REMEMBERED_FOR);
        if let Some((.., caller)) = known.iter().find(|(other, ..)| *other == uid) {
            return Some(caller.clone());
        }
        let caller = spawn_blocking(move || look_up(uid)).await.ok()?;
        known.push((uid, Instant::now(), caller.clone()));
        Some(caller)
    }
}

fn look_up(uid: u32) -> Caller {
    let name = uzers::get_user_by_uid(uid).map(|user| user.name().to_string_lossy().into_owned());
    Caller {
        login: name.unwrap_or_else(|| uid.to_string()),
        is_owner: uid == 0 || uid == rustix::process::geteuid().as_raw(),
        seat: None,
    }
}
