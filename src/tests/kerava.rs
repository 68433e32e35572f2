//! What the Kerava near miss teaches about speeds in messages.

use super::olli_porvoo::booked;
use super::rehearsal::play;

#[test]
fn the_one_limit_comes_before_any_higher_figure() {
    booked().play(
        "Controller1$ WARN 25 km/h at km 50
         Controller1$ WARN 10,5 km/h at km 52
         Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID. Max 10 km/h. WARNING: 10,5 km/h at km 52. WARNING: 25 km/h at km 50. 1910 Porvoo to Hinthaara, max 10 km/h…
         Driver1> OK {code} Hinthaara
         Driver1< P1 IN FORCE…start by 08:15. Max 10 km/h. WARNING: 10,5…max 10 km/h…
         Controller1$ WARN bridge 20km/h
         Driver1< P1 Max 10 km/h. WARNING: bridge 20km/h. Reply: OK {code} 10
         Driver1> OK {code} 20
         Driver1< Not as asked…
         Driver1> OK {code} 10
         Driver1< P1: your read-back is recorded…",
    );
}

#[test]
fn a_warning_never_raises_the_speed_of_the_line() {
    booked().play(
        "Controller1$ WARN 110 km/h after Haksi
         Driver1> TAKE 1910 Hinthaara
         Driver1< P1 NOT YET VALID. Max 30 km/h. WARNING: 110 km/h after Haksi. 1910 Porvoo to Hinthaara, max 30 km/h…",
    );
}

#[test]
fn a_moving_driver_gets_no_routine_text() {
    play(
        "olli-porvoo",
        "Driver1> TAKE 1910 Hinthaara
         Controller1$ CONFIRM P1
         Driver1< P1 NOT YET VALID…
         Driver1> OK {code} Hinthaara
         Driver1< P1 IN FORCE…
         Driver2> TAKE 1931 Olli
         Driver1< nothing
         Driver2> REPORT grass is long at Haksi
         Driver1< nothing
         Controller1$ BOOK Driver2 today 12:00 14:00
         Driver1< nothing
         @ 09:30
         Driver1< nothing",
    );
}

#[test]
fn a_position_is_never_taken_for_a_speed() {
    for (text, most) in [
        ("km 52,10 km/h", 10),
        ("km 52,5 km/h", 5),
        ("km 52.3,40 km/h", 30),
        ("52+300,20km/h", 20),
        ("bridge 52,10 km/h", 10),
        ("10,50 km/h", 10),
        ("at 3 km 20,0 km/h", 20),
        ("tree at 52 km/Haksi", 30),
        ("10 km/hr", 10),
    ] {
        booked().play(&format!(
            "Controller1$ WARN {text}
             Driver1> TAKE 1910 Hinthaara
             Driver1< P1 NOT YET VALID.… WARNING: {text}. 1910 Porvoo to Hinthaara, max {most} km/h…"
        ));
    }
}
