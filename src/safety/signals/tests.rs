use proptest::prelude::*;

use super::*;

fn shown(main: &str, number: Option<u16>, distant: Option<&str>, ahead: Option<u16>) -> Shown {
    Shown { main: main.into(), number, distant: distant.map(Into::into), distant_number: ahead }
}

/// `picture` is the main's lamps, `/` and a distant's, with `#N` above and `_N` below.
fn read(id: &str, picture: &str) -> Aspect {
    let part = |mark| picture.split(' ').find_map(|word| word.strip_prefix(mark));
    let number = |mark| part(mark).map(|number| number.parse().unwrap());
    let main = picture.split(' ').next().unwrap();
    System::builtin(id).unwrap().read(&shown(main, number('#'), part('/'), number('_')))
}

/// Every speed in a text, in order, with stop as 0. A number without its unit fails the test.
fn speeds(text: &str) -> Vec<u32> {
    let words: Vec<_> = text.split(' ').map(|word| word.trim_end_matches('.')).collect();
    let speed = |(at, word): (usize, &&str)| {
        if word.eq_ignore_ascii_case("stop") {
            return Some(0);
        }
        word.contains(|c: char| c.is_ascii_digit()).then(|| {
            assert_eq!(words.get(at + 1), Some(&"km/h"), "{text}");
            word.parse().unwrap()
        })
    };
    words.iter().enumerate().filter_map(speed).collect()
}

fn assert_keravas_lessons(aspect: &Aspect) {
    let speeds = speeds(&aspect.text);
    assert!(speeds.is_sorted(), "the most restrictive comes first: {aspect:?}");
    assert_eq!(speeds.last(), Some(&aspect.speed.kmh()), "nothing higher is named: {aspect:?}");
    assert!(aspect.speed.kmh() <= 80, "{aspect:?}");
    assert_eq!(aspect.proceed, aspect.speed.kmh() > 0);
    assert_eq!(aspect.proceed, !aspect.text.starts_with("Stop."));
    assert!(!(aspect.fault && aspect.proceed) && aspect.text.len() <= 160, "{aspect:?}");
}

/// The lamps that any table knows, so that each also meets the others' aspects.
fn all_lamps() -> Vec<&'static str> {
    let lines = BUILTIN_FILES.iter().flat_map(|file| file.lines());
    let mut lamps: Vec<_> =
        lines.filter_map(|line| line.strip_prefix("lamps = \"")?.split('"').next()).collect();
    lamps.extend(["dark", "red,green", "pink"]);
    lamps.sort_unstable();
    lamps.dedup();
    lamps
}

#[test]
fn every_builtin_table_is_sound() {
    for (id, file) in BUILTIN_IDS.iter().zip(BUILTIN_FILES) {
        assert_eq!(System::parse(&Source::new(id, file)).err(), None);
        assert_eq!(read(id, "red"), Aspect::stop("Stop.".into(), false));
    }
}

#[test]
fn keravas_lessons_hold_for_every_combination_of_every_table() {
    let lamps = all_lamps();
    for id in BUILTIN_IDS {
        let system = System::builtin(id).unwrap();
        let numbers = system.speed_by_number.keys().copied().chain([0, u16::MAX]);
        let numbers: Vec<_> = numbers.map(Some).chain([None]).collect();
        let is_unknown =
            |number: Option<u16>| number.is_some_and(|n| !system.speed_by_number.contains_key(&n));
        for (main, &number) in lamps.iter().flat_map(|main| numbers.iter().map(move |n| (main, n)))
        {
            let parsed = Lamps::parse(main);
            let is_listed = system.mains.iter().any(|row| Some(&row.lamps) == parsed.as_ref());
            let alone = system.read(&shown(main, number, None, None));
            if !is_listed || is_unknown(number) {
                assert_keravas_lessons(&alone);
                assert!(alone.fault, "{id} {main} {number:?}");
                continue;
            }
            for distant in lamps.iter().copied().map(Some).chain([None]) {
                for &ahead in &numbers {
                    let shown = shown(main, number, distant, ahead);
                    let aspect = system.read(&shown);
                    assert_keravas_lessons(&aspect);
                    if is_unknown(ahead) {
                        assert!(aspect.fault, "{id} {shown:?}");
                    }
                    // What is said of the next signal never changes the speed here.
                    if aspect.proceed && alone.proceed {
                        assert_eq!(aspect.speed.kmh(), alone.speed.kmh(), "{id} {shown:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn each_system_reads_as_its_sources_say() {
    let cases: &[(&str, &str, &[u32])] = &[
        ("fi-new", "green,yellow /green,yellow _11", &[35]),
        ("fi-new", "green,yellow /green,yellow", &[35, 35]),
        ("fi-new", "green /green,yellow", &[35, 80]),
        ("fi-new", "green,yellow #11 /yellow,yellow", &[0, 80]),
        ("fi-new", "red /dark", &[0]),
        ("fi-old", "green /flashing-white", &[0, 80]),
        ("fi-old", "green /flashing-green", &[35, 80]),
        ("fi-old", "green,yellow /green", &[35]),
        ("fi-block", "yellow", &[0, 80]),
        ("fi-proposal", "flashing-yellow #3", &[0, 35]),
        ("fi-proposal", "flashing-yellow,green #3", &[35]),
        ("fi-proposal", "green #14 _7", &[75, 80]),
        ("at", "green,green /yellow,yellow,green", &[40, 60]),
        ("at", "green #7", &[70]),
        ("ch-l", "green,green,green /orange,green,green", &[60, 80]),
        ("ch-l", "yellow,yellow /dark", &[0, 40]),
        ("ch-l", "red /yellow,yellow", &[0]),
        ("ch-n", "green #4", &[40]),
        ("ch-n", "yellow #4", &[40, 80]),
        ("de-ks", "flashing-green #6 _4", &[40, 60]),
        ("de-ks", "yellow #3", &[0, 30]),
        ("fr", "flashing-red", &[0, 15]),
        ("fr", "green #70 /yellow,yellow", &[30, 70]),
        ("fr", "yellow,flashing-yellow,flashing-yellow", &[0, 60]),
        ("se", "green,green", &[0, 40]),
        ("se", "green,flashing-green,flashing-green", &[40, 80]),
        ("se", "green /flashing-white", &[80]),
    ];
    for (id, picture, expected) in cases {
        let aspect = read(id, picture);
        assert!(!aspect.fault && speeds(&aspect.text) == *expected, "{id} {picture}: {aspect:?}");
    }
}

#[test]
fn a_dark_or_meaningless_signal_is_a_fault() {
    for (id, picture) in [
        ("fi-new", ""),
        ("fi-new", "green?"),
        ("fi-new", "green,"),
        ("fi-new", "green,green"),
        ("fi-new", "flashing-green"),
        ("fi-new", "green #8"),
        ("fi-new", "green _8"),
        ("fi-new", "green,yellow #3"),
        ("fi-new", "green /dark"),
        ("fi-new", "green /yellow"),
        ("fi-new", "green /green,green _8"),
        ("fi-new", "red /green,green"),
        ("fi-new", "red /dark _8"),
        ("fi-old", "green /flashing-green _8"),
        ("fi-proposal", "flashing-yellow"),
        ("fi-proposal", "flashing-yellow #14"),
        ("fi-proposal", "green #3"),
        ("fi-proposal", "green #7 _14"),
        ("de-ks", "flashing-green"),
        ("de-ks", "green _4"),
        ("de-ks", "green /green"),
        ("se", "green #8"),
    ] {
        assert!(read(id, picture).fault, "{id} {picture}");
    }
}

#[test]
fn case_spacing_and_order_of_lamps_do_not_matter() {
    let plain = Lamps::parse("green,flashing-yellow").unwrap();
    for text in [" Flashing Yellow , GREEN ", "green,amber_flashing"] {
        assert_eq!(Lamps::parse(text), Some(plain.clone()));
    }
}

#[test]
fn a_flawed_table_is_refused_with_its_cause() {
    let head = "name = 'Test'\nsources = ['Own rules']\n";
    for (rest, expected) in [
        ("main = []", "at least one [[main]]"),
        ("main = [{lamps = 'dark', speed = 20}]", "t:3: a dark signal"),
        ("main = [{lamps = 'pink', speed = 20}]", "lamps are red"),
        ("main = [{lamps = 'green', speed = 0}]", "a speed is"),
        ("main = [{lamps = 'green', speed = 20, nxt = 5}]", "unknown field `nxt`"),
        ("main = [{lamps = 'green', speed = 'number'}]", "Add `number_speeds`"),
        ("main = [{lamps = 'red', speed = 'stop', next = 20}]", "stop says nothing more"),
        ("main = [{lamps = 'green', speed = 20, warning = 'Then 110'}]", "no digits"),
        ("main = [{lamps = 'green', speed = 20, numbers = [2]}]", "reads no number"),
        ("main = [{lamps = 'green', speed = 20, distants = ['red']}]", "Add a [[distant]]"),
        ("[[main]]\nlamps = 'red'\nspeed = 5\n[[main]]\nlamps = 'RED'\nspeed = 9", "t:6: an earl"),
        ("number_speeds = [40]\nkmh_per_number = 0\nmain = [{lamps = 'red', speed = 5}]", "scale"),
        ("number_speeds = [30, 35]\nkmh_per_number = 10\nmain = [{lamps='red', speed=5}]", "35 km"),
    ] {
        let problems = System::parse(&Source::new("t", &format!("{head}{rest}"))).unwrap_err();
        assert!(problems.to_string().contains(expected), "{rest}: {problems}");
    }
    let unsourced = "name = 'Test'\nsources = []\nmain = [{lamps = 'red', speed = 'stop'}]";
    assert!(System::parse(&Source::new("t", unsourced)).is_err());
}

proptest! {
    #[test]
    fn stray_input_is_stop_and_is_never_repeated(stray in "\\PC{0,20}§\\PC{0,20}") {
        let system = System::builtin("fi-new").unwrap();
        for shown in [shown(&stray, None, None, None), shown("green", None, Some(&stray), None)] {
            let aspect = system.read(&shown);
            assert_keravas_lessons(&aspect);
            prop_assert!(aspect.fault && !aspect.text.contains('§'));
        }
    }
}
