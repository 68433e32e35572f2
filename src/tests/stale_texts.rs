//! A text that waits for a link is dropped once a later event has made it untrue.

use super::rehearsal::{Rehearsal, play};
use crate::rules::Trust;

const OFFERED: &str = "
    Controller1$ BOOK Driver1 today 08:00 12:00
    Driver1> TAKE 1910 Hinthaara
    Driver1< P1 NOT YET VALID…OK {p1} HINTHAARA";
const HELD: &str = "
    Driver1> OK {p1} Hinthaara
    Driver1< P1 IN FORCE…";
const RELEASED: &str = "
    Controller1$ RELEASE P1 found in the shed
    Controller2$ CONFIRM P1";

/// The text to Driver1 with these words, which `command` brings, must not outlast `later`.
#[track_caller]
fn assert_dropped(line: &mut Rehearsal, (person, command): (&str, &str), words: &str, later: &str) {
    line.say(person, command, Trust::Claimed, None);
    let mut texts = std::mem::take(&mut line.unclaimed).into_iter();
    let (notice, _) =
        texts.find(|(notice, text)| notice.to == "Driver1" && text.contains(words)).unwrap();
    assert!(notice.valid_while.holds(&line.state));
    assert!(
        !notice.valid_while.holds(&line.play(later).state),
        "`{words}` after `{command}` would leave"
    );
}

#[test]
fn an_offer_that_is_repeated_in_a_reply_goes_with_the_offer() {
    for command in ["OK {p1} Olli", "HELP", "what?"] {
        for later in [HELD, "Controller1$ CANCEL P1", "Controller1$ RESTRICT flood"] {
            let mut line = play("olli-porvoo", OFFERED);
            assert_dropped(&mut line, ("Driver1", command), "NOT YET VALID", later);
        }
    }
}

#[test]
fn of_two_expected_answers_each_goes_with_its_own_question() {
    for (words, later) in [("To give P1 back", RELEASED), ("WARNING", "Controller1$ LIFT")] {
        let mut line = play("olli-porvoo", OFFERED);
        line.play(HELD).play("Controller1$ WARN flood");
        assert_dropped(&mut line, ("Driver1", "what?"), words, later);
    }
}

#[test]
fn nobody_is_told_that_they_still_have_a_permit_that_has_ended() {
    let handed_over = "
        Driver1> HANDOVER {p1} Driver2
        Driver2< P2 NOT YET VALID…";
    for (before, command, words) in [
        ("", ("Controller1", "CLOSE flood"), "You still hold P1"),
        ("", ("Driver1", "HANDOVER {p1} Driver2"), "It keeps the line"),
        (handed_over, ("Controller1", "REVOKE P2 test"), "P1 is still yours"),
    ] {
        let mut line = play("olli-porvoo", OFFERED);
        line.play(HELD).play(before);
        assert_dropped(&mut line, command, words, RELEASED);
    }
}

#[test]
fn a_void_code_is_not_spelled_out_as_the_one_to_send() {
    play("olli-porvoo", OFFERED).play(
        "Driver1> OK 0001 Hinthaara
         Driver1> OK 0002 Hinthaara
         Driver1> OK 0003 Hinthaara
         Driver1< REFUSED. Your code is void…
         Driver1> OK P1
         Driver1< REFUSED. Your code is void…",
    );
}
