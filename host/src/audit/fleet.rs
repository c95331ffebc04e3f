//! The untuned fleet: two vehicles with random rankings and secrets, mission after mission.

use std::collections::HashSet;

use nashveil_core::mediator::{self, Choose};
use nashveil_core::{Outcome, State, solver};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::for_each_sample;
use super::prior::sample_rng;
use super::town::random_town;
use crate::failure::{Failure, Result};
use crate::input::{Limits, PlayerFile, Policy, Settings};
use crate::mission::{self, Entropy, Exchange, Mission, Profile, Terms, Vehicle, zeroed};
use crate::twins::{chain, holds, nth_order, order_count};

pub const TOWN_DESTINATIONS: [usize; 3] = [4, 8, 16];
pub const TOWN_MISSIONS: usize = 20;

/// The observer tries every order of so many destinations, the secret's two among them, and is told
/// the ranks of the rest. With more destinations it thus knows more than the prior of chains says.
pub const UNTOLD: usize = 4;

/// One way to run the fleet. Both vehicles keep to it.
#[derive(Clone, Copy)]
pub struct Contender {
    pub privacy: Policy,
    pub choose: Choose,
    pub concede: bool,
}

pub const CONTENDERS: [Contender; 8] = [
    Contender::new(Policy::Veil, Choose::Best, true),
    Contender::new(Policy::Veil, Choose::Best, false),
    Contender::new(Policy::Veil, Choose::First, false),
    Contender::new(Policy::Region, Choose::First, false),
    Contender::new(Policy::RegionScan, Choose::First, false),
    Contender::new(Policy::Closure, Choose::First, false),
    Contender::new(Policy::Off, Choose::Best, false),
    Contender::new(Policy::Off, Choose::First, false),
];

impl Contender {
    const fn new(privacy: Policy, choose: Choose, concede: bool) -> Self {
        Self {
            privacy,
            choose,
            concede,
        }
    }
}

/// What one contender made of its missions.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub missions: usize,
    pub equilibria: usize,
    pub conceded: usize,
    /// Plans whose outcome is worse for both than that of a true equilibrium.
    pub beaten: usize,
    pub vehicles: usize,
    /// Vehicles of whose secret the observer is certain in the end.
    pub certain: usize,
    /// Vehicles whose secret it guesses right. Even odds count for a half.
    pub guessed: f64,
}

/// A score for each of the [`CONTENDERS`], on the very same fleets.
pub type Scores = [Score; CONTENDERS.len()];

/// A fleet in each of so many random towns.
pub fn in_towns(destinations: usize, towns: usize, seed: u64) -> Result<Scores> {
    let scores = for_each_sample("running fleets", towns, |index| {
        let mut rng = sample_rng(seed.wrapping_add(destinations as u64), index);
        let ((world, starts), mut buffer) = (random_town(destinations, &mut rng)?, Vec::new());
        let whole = Mission::build(&world, &Limits::default(), &mut buffer)?;
        let start = |_| Terms::of_states(State(starts[rng.random_range(0..starts.len())]), []);
        let missions: Vec<Terms> = (0..TOWN_MISSIONS).map(start).collect();
        compare(&whole, &missions, &mut rng)
    })?;
    Ok(sum(scores))
}

/// So many fleets on one mission. The world's `order`, `choose` and `[known]` play no part.
pub fn in_world(mission: &Mission, fleets: usize, seed: u64) -> Result<Scores> {
    let mut world = mission.world.clone();
    world.known = Default::default();
    let mut mission = *mission;
    mission.world = &world;
    let scores = for_each_sample("running fleets", fleets, |index| {
        compare(&mission, &[Terms::default()], &mut sample_rng(seed, index))
    })?;
    Ok(sum(scores))
}

/// How many outcomes are ranked at random: all, but for a last one named `elsewhere`.
pub fn destination_count(mission: &Mission) -> usize {
    let outcomes = &mission.world.outcomes;
    outcomes.len() - usize::from(outcomes.last().is_some_and(|it| it == "elsewhere"))
}

fn sum(all: Vec<Scores>) -> Scores {
    let mut totals = Scores::default();
    for scores in all {
        for (total, score) in totals.iter_mut().zip(scores) {
            total.missions += score.missions;
            total.equilibria += score.equilibria;
            total.conceded += score.conceded;
            total.beaten += score.beaten;
            total.vehicles += score.vehicles;
            total.certain += score.certain;
            total.guessed += score.guessed;
        }
    }
    totals
}

/// Draws two owners, and lets each contender run their missions.
fn compare(whole: &Mission, missions: &[Terms], rng: &mut impl Rng) -> Result<Scores> {
    let owners = [Owner::random(whole, 0, rng)?, Owner::random(whole, 1, rng)?];
    let mut scores = Scores::default();
    for (score, contender) in scores.iter_mut().zip(CONTENDERS) {
        let settings = Settings {
            privacy: contender.privacy,
            concede: contender.concede,
            ..Settings::default()
        };
        let profiles = owners
            .each_ref()
            .map(|it| it.profile(whole, &it.order, settings));
        let heard = run(whole, missions, &profiles, contender.choose, score)?;
        for owner in &owners {
            let [alike, unlike] = owner.fitting(whole, settings, &heard)?;
            score.vehicles += 1;
            score.certain += usize::from(unlike == 0);
            score.guessed += f64::from(alike.cmp(&unlike) as i8 + 1) / 2.0;
        }
    }
    Ok(scores)
}

/// Runs the missions with ledgers kept, and gives all that was said, without repeats.
fn run(
    whole: &Mission,
    missions: &[Terms],
    profiles: &[Profile; 2],
    choose: Choose,
    score: &mut Score,
) -> Result<Vec<Exchange>> {
    let [mut first, mut second] = [Vec::new(), Vec::new()];
    let mut vehicles = [
        Vehicle::start(whole, &profiles[0], None, &mut first)?,
        Vehicle::start(whole, &profiles[1], None, &mut second)?,
    ];
    let mut config = mediator::Config::default();
    config.choose = choose;
    let (mut heard, mut said) = (Vec::new(), HashSet::new());
    for terms in missions {
        let mut memory = Vec::new();
        let mission = whole.with(terms, &mut memory)?;
        let negotiation =
            mission::negotiate(&mission, &mut vehicles, &config, &mut Entropy::System)?;
        score.missions += 1;
        if let Some(plan) = negotiation.plan(&mission.model)? {
            match mission.conceded_names(&plan)[..] {
                [] => score.equilibria += 1,
                _ => score.conceded += 1,
            }
            score.beaten += usize::from(is_beaten(&mission, plan.outcome(), profiles)?);
        }
        let is_new = |it: &Exchange| said.insert((it.player, it.query, it.answer.clone()));
        heard.extend(negotiation.transcript.into_iter().filter(is_new));
    }
    Ok(heard)
}

fn is_beaten(mission: &Mission, agreed: Outcome, profiles: &[Profile; 2]) -> Result<bool> {
    let [mut first, mut second] = [Vec::new(), Vec::new()];
    let rankings = [
        &profiles[0].preorder(&mut first)?,
        &profiles[1].preorder(&mut second)?,
    ];
    let mut memory = zeroed(solver::equilibria_words(&mission.model))?;
    let equilibria = solver::equilibria(&mission.model, rankings, &mut memory);
    let beats = |other: Outcome| rankings.iter().all(|it| it.is_better(other, agreed));
    Ok(equilibria.map_err(Failure::internal)?.iter().any(beats))
}

/// A random chain, with a secret about two random destinations.
struct Owner {
    /// Its secret. The ranking and the settings are put in later.
    file: PlayerFile,
    /// The outcomes, best first.
    order: Vec<u16>,
    /// The destinations whose ranks the observer is not told.
    untold: Vec<u16>,
}

impl Owner {
    fn random(whole: &Mission, player: usize, rng: &mut impl Rng) -> Result<Self> {
        let (world, destinations) = (whole.world, destination_count(whole));
        let mut order: Vec<u16> = (0..world.outcomes.len() as u16).collect();
        order[..destinations].shuffle(rng);
        let mut untold: Vec<u16> = order[..destinations]
            .choose_multiple(rng, UNTOLD)
            .copied()
            .collect();
        untold.shuffle(rng);
        let file = PlayerFile::hiding(world, player, (untold[0], untold[1]))?;
        Ok(Self {
            file,
            order,
            untold,
        })
    }

    fn profile(&self, whole: &Mission, order: &[u16], settings: Settings) -> Profile {
        let file = PlayerFile {
            preference: chain(order),
            settings,
            ..self.file.clone()
        };
        Profile::new(whole.world, file)
    }

    /// Of the chains that the observer holds possible, how many would have said all that this owner's
    /// vehicle said: first those that share its secret's value, then the others.
    fn fitting(
        &self,
        whole: &Mission,
        settings: Settings,
        heard: &[Exchange],
    ) -> Result<[usize; 2]> {
        let value = |order: &[u16]| holds(&chain(order), &self.file.secrets[0].pairs);
        let mut fitting = [0; 2];
        for index in 0..order_count(self.untold.len()) {
            let mut moved = nth_order(&self.untold, index).into_iter();
            let place = |&outcome: &u16| match self.untold.contains(&outcome) {
                true => moved.next().unwrap_or(outcome),
                false => outcome,
            };
            let order: Vec<u16> = self.order.iter().map(place).collect();
            if replies_alike(whole, &self.profile(whole, &order, settings), heard)? {
                fitting[usize::from(value(&order) != value(&self.order))] += 1;
            }
        }
        Ok(fitting)
    }
}

fn replies_alike(whole: &Mission, profile: &Profile, heard: &[Exchange]) -> Result<bool> {
    let mut memory = Vec::new();
    let mut vehicle = Vehicle::start(whole, profile, None, &mut memory)?;
    for exchange in heard.iter().filter(|it| it.player == profile.player()) {
        if vehicle.ask(exchange.query, &mut Entropy::System)? != exchange.answer {
            return Ok(false);
        }
    }
    Ok(true)
}
