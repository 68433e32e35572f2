use super::Joined::{TooLong, Waiting};
use super::*;

const ANNA: &str = "+358401234567";
const BEN: &str = "+358407654321";

fn part(index: u8, total: u8, text: &str) -> Part {
    Part { reference: 7, total, index, units: text.encode_utf16().collect() }
}

fn whole(text: &str) -> Joined {
    Joined::Whole(text.into())
}

fn unfinished(from: &str, beginning: Option<&str>, remainder: &[&str]) -> Unfinished {
    let remainder = remainder.iter().map(|part| (*part).to_owned()).collect();
    Unfinished { from: from.into(), beginning: beginning.map(Into::into), remainder }
}

/// Adds Anna's parts at time 0, through JSON each time, as if the gateway had restarted.
fn play<const N: usize>(total: u8, steps: [(u8, &str, Joined); N]) -> Assembly {
    let mut assembly = Assembly::default();
    for (step, (index, text, expected)) in steps.into_iter().enumerate() {
        assert_eq!(assembly.add(ANNA, part(index, total, text), 0), expected, "step {step}");
        assembly = serde_json::from_str(&serde_json::to_string(&assembly).unwrap()).unwrap();
    }
    assembly
}

#[test]
fn parts_join_once_however_they_are_ordered_or_doubled() {
    let assembly = play(
        3,
        [
            (3, "c", Waiting),
            (1, "a", Waiting),
            (3, "c", Waiting),
            (2, "b", whole("abc")),
            (1, "a", Waiting),
            (2, "b", Waiting),
            (3, "c", Waiting),
        ],
    );
    assert_eq!(assembly.next_deadline(), None);
}

#[test]
fn a_surrogate_pair_split_between_parts_is_mended() {
    let mut assembly = Assembly::default();
    assembly.add(ANNA, Part { units: vec![0xD83D], ..part(1, 2, "") }, 0);
    let last = Part { units: vec![0xDE82], ..part(2, 2, "") };
    assert_eq!(assembly.add(ANNA, last, 0), whole("🚂"));
}

#[test]
fn another_sender_reference_or_total_is_another_text() {
    let mut assembly = play(2, [(1, "a", Waiting)]);
    assert_eq!(assembly.add(BEN, part(2, 2, "x"), 0), Waiting);
    assert_eq!(assembly.add(ANNA, part(2, 3, "y"), 0), Waiting);
    assert_eq!(assembly.add(ANNA, Part { reference: 8, ..part(2, 2, "z") }, 0), Waiting);
    assert_eq!(assembly.add(ANNA, part(2, 2, "b"), 0), whole("ab"));
}

#[test]
fn a_reused_reference_displaces_every_old_part() {
    let mut assembly = play(
        3,
        [
            (1, "a", Waiting),
            (3, "c", Waiting),
            (1, "X", Waiting),
            (2, "Y", Waiting),
            (3, "Z", whole("XYZ")),
        ],
    );
    assert_eq!(assembly.next_deadline(), Some(0));
    assert_eq!(assembly.expire(0), [unfinished(ANNA, Some("a"), &["c"])]);
}

#[test]
fn a_double_from_a_finished_text_does_not_join_the_next() {
    play(
        2,
        [
            (1, "a", Waiting),
            (2, "b", whole("ab")),
            (2, "b", Waiting),
            (1, "X", Waiting),
            (2, "Y", whole("XY")),
        ],
    );
}

#[test]
fn texts_seen_to_interleave_are_both_given_up() {
    play(2, [(1, "a", Waiting), (1, "X", Waiting), (1, "a", Waiting), (2, "b", Waiting)]);
}

#[test]
fn after_ten_minutes_the_beginning_is_handed_over_once() {
    let mut assembly = play(4, [(1, "a", Waiting), (2, "b", Waiting), (4, "d", Waiting)]);
    assembly.add(BEN, part(2, 2, "y"), 5);
    assert_eq!(assembly.next_deadline(), Some(600_000));
    assert_eq!(assembly.expire(599_999), []);
    assert_eq!(assembly.expire(600_000), [unfinished(ANNA, Some("ab"), &["d"])]);
    assert_eq!(assembly.expire(600_005), [unfinished(BEN, None, &["y"])]);
    assert_eq!(assembly.next_deadline(), None);
}

#[test]
fn a_late_part_joins_nothing_even_before_expire_is_called() {
    for (first_ms, second_ms) in [(0, TIME_LIMIT_MS), (u64::MAX, 0)] {
        let mut assembly = Assembly::default();
        assembly.add(ANNA, part(1, 2, "a"), first_ms);
        assert_eq!(assembly.add(ANNA, part(2, 2, "b"), second_ms), Waiting);
        assert_eq!(assembly.expire(second_ms), [unfinished(ANNA, Some("a"), &[])]);
    }
}

#[test]
fn too_long_is_said_once() {
    let assembly = play(17, [(2, "b", TooLong), (1, "a", Waiting), (17, "q", Waiting)]);
    assert_eq!(assembly.next_deadline(), None);
}

#[test]
fn a_misnumbered_part_counts_for_nothing() {
    play(2, [(0, "x", Waiting), (3, "y", Waiting), (1, "a", Waiting), (2, "b", whole("ab"))]);
}

#[test]
fn one_sender_cannot_crowd_out_another() {
    let mut assembly = play(2, [(1, "a", Waiting)]);
    for reference in 0..1000 {
        assembly.add(BEN, Part { reference, ..part(1, 2, "x") }, 0);
    }
    assert_eq!(assembly.open.len(), 1 + MAX_OPEN_PER_SENDER);
    assert_eq!(assembly.add(ANNA, part(2, 2, "b"), 0), whole("ab"));
}

#[test]
fn a_crowd_of_senders_takes_bounded_room() {
    let mut assembly = Assembly::default();
    for sender in 0..1000 {
        assembly.add(&sender.to_string(), part(1, 2, "x"), 0);
        assembly.add(&sender.to_string(), part(1, 99, "x"), 0);
    }
    assert_eq!(assembly.open.len(), MAX_OPEN);
    assert_eq!(assembly.abandoned.len(), 2 * MAX_OPEN);
    assert_eq!(assembly.traces.len(), MAX_TRACES);
}
