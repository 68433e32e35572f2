//! What each key does, mode by mode.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::app::{Addressee, App, Job, Mode, Page, Question, Target};
use super::hints;
use crate::gateway::Answer;

const PAGE_ROWS: usize = 8;
/// The track plan moves so many columns, or rows, for one key.
const PLAN_STEP: (isize, isize) = (24, 2);

impl App {
    pub fn key(&mut self, key: KeyEvent) -> Option<Job> {
        if key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL) {
            return Some(Job::Quit);
        }
        if self.is_spare_tap(key.code) {
            return None;
        }
        match std::mem::take(&mut self.mode) {
            // Whoever closes a dialog with `q` does not mean to quit.
            Mode::Help | Mode::Checklist { .. } | Mode::Previewing(_) | Mode::Asking(_)
                if key.code == KeyCode::Char('q') =>
            {
                None
            }
            Mode::Looking => self.looking(key.code),
            Mode::Help => {
                self.begin_if_letter(key.code);
                None
            }
            Mode::Letter(letter) => self.after_letter(letter, key),
            Mode::Typing(addressee) => self.typing(addressee, key),
            Mode::Checklist { task, ticked, cursor } => {
                self.ticking(task, ticked, cursor, key.code)
            }
            Mode::Previewing(order) => self.awaiting_preview(order, key.code),
            Mode::Asking(order) => self.asking(order, key.code),
        }
    }

    fn looking(&mut self, key: KeyCode) -> Option<Job> {
        let page_at = Page::ALL.iter().position(|(page, _)| *page == self.page).unwrap_or(0);
        match key {
            KeyCode::Char('?') | KeyCode::F(1) => self.mode = Mode::Help,
            KeyCode::Char(digit @ '1'..='6') => return self.turn_to(digit as usize - '1' as usize),
            KeyCode::Tab => return self.turn_to(page_at + 1),
            KeyCode::BackTab => return self.turn_to(page_at + Page::ALL.len() - 1),
            KeyCode::Up | KeyCode::Down => return self.step(key == KeyCode::Down),
            KeyCode::Left => self.move_plan(-PLAN_STEP.0, 0),
            KeyCode::Right => self.move_plan(PLAN_STEP.0, 0),
            KeyCode::PageUp | KeyCode::PageDown => self.leaf(key == KeyCode::PageDown),
            KeyCode::Enter => return self.enter(),
            KeyCode::Esc => (self.selected, self.reply) = (None, Answer::default()),
            KeyCode::Char(':') => self.begin(Addressee::Gateway, ""),
            KeyCode::Char('/') => {
                self.page = Page::Journal;
                self.begin(Addressee::Search, "");
            }
            _ => self.begin_if_letter(key),
        }
        None
    }

    pub(super) fn usual_addressee(&self) -> Addressee {
        match (self.page, self.caller()) {
            (Page::Radio, Some(name)) => Addressee::Relay(name.to_owned()),
            _ => Addressee::Gateway,
        }
    }

    pub(super) fn begin(&mut self, addressee: Addressee, text: &str) {
        self.editor.set(text);
        self.mode = Mode::Typing(addressee);
    }

    fn turn_to(&mut self, index: usize) -> Option<Job> {
        self.page = Page::ALL.get(index % Page::ALL.len())?.0;
        (self.scroll, self.search) = (0, String::new());
        self.words_to_speak.clear();
        self.refresh()
    }

    fn move_plan(&mut self, columns: isize, rows: isize) {
        let scroll = self.plan_scroll.get_mut();
        scroll.columns = scroll.columns.saturating_add_signed(columns);
        scroll.rows = scroll.rows.saturating_add_signed(rows);
    }

    /// A page that has no list to leaf through lends these keys to the track plan.
    fn leaf(&mut self, down: bool) {
        match self.page {
            Page::Messages => self.scroll_by(PAGE_ROWS, !down),
            Page::Journal => self.scroll_by(PAGE_ROWS, down),
            _ => self.move_plan(0, if down { PLAN_STEP.1 } else { -PLAN_STEP.1 }),
        }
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
                self.selected = neighbour(&self.targets(), self.target(), down);
                self.plan_scroll.get_mut().seeks = self.selected;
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
            (_, None) => return self.take_up_first_waiting(),
            (_, Some(Target::Alarm(id))) => return self.say(format!("ACK {id}"), None),
            (_, Some(Target::Restriction(number))) => {
                return self.say(format!("LIFT {number}"), None);
            }
            (_, Some(target)) => match self.task_of(target).cloned() {
                Some(task) => return self.open(task),
                None => self.refuse("That does not wait for you."),
            },
        }
        None
    }

    pub(super) fn pick_up_phone(&mut self) {
        let Some(playground) = &mut self.playground else { return };
        if let Some(name) = hints::next(&self.snapshot, playground).phone {
            playground.in_hand = name;
        }
        self.page = Page::Overview;
        self.begin(Addressee::Phone, "");
    }

    pub(super) fn typing(&mut self, addressee: Addressee, key: KeyEvent) -> Option<Job> {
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
            Addressee::GatewayIfMeant => self.preview(text, None),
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
