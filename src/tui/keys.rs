//! What each key does, mode by mode.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::app::{Addressee, App, Job, Mode, Order, Page, Question, Target};
use super::hints;
use crate::gateway::Answer;
use crate::gateway::snapshot::Task;

const PAGE_ROWS: usize = 8;

/// Keys that begin a command, `#` standing for the selected permit.
pub const SHORTCUTS: [(char, &str); 8] = [
    ('b', "BOOK "),
    ('t', "RESTRICT "),
    ('w', "WARN "),
    ('v', "REVOKE # "),
    ('e', "RESEND #"),
    ('f', "RELEASE # "),
    ('c', "CLOSE "),
    ('o', "OPEN"),
];

/// These grant or free, so one yes is asked for them already.
const ASKED_BY_THE_GATEWAY: [&str; 4] = ["BOOK", "RELEASE", "OPEN", "BACK"];

impl App {
    pub fn key(&mut self, key: KeyEvent) -> Option<Job> {
        if key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL) {
            return Some(Job::Quit);
        }
        match std::mem::take(&mut self.mode) {
            Mode::Looking => self.looking(key.code),
            Mode::Help => None,
            Mode::Typing(addressee) => self.typing(addressee, key),
            Mode::Checklist { task, ticked, cursor } => {
                self.ticking(task, ticked, cursor, key.code)
            }
            Mode::Asking(order) => self.asking(order, key.code),
        }
    }

    fn looking(&mut self, key: KeyCode) -> Option<Job> {
        let page_at = Page::ALL.iter().position(|(page, _)| *page == self.page).unwrap_or(0);
        match key {
            KeyCode::Char('q') => return Some(Job::Quit),
            KeyCode::Char('?') | KeyCode::F(1) => self.mode = Mode::Help,
            KeyCode::Char(digit @ '1'..='6') => return self.turn_to(digit as usize - '1' as usize),
            KeyCode::Tab => return self.turn_to(page_at + 1),
            KeyCode::BackTab => return self.turn_to(page_at + Page::ALL.len() - 1),
            KeyCode::Up | KeyCode::Down => return self.step(key == KeyCode::Down),
            KeyCode::PageUp => self.scroll_by(PAGE_ROWS, self.page != Page::Journal),
            KeyCode::PageDown => self.scroll_by(PAGE_ROWS, self.page == Page::Journal),
            KeyCode::Enter => return self.enter(),
            KeyCode::Esc => (self.selected, self.reply) = (None, Answer::default()),
            KeyCode::Char(':') => self.begin(Addressee::Gateway, ""),
            KeyCode::Char('/') => {
                self.page = Page::Journal;
                self.begin(Addressee::Search, "");
            }
            KeyCode::Char(letter) if letter.is_alphabetic() => self.letter(letter),
            _ => {}
        }
        None
    }

    /// A letter that is no hot key begins a line, so that the rest of its word sets none off.
    fn letter(&mut self, letter: char) {
        let shortcut = SHORTCUTS.iter().find(|(key, _)| *key == letter);
        match (self.usual_addressee(), letter, shortcut) {
            (_, 'p', _) if self.playground.is_some() => self.pick_up_phone(),
            (Addressee::Gateway, 'r', _) => match self.other_answer() {
                Some(words) => self.begin_by_hot_key(&words),
                None => self.refuse("Select something that you can refuse first, on page 1."),
            },
            (Addressee::Gateway, _, Some((_, words))) => self.shortcut(words),
            (addressee, ..) => self.begin(addressee, &letter.to_string()),
        }
    }

    fn usual_addressee(&self) -> Addressee {
        match (self.page, self.caller()) {
            (Page::Radio, Some(name)) => Addressee::Relay(name.to_owned()),
            _ => Addressee::Gateway,
        }
    }

    fn begin(&mut self, addressee: Addressee, text: &str) {
        self.editor.set(text);
        self.mode = Mode::Typing(addressee);
    }

    fn begin_by_hot_key(&mut self, words: &str) {
        let is_asked_anyway = ASKED_BY_THE_GATEWAY.iter().any(|verb| words.starts_with(verb));
        self.begin(
            if is_asked_anyway { Addressee::Gateway } else { Addressee::GatewayIfMeant },
            words,
        );
    }

    fn shortcut(&mut self, words: &str) {
        match self.target() {
            Some(Target::Permit(number)) => {
                self.begin_by_hot_key(&words.replace('#', &format!("P{number}")))
            }
            _ if words.contains('#') => self.refuse("Select a permit first, on page 1."),
            _ => self.begin_by_hot_key(words),
        }
    }

    fn turn_to(&mut self, index: usize) -> Option<Job> {
        self.page = Page::ALL.get(index % Page::ALL.len())?.0;
        (self.scroll, self.search) = (0, String::new());
        self.words_to_speak.clear();
        self.refresh()
    }

    fn scroll_by(&mut self, rows: usize, older: bool) {
        let most = if self.page == Page::Journal {
            self.found.len()
        } else {
            self.snapshot.messages.len()
        };
        self.scroll = if older {
            (self.scroll + rows).min(most.saturating_sub(1))
        } else {
            self.scroll.saturating_sub(rows)
        };
    }

    fn step(&mut self, down: bool) -> Option<Job> {
        match self.page {
            Page::Overview | Page::Alarms => {
                self.selected = neighbour(&self.targets(), self.target(), down)
            }
            Page::Messages => {
                let choices: Vec<_> =
                    [None].into_iter().chain(self.correspondents().into_iter().map(Some)).collect();
                (self.person, self.scroll) =
                    (neighbour(&choices, Some(self.person.clone()), down).flatten(), 0);
            }
            Page::Radio => {
                self.person = neighbour(&self.snapshot.callers, self.person.clone(), down);
                self.words_to_speak.clear();
                return self.refresh();
            }
            Page::Journal => self.scroll_by(1, down),
            Page::Graph => {
                let sites: Vec<_> = (0..self.snapshot.maps.len()).collect();
                self.graph_site = neighbour(&sites, Some(self.graph_site), down).unwrap_or(0);
            }
        }
        None
    }

    fn enter(&mut self) -> Option<Job> {
        match (self.page, self.target()) {
            (Page::Radio, _) if self.caller().is_some() => self.begin(self.usual_addressee(), ""),
            (Page::Journal, _) => self.begin(Addressee::Search, ""),
            (Page::Messages | Page::Graph | Page::Radio, _) => {}
            // With nothing selected, Enter only selects: it never acts on what has not been seen.
            (_, None) => {
                let wants_me = |target: &Target| {
                    matches!(target, Target::Alarm(_)) || self.waiting().contains(target)
                };
                self.selected = self.targets().into_iter().find(wants_me);
            }
            (_, Some(Target::Alarm(id))) => return self.say(format!("ACK {id}"), None),
            (_, Some(Target::Restriction(number))) => {
                return self.say(format!("LIFT {number}"), None);
            }
            (_, Some(target)) => match self.task_of(target).cloned() {
                Some(task) => {
                    self.mode = Mode::Checklist {
                        ticked: vec![false; task.items.len()],
                        task: task.into(),
                        cursor: 0,
                    }
                }
                None => self.refuse("That does not wait for you."),
            },
        }
        None
    }

    fn say(&mut self, text: String, relaying: Option<String>) -> Option<Job> {
        self.send(Order { text, relaying, ..Order::default() })
    }

    fn send(&mut self, order: Order) -> Option<Job> {
        if self.lost.is_some() {
            self.refuse("NO CONNECTION. That was not sent.");
            return None;
        }
        self.reply = Answer::default();
        Some(Job::Ask(Question::Say(order)))
    }

    fn asking(&mut self, order: Order, key: KeyCode) -> Option<Job> {
        match key {
            KeyCode::Char(key) if key.to_ascii_lowercase() == order.key_for_yes() => {
                return self.send(order);
            }
            KeyCode::Char('n' | 'N') | KeyCode::Esc => self.refuse("Not done."),
            _ => self.mode = Mode::Asking(order),
        }
        None
    }

    /// There is no key for all items, and the cursor does not move on by itself.
    fn ticking(
        &mut self,
        task: Box<Task>,
        mut ticked: Vec<bool>,
        mut cursor: usize,
        key: KeyCode,
    ) -> Option<Job> {
        match key {
            KeyCode::Esc => return None,
            KeyCode::Enter if ticked.iter().all(|&tick| tick) => {
                let numbers: String =
                    (1..=ticked.len()).map(|number| format!(" {number}")).collect();
                let words = format!("{}{numbers}{}", task.yes.0.trim_end(), task.yes.1);
                if !task.is_typed {
                    return self.say(words, None);
                }
                self.begin(Addressee::Gateway, &format!("{} ", words.trim_end()));
                return None;
            }
            KeyCode::Char('r') if task.no.is_some() => {
                self.begin_by_hot_key(task.no.as_deref().unwrap_or_default());
                return None;
            }
            KeyCode::Up => cursor = cursor.saturating_sub(1),
            KeyCode::Down => cursor = (cursor + 1).min(ticked.len().saturating_sub(1)),
            KeyCode::Char(' ') => {
                if let Some(tick) = ticked.get_mut(cursor) {
                    *tick = !*tick;
                }
            }
            _ => {}
        }
        self.mode = Mode::Checklist { task, ticked, cursor };
        None
    }

    fn pick_up_phone(&mut self) {
        let Some(playground) = &mut self.playground else { return };
        if let Some(name) = hints::next(&self.snapshot, playground).phone {
            playground.in_hand = name;
        }
        self.page = Page::Overview;
        self.begin(Addressee::Phone, "");
    }

    fn typing(&mut self, addressee: Addressee, key: KeyEvent) -> Option<Job> {
        let playground =
            if addressee == Addressee::Phone { self.playground.as_mut() } else { None };
        match (key.code, playground) {
            (KeyCode::Esc, _) => return None,
            (KeyCode::Enter, _) => return self.submit(addressee),
            (KeyCode::Up | KeyCode::Down, Some(playground)) => {
                let next = neighbour(
                    &playground.owners,
                    Some(playground.in_hand.clone()),
                    key.code == KeyCode::Down,
                );
                playground.in_hand = next.unwrap_or_default();
            }
            (KeyCode::Tab, Some(playground)) if self.editor.text().is_empty() => {
                self.editor.set(&hints::words(playground))
            }
            (KeyCode::Tab, _) => {
                let permits = self.snapshot.status.sites.iter().flat_map(|site| &site.permits);
                let names = permits
                    .map(|permit| format!("P{}", permit.number))
                    .chain(self.snapshot.names.iter().cloned());
                let choices = self
                    .editor
                    .complete(crate::language::keywords().map(str::to_owned).chain(names));
                self.reply = Answer { replies: vec![choices.join("  ")], ..Answer::default() };
            }
            _ => self.editor.key(key),
        }
        self.mode = Mode::Typing(addressee);
        None
    }

    fn submit(&mut self, addressee: Addressee) -> Option<Job> {
        let text = self.editor.take();
        match addressee {
            Addressee::Search => {
                (self.search, self.scroll) = (text.clone(), 0);
                Some(Job::Ask(Question::Search(text)))
            }
            _ if text.is_empty() => None,
            Addressee::Gateway => self.say(text, None),
            Addressee::GatewayIfMeant => {
                self.mode = Mode::Asking(Order { text, ..Order::default() });
                None
            }
            Addressee::Relay(person) => self.say(text, Some(person)),
            Addressee::Phone => self
                .playground
                .as_ref()
                .map(|playground| Job::Text { from: playground.in_hand.clone(), text }),
        }
    }
}

/// The choice after or before the present one, round and round.
fn neighbour<T: Clone + PartialEq>(choices: &[T], present: Option<T>, down: bool) -> Option<T> {
    let at = choices.iter().position(|choice| Some(choice) == present.as_ref());
    let next = if down {
        at.map_or(0, |at| at + 1)
    } else {
        (at.unwrap_or(0) + choices.len()).checked_sub(1)?
    };
    choices.get(next.checked_rem(choices.len())?).cloned()
}
