//! The body of the fuzz target for commands.

use std::sync::LazyLock;

use jiff::SignedDuration;

use crate::input::Source;
use crate::language::{Codes, Understood, for_journal, render, understand};
use crate::rules::{self, Command, Input, Moment, Sender, State, Steady, Trust};
use crate::site::{People, Railway, Site, builtin};

static RAILWAY: LazyLock<Option<Railway>> = LazyLock::new(|| {
    let sites = builtin::SITES.iter().map(|site| Site::parse(Source::new(site.id, site.file)).ok());
    let sites = sites.collect::<Option<Vec<_>>>()?;
    let people = Source::new("people.csv", &builtin::people_of(&builtin::SITES));
    Some(Railway { people: People::parse(&people, &sites).ok()?, sites })
});

/// Each line is a text, and its first byte chooses the sender and the link. A `#` becomes the
/// sender's latest code, which a fuzzer would never guess.
///
/// # Panics
/// If a text goes unanswered, or if two crews who may move share a section.
pub fn fuzz_command(bytes: &[u8]) {
    assert!(RAILWAY.is_some(), "the shipped sites do not load");
    let Some(railway) = &*RAILWAY else { return };
    let mut state = State::default();
    let mut now = Moment { at: jiff::Timestamp::constant(1_797_832_800, 0), steady: Steady(0) };
    for (&choice, text) in bytes.split(|&byte| byte == b'\n').filter_map(<[u8]>::split_first) {
        let Some(person) = railway.people.iter().cycle().nth(usize::from(choice % 32)) else {
            return;
        };
        let trust = [Trust::Overheard, Trust::Claimed, Trust::Proven]
            .into_iter()
            .cycle()
            .nth(usize::from(choice / 32));
        let sender = Sender::new(person, trust.unwrap_or(Trust::Claimed));
        let latest =
            state.sites.values().find_map(|site| site.live_codes(&person.name).next_back());
        let text = String::from_utf8_lossy(text)
            .replace('#', &latest.map(|issued_code| issued_code.code.reveal()).unwrap_or_default());
        assert!(!for_journal(&text, railway, &state).contains(char::is_control));
        now = now + SignedDuration::from_secs(40);
        let Understood::Commands(commands) = understand(railway, &state, person, &text, now.at)
        else {
            continue;
        };
        for (site, command) in commands {
            // A copy only passes words on at another site. The command beside it gets the reply.
            let needs_reply = !matches!(command, Command::Copy(_));
            let input = Input::Said { site, sender, command };
            let outcome = rules::decide(railway, &state, input, now, [choice; 32]);
            let has_reply = outcome.notices.iter().any(|notice| {
                notice.to == person.name
                    && !render(&notice.phrase, person.language, Codes::Shown).is_empty()
            });
            assert!(has_reply || !needs_reply, "no answer to {text}");
            state = outcome.state.unwrap_or(state);
            let moving = || {
                state
                    .site(&site.id)
                    .permits
                    .iter()
                    .filter(|permit| permit.is_out() && !permit.stands)
            };
            assert!(moving().all(|one| {
                moving().all(|other| one.holder == other.holder || !one.overlaps(other))
            }));
        }
    }
}
