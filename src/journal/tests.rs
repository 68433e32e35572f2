use tempfile::{TempDir, tempdir};

use super::*;
use crate::rules::{Change, Event};

fn close(journal: &mut Journal, state: &mut State, reason: &str) {
    let event = Event {
        site: Some("a".into()),
        change: Change::Closed { reason: reason.into(), by: "Controller1".into() },
    };
    state.apply(&event, Moment::default());
    journal.append(Moment::default(), Record::Event(event));
}

fn journal_of(entries: u64) -> (TempDir, Journal, State) {
    let folder = tempdir().unwrap();
    let (mut journal, mut state) = (Journal::open(folder.path()).unwrap(), State::default());
    for number in 1..=entries {
        close(&mut journal, &mut state, &format!("reason {number}"));
        if number % 500 == 0 || number == entries {
            journal.commit(&state).and_then(|()| journal.file()).unwrap();
        }
    }
    (folder, journal, state)
}

fn break_in_backup(journal: &Journal) -> Option<Break> {
    let mut copy = Vec::new();
    journal.reader().back_up(&mut copy).unwrap();
    backup::check(&copy[..]).unwrap().broken
}

#[test]
fn only_what_was_committed_comes_back() {
    let (folder, mut journal, committed) = journal_of(SNAPSHOT_EVERY + 3);
    close(&mut journal, &mut committed.clone(), "never committed");
    journal.put_outgoing(1, &"never committed");
    assert_eq!(journal.reader().entries_after(SNAPSHOT_EVERY).count(), 3);
    drop(journal);

    let mut journal = Journal::open(folder.path()).unwrap();
    let recovered = journal.recover().unwrap();
    assert_eq!((recovered.state, recovered.doubt), (committed, None));
    assert_eq!(journal.snapshot_seq, SNAPSHOT_EVERY);
    assert!(journal.outgoing::<String>().unwrap().is_empty());
}

#[test]
fn a_commit_that_sled_never_got_comes_back_unless_it_was_torn() {
    for bytes_lost in [0, 1, 100] {
        let (folder, mut journal, before) = journal_of(3);
        let mut after = before.clone();
        close(&mut journal, &mut after, &"long ".repeat(500));
        journal.commit(&after).unwrap();
        drop(journal);
        let file = File::options().write(true).open(folder.path().join(last_commit::FILE)).unwrap();
        file.set_len(file.metadata().unwrap().len() - bytes_lost).unwrap();

        let expected = if bytes_lost == 0 { after } else { before };
        for _ in 0..2 {
            let recovered = Journal::open(folder.path()).unwrap().recover().unwrap();
            assert_eq!((&recovered.state, recovered.doubt), (&expected, None));
        }
    }
}

#[test]
fn a_backup_with_any_byte_changed_or_lost_leaves_no_store() {
    let (_folder, journal, state) = journal_of(2);
    let mut whole = Vec::new();
    journal.reader().back_up(&mut whole).unwrap();
    for at in "lineclear backup, format 1\n".len()..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 1;
        assert!(backup::check(&changed[..]).is_err() && backup::check(&whole[..at]).is_err());
    }
    let new = tempdir().unwrap();
    assert!(backup::restore(&whole[..whole.len() - 1], new.path()).is_err());
    assert!(!Journal::exists(new.path()));

    assert_eq!(backup::restore(&whole[..], new.path()).unwrap(), 2);
    let mut restored = Journal::open(new.path()).unwrap();
    let recovered = restored.recover().unwrap();
    assert_eq!((recovered.state, recovered.doubt), (state, Some(Doubt::Restored)));
    assert_eq!(restored.reader().verify(), journal.reader().verify());
}

#[test]
fn sealed_volumes_read_verify_and_restore_like_the_rest_and_harm_to_them_is_found() {
    let length = 2 * archive::VOLUME_ENTRIES + 10;
    let (folder, journal, state) = journal_of(length);
    let reader = journal.reader();
    assert_eq!(journal.volumes.db.scan_prefix(keys::ENTRIES).count(), 11);
    assert!(reader.entries_after(5).rev().map(|entry| entry.unwrap().seq).eq((6..=length).rev()));
    assert_eq!(reader.verify().unwrap().0, length);

    let (new, mut copy) = (tempdir().unwrap(), Vec::new());
    reader.back_up(&mut copy).unwrap();
    backup::restore(&copy[..], new.path()).unwrap();
    let mut restored = Journal::open(new.path()).unwrap();
    assert_eq!(
        (restored.recover().unwrap().state, restored.reader().verify()),
        (state, reader.verify())
    );

    let path = folder.path().join("store/archive/000001");
    let mut bytes = std::fs::read(&path).unwrap();
    let at = bytes.windows(11).position(|text| text == b"reason 5000").unwrap();
    bytes[at] = b's';
    std::fs::write(&path, bytes).unwrap();
    assert_eq!(reader.verify(), Err(Break::Altered(5000)));
    assert_eq!(break_in_backup(&journal), Some(Break::Altered(5000)));
    std::fs::remove_file(path).unwrap();
    assert_eq!(break_in_backup(&journal), Some(Break::Missing(archive::VOLUME_ENTRIES)));
    assert_eq!(reader.verify(), Err(Break::Missing(archive::VOLUME_ENTRIES)));
}

#[test]
fn a_sealing_that_was_cut_short_loses_nothing_and_is_finished() {
    let (folder, journal, mut state) = journal_of(archive::VOLUME_ENTRIES + 1);
    for (seq, value) in journal.volumes.read(0, 0).unwrap().into_iter().step_by(7) {
        journal.volumes.db.insert(keys::entry(seq), value).unwrap();
    }
    journal.volumes.db.flush().unwrap();
    drop(journal);

    let mut journal = Journal::open(folder.path()).unwrap();
    assert_eq!(journal.recover().unwrap().doubt, None);
    close(&mut journal, &mut state, "one more");
    journal.commit(&state).and_then(|()| journal.file()).unwrap();
    assert_eq!(journal.volumes.db.scan_prefix(keys::ENTRIES).count(), 3);
    assert_eq!(journal.reader().verify().unwrap().0, archive::VOLUME_ENTRIES + 2);
}

#[test]
fn a_damaged_snapshot_is_replaced_by_replay() {
    let (_folder, mut journal, state) = journal_of(SNAPSHOT_EVERY);
    let stored = journal.volumes.db.get(keys::SNAPSHOT).unwrap().unwrap();
    let altered = [
        &stored[..32],
        String::from_utf8_lossy(&stored[32..]).replace("reason", "season").as_bytes(),
    ]
    .concat();
    journal.volumes.db.insert(keys::SNAPSHOT, altered).unwrap();
    assert_eq!(journal.recover().unwrap().state, state);
}

#[test]
fn an_altered_dropped_or_reordered_entry_is_found() {
    type Harm = fn(&sled::Db);
    let harms: [(Harm, Break); 4] = [
        (
            |db| {
                let mut stored = db.get(keys::entry(3)).unwrap().unwrap().to_vec();
                *stored.iter_mut().rfind(|byte| **byte == b'3').unwrap() = b'4';
                db.insert(keys::entry(3), stored).unwrap();
            },
            Break::Altered(3),
        ),
        (|db| drop(db.remove(keys::entry(2))), Break::Missing(2)),
        (|db| drop(db.remove(keys::entry(5))), Break::Missing(5)),
        (
            |db| {
                let second =
                    db.insert(keys::entry(2), db.get(keys::entry(4)).unwrap().unwrap()).unwrap();
                db.insert(keys::entry(4), second.unwrap()).unwrap();
            },
            Break::Altered(2),
        ),
    ];
    for (harm, expected) in harms {
        let (folder, journal, _) = journal_of(5);
        assert_eq!(journal.reader().verify().unwrap().0, 5);
        assert_eq!(break_in_backup(&journal), None);
        harm(&journal.volumes.db);
        assert_eq!(break_in_backup(&journal), Some(expected.clone()));
        journal.volumes.db.flush().unwrap();
        drop(journal);

        let mut journal = Journal::open(folder.path()).unwrap();
        let mut recovered = journal.recover().unwrap();
        assert_eq!(recovered.doubt, Some(Doubt::Broken(expected.clone())));

        close(&mut journal, &mut recovered.state, "in place of the suspension");
        journal.start_afresh(&recovered.state, &Doubt::Broken(expected.clone()));
        journal.commit(&recovered.state).and_then(|()| journal.file()).unwrap();
        assert_eq!(journal.recover().unwrap().doubt, None);
        assert_eq!(break_in_backup(&journal), None);
        assert_eq!(journal.reader().verify(), Err(expected.clone()));

        // Only the snapshot has stood in for what was lost.
        journal.volumes.db.remove(keys::SNAPSHOT).unwrap();
        assert_eq!(journal.recover().unwrap().doubt, Some(Doubt::Broken(expected)));
    }
}

#[test]
fn a_doubt_that_is_no_break_excuses_no_later_one() {
    let (_folder, mut journal, state) = journal_of(5);
    journal.start_afresh(&state, &Doubt::FailedWrite);
    journal.commit(&state).and_then(|()| journal.file()).unwrap();
    journal.volumes.db.remove(keys::entry(2)).unwrap();
    assert_eq!(journal.recover().unwrap().doubt, Some(Doubt::Broken(Break::Missing(2))));
}

#[test]
fn the_last_commit_shows_a_loss_that_the_anchor_does_not() {
    let (longer, ..) = journal_of(1_001);
    let (folder, journal, _) = journal_of(500);
    drop(journal);
    let [from, to] = [&longer, &folder].map(|folder| folder.path().join(last_commit::FILE));
    std::fs::copy(from, to).unwrap();
    let doubt = Journal::open(folder.path()).unwrap().recover().unwrap().doubt;
    assert_eq!(doubt, Some(Doubt::Broken(Break::Missing(501))));
}

#[test]
fn a_damaged_anchor_does_not_spoil_the_chain() {
    let (folder, journal, mut state) = journal_of(2);
    journal.anchor.write(&Mark { head: Head { seq: 2, hash: [1; 32] }, last_permit: 0 }).unwrap();
    drop(journal);
    let mut journal = Journal::open(folder.path()).unwrap();
    close(&mut journal, &mut state, "one more");
    journal.commit(&state).and_then(|()| journal.file()).unwrap();
    assert_eq!(journal.reader().verify().unwrap().0, 3);
}

#[test]
fn a_restore_that_was_cut_short_does_not_pass_for_a_new_railway() {
    let folder = tempdir().unwrap();
    std::fs::create_dir(folder.path().join(tree::UNFINISHED)).unwrap();
    assert!(matches!(Journal::open(folder.path()), Err(StoreError::HalfRestored(_))));
}

#[test]
fn a_volume_that_was_damaged_before_sled_let_go_of_it_is_written_again() {
    let (folder, journal, _) = journal_of(archive::VOLUME_ENTRIES + 1);
    for (seq, value) in journal.volumes.read(0, 0).unwrap() {
        journal.volumes.db.insert(keys::entry(seq), value).unwrap();
    }
    std::fs::write(folder.path().join("store/archive/000000"), "damaged").unwrap();
    journal.volumes.seal_before(1, &journal.lock).unwrap();
    assert_eq!(journal.reader().verify().unwrap().0, archive::VOLUME_ENTRIES + 1);
}

#[test]
fn a_message_is_new_only_once_even_across_a_restart() {
    let (folder, mut journal, state) = journal_of(1);
    assert!(journal.first_sight([1; 16]));
    assert!(!journal.first_sight([1; 16]));
    journal.commit(&state).unwrap();
    drop(journal);
    let mut journal = Journal::open(folder.path()).unwrap();
    assert!(!journal.first_sight([1; 16]));
    assert!(journal.first_sight([2; 16]));
}

#[test]
fn a_store_from_a_newer_version_is_refused() {
    let (folder, mut journal, state) = journal_of(1);
    journal.put(keys::FORMAT, &(FORMAT + 1));
    journal.commit(&state).and_then(|()| journal.file()).unwrap();
    drop(journal);
    assert!(
        matches!(Journal::open(folder.path()), Err(StoreError::Newer(newer)) if newer == FORMAT + 1)
    );
}

#[test]
fn a_death_while_sled_opens_leaves_a_store_that_opens() {
    let (folder, journal, state) = journal_of(3);
    drop(journal);
    std::fs::write(folder.path().join("store/snap.00000000FFFFFFFF.generating"), "").unwrap();
    let recovered = Journal::open(folder.path()).unwrap().recover().unwrap();
    assert_eq!((recovered.state, recovered.doubt), (state, None));

    let new = tempdir().unwrap();
    std::fs::create_dir(new.path().join("store.new")).unwrap();
    std::fs::write(new.path().join("store.new/conf"), "segment_size: cut short").unwrap();
    assert_eq!(Journal::open(new.path()).unwrap().recover().unwrap().doubt, None);
}
