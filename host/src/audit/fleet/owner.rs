//! A vehicle's owner, drawn at random, and what an observer of its missions finds out.

use std::collections::HashSet;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::{Figure, Score, destination_count};
use crate::audit::certainty::Certainty;
use crate::audit::rehearsal::Rehearsal;
use crate::failure::Result;
use crate::input::{PlayerFile, Settings};
use crate::mission::{Entropy, Exchange, Mission, Negotiation, Profile, Vehicle};
use crate::twins::{Pair, chain, holds, nth_order, order_count};

/// The observer tries every order of so many destinations, the secret's two among them, and is told
/// the ranks of the rest. With more destinations it thus knows more than the prior of chains says.
pub const UNTOLD: usize = 4;

/// A random chain, with a secret about two random destinations.
pub(super) struct Owner {
    /// [`profile`](Self::profile) adds the settings.
    file: PlayerFile,
    /// The outcomes, best first.
    pub order: Vec<u16>,
    /// The destinations whose ranks the observer is not told. The secret compares the first two.
    untold: Vec<u16>,
}

impl Owner {
    pub fn random(whole: &Mission, player: usize, rng: &mut impl Rng) -> Result<Self> {
        let (world, destinations) = (whole.world, destination_count(whole));
        let mut order: Vec<u16> = (0..world.outcomes.len() as u16).collect();
        order[..destinations].shuffle(rng);
        let untold = order[..destinations].choose_multiple(rng, UNTOLD);
        let mut untold: Vec<u16> = untold.copied().collect();
        untold.shuffle(rng);
        let mut file = PlayerFile::blank(world, player, Some((untold[0], untold[1])))?;
        file.preference = chain(&order);
        Ok(Self {
            file,
            order,
            untold,
        })
    }

    pub fn profile(&self, whole: &Mission, settings: Settings) -> Profile {
        let mut file = self.file.clone();
        file.settings = settings;
        Profile::new(whole.world, file)
    }

    /// This owner's vehicle in the `fleet`, with another order.
    pub fn stand_in(&self, fleet: &Rehearsal, order: &[u16]) -> Profile {
        let mut file = fleet.profiles[self.file.player].file.clone();
        file.preference = chain(order);
        Profile::new(fleet.whole.world, file)
    }

    /// Every order that the observer holds possible at first, the true one among them.
    pub fn orders(&self) -> impl Iterator<Item = Vec<u16>> {
        (0..order_count(self.untold.len())).map(|index| {
            let mut moved = nth_order(&self.untold, index).into_iter();
            let place = |&outcome: &u16| match self.untold.contains(&outcome) {
                true => moved.next().unwrap_or(outcome),
                false => outcome,
            };
            self.order.iter().map(place).collect()
        })
    }

    /// Scores what two observers make of the `records`. One hears all that this owner's vehicle says.
    /// The other is the partner's owner, and sees only the results and plans.
    pub fn observe(
        &self,
        fleet: &Rehearsal,
        records: &[Negotiation],
        score: &mut Score,
    ) -> Result<()> {
        let (truth, secret) = (&self.file.preference, &self.file.secrets[0].pairs);
        let mut by_replies = Certainty::of(truth, &self.untold, secret);
        let (pairs, mut by_plans) = (by_replies.pairs.clone(), by_replies.clone());
        let (mut alike, mut unlike, mut is_top_certain) = (0_usize, 0, true);
        let said = said_by(self.file.player, fleet, records);
        for order in self.orders() {
            let profile = self.stand_in(fleet, &order);
            let ranking = &profile.file.preference;
            if replies_alike(fleet.whole, &profile, &said)? {
                match holds(ranking, secret) == holds(truth, secret) {
                    true => alike += 1,
                    false => unlike += 1,
                }
                is_top_certain &= order[0] == self.order[0];
                by_replies.admit(ranking);
                by_plans.admit(ranking);
            } else if by_plans.hangs_on(ranking) && fleet.ends_alike(&profile, records)? {
                by_plans.admit(ranking);
            }
        }
        score.count(Figure::Certain, unlike == 0);
        let guess = f64::from(alike.cmp(&unlike) as i8 + 1) / 2.0;
        score.add(Figure::GuessesRight, guess, 1.0);
        let destinations = destination_count(fleet.whole);
        let is_told_nothing = destinations == self.untold.len();
        score.count(Figure::TopChoice, is_told_nothing.then_some(is_top_certain));
        let weigh = |pairs: &[Pair]| pairs.iter().map(|&it| self.weight(it, destinations)).sum();
        let all = weigh(&pairs);
        score.add(Figure::OtherPairs, weigh(&by_replies.pairs), all);
        score.add(Figure::OtherPairsByPlans, weigh(&by_plans.pairs), all);
        Ok(())
    }

    /// How many pairs of all destinations a pair of untold ones stands for. Four of the five untold
    /// pairs include an outcome of the secret. In a long ranking few pairs do, so these weigh less.
    fn weight(&self, (a, b): Pair, destinations: usize) -> f64 {
        let others = (destinations - 2) as f64;
        match self.untold[..2].iter().any(|&it| it == a || it == b) {
            true => others / 2.0,
            false => others * (others - 1.0) / 2.0,
        }
    }
}

/// One reply of a vehicle, and the mission in which it was given.
type Saying<'a> = (&'a Mission<'a>, &'a Exchange);

/// All that `player` said in the `records`, without repeats.
fn said_by<'a>(
    player: usize,
    fleet: &Rehearsal<'a>,
    records: &'a [Negotiation],
) -> Vec<Saying<'a>> {
    let mut seen = HashSet::new();
    let all = (fleet.jobs.iter().zip(records))
        .flat_map(|(job, record)| record.transcript.iter().map(|it| (&job.mission, it)));
    all.filter(|(_, it)| it.player.index() == player)
        .filter(|&(_, it)| seen.insert((it.query, &it.offer, &it.answer)))
        .collect()
}

/// Whether a vehicle with this `profile` would have `said` the same.
fn replies_alike(whole: &Mission, profile: &Profile, said: &[Saying]) -> Result<bool> {
    let mut memory = Vec::new();
    let mut vehicle = Vehicle::start(whole, profile, None, &mut memory)?;
    for (mission, exchange) in said {
        let answer = match &exchange.offer {
            Some(offer) => vehicle.judge(&offer.view(&mission.model)?)?,
            None => vehicle.ask(exchange.query, &mut Entropy::System)?,
        };
        if answer != exchange.answer {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use nashveil_core::State;

    use super::super::{CONTENDERS, Job, random_town};
    use super::*;
    use crate::audit::prior::sample_rng;
    use crate::input::Limits;
    use crate::mission::Terms;

    /// Of how many pairs but the `secret` all `orders` have the same one first.
    fn settled(orders: &[Vec<u16>], secret: &[u16]) -> f64 {
        let pairs = (0..4).flat_map(|a| (0..a).map(move |b| [a, b]));
        let pairs = pairs.filter(|pair| !pair.iter().all(|it| secret.contains(it)));
        let first =
            |order: &[u16], pair: &[u16; 2]| order.iter().copied().find(|it| pair.contains(it));
        let is_settled =
            |pair: &[u16; 2]| (orders.iter()).all(|it| first(it, pair) == first(&orders[0], pair));
        pairs.filter(is_settled).count() as f64
    }

    /// The observer skips repeats, and rankings that could change nothing. The reference plays every
    /// mission with every ranking.
    #[test]
    fn the_observer_finds_what_replaying_everything_finds() -> Result<()> {
        let mut differences = 0;
        for (index, contender) in CONTENDERS.into_iter().enumerate() {
            let mut rng = sample_rng(0, index);
            let ((world, starts), mut buffer) = (random_town(4, &mut rng)?, Vec::new());
            let whole = Mission::build(&world, &Limits::default(), &mut buffer)?;
            let mut memories = vec![Vec::new(); 4];
            let jobs = (starts.iter().step_by(11).zip(&mut memories)).map(|(&start, memory)| {
                Job::new(whole.with(&Terms::starting_at(State(start)), memory)?)
            });
            let owners = [
                Owner::random(&whole, 0, &mut rng)?,
                Owner::random(&whole, 1, &mut rng)?,
            ];
            let jobs = jobs.collect::<Result<Vec<Job>>>()?;
            let fleet = contender.fleet(&whole, &jobs, &owners);
            let records = fleet.play(None)?;
            for owner in &owners {
                let (mut by_replies, mut by_plans) = (Vec::new(), Vec::new());
                for order in owner.orders() {
                    let replays = fleet.play(Some(&owner.stand_in(&fleet, &order)))?;
                    let ends_alike =
                        (replays.iter().zip(&records)).all(|(a, b)| a.ending == b.ending);
                    by_plans.extend(ends_alike.then(|| order.clone()));
                    by_replies.extend((replays == records).then_some(order));
                }
                let mut score = Score::default();
                owner.observe(&fleet, &records, &mut score)?;
                let wanted =
                    [by_replies, by_plans].map(|it| Some(settled(&it, &owner.untold[..2]) / 5.0));
                let found =
                    [Figure::OtherPairs, Figure::OtherPairsByPlans].map(|it| score.share(it));
                assert_eq!(found, wanted, "contender {index}");
                differences += usize::from(wanted[0] != wanted[1]);
            }
        }
        assert!(differences > 0);
        Ok(())
    }
}
