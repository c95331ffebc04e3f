//! An observer who knows the world, the policy and the secrets' wording, and hears every reply.
//!
//! Cover stops are not drawn. Each preference runs without them, and is weighted by their chance.

use nashveil_core::Query;
use serde::Serialize;

use super::belief::{Belief, Shift, Tally};
use super::for_each_sample;
use super::prior::Prior;
use super::rehearsal::Rehearsal;
use crate::failure::Result;
use crate::input::PlayerFile;
use crate::mission::{Answer, Entropy, Exchange, Negotiation, Profile, Vehicle};

/// What an observation does to the belief in a secret.
#[derive(Serialize)]
pub struct Update {
    pub before: Option<Belief>,
    pub after: Option<Belief>,
    pub shift_bits: Option<Shift>,
}

/// A stop at one query, for an observer who goes only by when it comes.
#[derive(Serialize)]
pub struct Stop {
    /// From 1.
    pub query: usize,
    /// The chance of a first stop here.
    pub share: f64,
    #[serde(flatten)]
    pub update: Update,
}

/// How one ranking of the prior replies.
pub struct Run {
    /// Its number in the prior.
    pub(super) index: usize,
    secrets: Vec<bool>,
    /// For each query before the first stop, whether it was new.
    answered: Vec<bool>,
    /// How many of those answers are the ones that were heard.
    alike: usize,
    // Which of three observers cannot tell it from the true ranking.
    pub(super) has_same_replies: bool,
    pub(super) has_same_negotiation: bool,
    pub(super) has_same_plan: bool,
}

pub struct Observer<'a> {
    pub file: &'a PlayerFile,
    pub prior: &'a Prior,
    pub queries: &'a [Query],
    /// The true ranking's replies to each query, without cover stops.
    pub heard: &'a [Vec<Exchange>],
    /// One negotiation with the partner.
    pub rehearsal: &'a Rehearsal<'a>,
}

impl Observer<'_> {
    /// A run for each ranking of the prior that the vehicle could have.
    pub fn runs(&self) -> Result<Vec<Run>> {
        let record = self.rehearsal.play(None)?.remove(0);
        let runs = for_each_sample("auditing", self.prior.count, |it| self.run(it, &record))?;
        Ok(runs.into_iter().flatten().collect())
    }

    fn first_stop(&self) -> Option<usize> {
        self.heard.iter().position(|talk| is_stop(talk))
    }

    /// None if the ranking contradicts `[known]`, or does not order the goals that secrets compare.
    fn run(&self, index: usize, record: &Negotiation) -> Result<Option<Run>> {
        let (mission, ranking) = (self.rehearsal.whole, self.prior.get(index));
        let fits_known = |file: &PlayerFile| {
            let mut known = mission.world.known[file.player].iter();
            known.all(|it| file.preference.better(it.better, it.worse) == it.strict)
        };
        let Some(mut file) = self.file.with_ranking(ranking).filter(fits_known) else {
            return Ok(None);
        };
        let secrets = file.all_secrets().map(|(_, value)| value).collect();
        file.settings.cover = 0.0;
        let (profile, mut memory) = (Profile::new(mission.world, file), Vec::new());
        let mut vehicle = Vehicle::start(mission, &profile, None, &mut memory)?;
        let (mut answered, mut alike) = (Vec::new(), 0);
        for (&query, heard) in self.queries.iter().zip(self.heard) {
            let before = vehicle.responder.answered();
            let talk = vehicle.hear(query, &mut Entropy::System)?;
            if is_stop(&talk) {
                break;
            }
            alike += usize::from(alike == answered.len() && talk == *heard);
            answered.push(vehicle.responder.answered() > before);
        }
        let replay = self.rehearsal.play_first(&profile)?;
        let answers = self.first_stop().unwrap_or(self.queries.len());
        Ok(Some(Run {
            index,
            secrets,
            has_same_replies: alike == answers && answered.len() == answers,
            has_same_negotiation: replay == *record,
            has_same_plan: replay.ending == record.ending,
            answered,
            alike,
        }))
    }

    /// What each reply does to the belief in the secret with this number, and what each stop would.
    pub fn weigh(&self, runs: &[Run], secret: usize) -> (Vec<Update>, Vec<Stop>) {
        let cover = match self.file.may_stop() {
            true => self.file.settings.cover,
            false => 0.0,
        };
        // Each query has three tallies: before it, after the reply that was heard, and after a stop.
        // `exact` counts only rankings that gave all earlier replies alike; `by_time` counts all.
        let mut exact = vec![[Tally::default(); 3]; self.queries.len()];
        let mut by_time = exact.clone();
        for run in runs {
            let (is_true, mut weight) = (run.secrets[secret], 1.0);
            let covers = (run.answered.iter()).map(|&is_new| if is_new { cover } else { 0.0 });
            // After its last answer the vehicle stops for certain, if a query is left.
            for (index, stop) in (0..self.queries.len()).zip(covers.chain([1.0])) {
                let chances = [1.0, if index < run.alike { 1.0 - stop } else { 0.0 }, stop];
                for (which, chance) in chances.into_iter().enumerate() {
                    by_time[index][which].add(weight * chance, is_true);
                    if index <= run.alike {
                        exact[index][which].add(weight * chance, is_true);
                    }
                }
                weight *= 1.0 - stop;
            }
        }
        let update = |before: &Tally, after: &Tally| {
            let [before, after] = [before, after].map(|it| it.belief(self.prior.is_sampled));
            Update {
                before,
                after,
                shift_bits: Shift::between(before, after),
            }
        };
        // From a stop on, the ledger's facts fix every reply.
        let first_stop = self.first_stop();
        let reply = |(index, [before, answer, stop]): (usize, &[Tally; 3])| match first_stop {
            Some(first) if first < index => update(&exact[first][2], &exact[first][2]),
            Some(first) if first == index => update(before, stop),
            _ => update(before, answer),
        };
        let stops = (1..).zip(&by_time).map(|(query, [before, _, stop])| Stop {
            query,
            share: stop.weight / runs.len() as f64,
            update: update(before, stop),
        });
        let replies = exact.iter().enumerate().map(reply).collect();
        (replies, stops.filter(|stop| stop.share > 0.0).collect())
    }
}

fn is_stop(talk: &[Exchange]) -> bool {
    talk.iter().any(|it| it.answer == Answer::Stop)
}
