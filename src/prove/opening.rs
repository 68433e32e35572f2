//! What the controller does before the first request.

use jiff::SignedDuration;

use super::cast::{self, IN_COMMAND};
use super::stage::Stage;
use super::talk::Talk;
use super::world::World;
use crate::rules::{Command, Trust};
use crate::site::Verb;
use crate::site::day::Plan;
use crate::vocabulary::Keyword;

impl<'a> Talk<'a> {
    /// Puts a train at each of these places or sections.
    pub fn opening(stage: &'a Stage, starts: &[String]) -> Self {
        let mut talk = Self::new(stage, World::new(stage, starts));
        talk.record_trains(starts);
        if stage.setting.is_booked {
            talk.book_crews();
        }
        if stage.setting.is_restricted {
            talk.order(&[stage.word(Keyword::Restrict), "test"]);
        }
        if !stage.cast.day.is_empty() {
            talk.publish_day(starts);
        }
        talk
    }

    fn order(&mut self, words: &[&str]) {
        let reply = self.command(words);
        self.insist(&reply);
    }

    /// The controller records each train that the site does not vouch for.
    fn record_trains(&mut self, starts: &[String]) {
        let site = self.stage.site();
        for (train, start) in self.world.trains.clone().iter().zip(starts) {
            self.remark(format!("{} stands at {start}.", train.number()));
            let is_expected = site.home.as_ref().is_none_or(|home| home.as_str() == start);
            if self.stage.cast.is_on_record
                || !is_expected
                || !site.is_stabling(&start.as_str().into())
            {
                self.order(&[&self.unit_words(&train.number(), Some(start))]);
            }
        }
    }

    fn book_crews(&mut self) {
        let [book, today, work] =
            [Keyword::Book, Keyword::Today, Keyword::Work].map(|word| self.stage.word(word));
        for train in 0..self.world.trains.len() {
            for is_relief in [false, true] {
                let crew = cast::crew(train, is_relief);
                self.order(&[book, &crew, today, "08:00 23:00", work, "test"]);
            }
        }
    }

    fn publish_day(&mut self, starts: &[String]) {
        let (site, cast, start) = (self.stage.site(), &self.stage.cast, self.world.now.at);
        let mut origins = starts.to_vec();
        let plans = cast.day.iter().map(|(train, to)| Plan {
            verb: Verb::Take,
            unit: cast.numbering.number(*train, 0).as_str().into(),
            person: cast::crew(*train, false).as_str().into(),
            from: std::mem::replace(&mut origins[*train], to.clone()).as_str().into(),
            to: to.as_str().into(),
            via: None,
            start,
            end: start + SignedDuration::from_hours(8),
        });
        let publish = Command::Publish { date: site.date_at(start), plans: plans.collect() };
        let reply = self.obey(IN_COMMAND, publish, Trust::Proven);
        self.insist(&reply);
    }
}
