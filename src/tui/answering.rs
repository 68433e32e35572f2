//! Answering what waits: a checklist if it has one, then the question, and then the yes.

use crossterm::event::KeyCode;

use super::app::{Addressee, App, Job, Mode, Order, Question, Target};
use crate::gateway::Answer;
use crate::gateway::snapshot::Task;

impl App {
    /// Opens the oldest task, or else selects an alarm. It never acts on what has not been seen.
    pub(super) fn take_up_first_waiting(&mut self) -> Option<Job> {
        let (targets, waiting) = (self.targets(), self.waiting());
        let waiting: Vec<_> = waiting.into_iter().filter(|it| targets.contains(it)).collect();
        let own = waiting.iter().find(|target| self.task_of(**target).is_some());
        let alarm = targets.iter().find(|target| matches!(target, Target::Alarm(_)));
        self.selected = own.or(alarm).or(waiting.first()).copied();
        let task = self.task_of(self.selected?)?.clone();
        self.open(task)
    }

    /// A task with nothing to tick or to type goes straight to its question.
    pub(super) fn open(&mut self, task: Task) -> Option<Job> {
        if task.items.is_empty() && !task.is_typed {
            return self.preview(words_of_yes(&task), Some(task.into()));
        }
        let ticked = vec![false; task.items.len()];
        self.mode = Mode::Checklist { task: task.into(), ticked, cursor: 0 };
        None
    }

    /// The command waits for a yes, even if it grants and frees nothing.
    pub(super) fn preview(&mut self, text: String, task: Option<Box<Task>>) -> Option<Job> {
        let job = self.put(Question::Preview(text.clone()))?;
        self.mode = Mode::Previewing(Order { text, task, ..Order::default() });
        Some(job)
    }

    pub(super) fn say(&mut self, text: String, relaying: Option<String>) -> Option<Job> {
        self.put(Question::Say(Order { text, relaying, ..Order::default() }))
    }

    fn put(&mut self, question: Question) -> Option<Job> {
        if self.lost.is_some() {
            self.refuse("NO CONNECTION. That was not sent.");
            return None;
        }
        self.reply = Answer::default();
        Some(Job::Ask(question))
    }

    /// Any other key ends the time in which a tap counts as spare.
    pub(super) fn is_spare_tap(&mut self, key: KeyCode) -> bool {
        let letter = key.as_char().map(|c| c.to_ascii_lowercase());
        self.answered_with.take_if(|answer| Some(*answer) != letter);
        self.answered_with.is_some()
    }

    pub(super) fn awaiting_preview(&mut self, order: Order, key: KeyCode) -> Option<Job> {
        if !self.leaves_question(key) {
            self.mode = Mode::Previewing(order);
        }
        None
    }

    pub(super) fn asking(&mut self, mut order: Order, key: KeyCode) -> Option<Job> {
        let yes = order.key_for_yes();
        if key.as_char().is_some_and(|c| c.to_ascii_lowercase() == yes) {
            order.times_agreed += 1;
            self.answered_with = Some(yes);
            // The next Enter is then for whatever waits next.
            self.selected = None;
            return self.put(Question::Say(order));
        }
        if !self.leaves_question(key) {
            self.mode = Mode::Asking(order);
        }
        None
    }

    /// A typed word leaves the question at its first letter, so that no `y` within it can agree.
    fn leaves_question(&mut self, key: KeyCode) -> bool {
        match key {
            KeyCode::Char('y' | 'Y') => return false,
            KeyCode::Char('n' | 'N') => self.answered_with = Some('n'),
            KeyCode::Char(':') => self.begin(Addressee::Gateway, ""),
            KeyCode::Char(c) if c.is_alphanumeric() => self.begin_if_letter(key),
            KeyCode::Esc => {}
            _ => return false,
        }
        self.refuse("Not done.");
        true
    }

    /// There is no key for all items, and the cursor does not move on by itself.
    pub(super) fn ticking(
        &mut self,
        task: Box<Task>,
        mut ticked: Vec<bool>,
        mut cursor: usize,
        key: KeyCode,
    ) -> Option<Job> {
        match key {
            KeyCode::Esc => return None,
            KeyCode::Enter if ticked.iter().all(|&tick| tick) => {
                let words = words_of_yes(&task);
                if !task.is_typed {
                    return self.say(words, None);
                }
                self.begin(Addressee::Gateway, &format!("{} ", words.trim_end()));
                return None;
            }
            // The spaces between typed words must not tick anything.
            KeyCode::Char(letter) if letter.is_alphabetic() => {
                self.begin_if_letter(key);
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
}

/// Gives the answer that states all of the task's items.
fn words_of_yes(task: &Task) -> String {
    let numbers: String = (1..=task.items.len()).map(|number| format!(" {number}")).collect();
    format!("{}{numbers}{}", task.yes.0.trim_end(), task.yes.1)
}
