//! Every letter begins the command line, so that no typed word can set anything off. A hot key is
//! a word of one letter.

use crossterm::event::{KeyCode, KeyEvent};

use super::app::{Addressee, App, Job, Mode, Target};

/// Letters that begin a command, `#` standing for the selected permit.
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

const QUIT: char = 'q';
const PHONE: char = 'p';
const OTHER_ANSWER: char = 'r';

/// Says what a letter will do if it stays alone.
pub fn hint(letter: char) -> String {
    match (letter, shortcut(letter)) {
        (QUIT, _) => "Quitting".to_owned(),
        (PHONE, _) => "Space or Tab for the phone".to_owned(),
        (_, Some(words)) => format!("Space for {}", words.trim_end_matches([' ', '#'])),
        (_, None) => "Space for the other answer".to_owned(),
    }
}

fn shortcut(letter: char) -> Option<&'static str> {
    let (_, words) = SHORTCUTS.iter().find(|(key, _)| *key == letter)?;
    Some(words)
}

impl App {
    pub fn is_about_to_quit(&self) -> bool {
        self.mode == Mode::Letter(QUIT)
    }

    pub(super) fn begin_if_letter(&mut self, key: KeyCode) {
        let Some(letter) = key.as_char().filter(|c| c.is_alphabetic()) else { return };
        self.begin(self.usual_addressee(), &letter.to_string());
        if self.is_hot_key(letter) {
            self.mode = Mode::Letter(letter);
        }
    }

    fn is_hot_key(&self, letter: char) -> bool {
        match letter {
            QUIT => true,
            PHONE => self.playground.is_some(),
            // A caller's words are typed as they are heard.
            _ if self.usual_addressee() != Addressee::Gateway => false,
            _ => letter == OTHER_ANSWER || shortcut(letter).is_some(),
        }
    }

    pub(super) fn after_letter(&mut self, letter: char, key: KeyEvent) -> Option<Job> {
        match (letter, key.code) {
            (QUIT, KeyCode::Char(' ') | KeyCode::Enter) => return Some(Job::Quit),
            (PHONE, KeyCode::Char(' ') | KeyCode::Enter) => self.pick_up_phone(),
            (PHONE, KeyCode::Tab | KeyCode::Up | KeyCode::Down) => {
                self.pick_up_phone();
                return self.typing(Addressee::Phone, key);
            }
            (_, KeyCode::Char(' ') | KeyCode::Enter) => match self.words_of_hot_key(letter) {
                Ok(words) => self.begin(Addressee::GatewayIfMeant, &words),
                Err(why) => self.refuse(why),
            },
            _ => return self.typing(self.usual_addressee(), key),
        }
        None
    }

    fn words_of_hot_key(&self, letter: char) -> Result<String, &'static str> {
        let Some(words) = shortcut(letter) else {
            return self
                .other_answer()
                .ok_or("Select something that you can refuse first, on page 1.");
        };
        match self.target() {
            Some(Target::Permit(number)) => Ok(words.replace('#', &format!("P{number}"))),
            _ if words.contains('#') => Err("Select a permit first, on page 1."),
            _ => Ok(words.to_owned()),
        }
    }
}
