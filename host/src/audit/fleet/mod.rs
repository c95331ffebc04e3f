//! The untuned fleet: two vehicles with random rankings and secrets, mission after mission.

mod incentives;
mod owner;
mod score;
mod town;

use std::collections::HashSet;

use nashveil_core::mediator::{self, Choose};
use nashveil_core::{Node, Outcome, Plan, Player, State, solver};
use rand::Rng;

use super::for_each_sample;
use super::prior::sample_rng;
use crate::failure::{Failure, Result};
use crate::input::{Answers, Limits, Policy, Settings};
use crate::mission::{
    Entropy, Exchange, Mission, Negotiation, Profile, Survey, Terms, Vehicle, conduct, reached,
    zeroed,
};
use owner::Owner;
pub use owner::UNTOLD;
pub use score::{Figure, Score};
use town::random_town;

pub const TOWN_DESTINATIONS: [usize; 3] = [4, 8, 16];
pub const TOWN_MISSIONS: usize = 20;

/// One way to run the fleet. Both vehicles keep to it.
#[derive(Clone, Copy)]
pub struct Contender {
    pub privacy: Policy,
    pub answers: Answers,
    pub choose: Choose,
    pub concede: bool,
    /// Whether the mediator runs on the partner of the vehicle that is observed. It then offers only
    /// what that partner accepts.
    pub is_on_partner: bool,
}

/// New ones go last, so that each keeps its place in the JSON.
pub const CONTENDERS: [Contender; 11] = [
    Contender::new(Policy::Veil, Choose::Best, true),
    Contender::new(Policy::Veil, Choose::Best, false),
    Contender::new(Policy::Veil, Choose::First, false),
    Contender::new(Policy::Region, Choose::First, false),
    Contender::new(Policy::RegionScan, Choose::First, false),
    Contender::new(Policy::Closure, Choose::First, false),
    Contender::new(Policy::Off, Choose::Best, false),
    Contender::new(Policy::Off, Choose::First, false),
    Contender::by_offers(true, true),
    Contender::by_offers(false, true),
    Contender::by_offers(true, false),
];

impl Contender {
    const fn new(privacy: Policy, choose: Choose, concede: bool) -> Self {
        Self {
            privacy,
            answers: Answers::Questions,
            choose,
            concede,
            is_on_partner: false,
        }
    }

    const fn by_offers(concede: bool, is_on_partner: bool) -> Self {
        Self {
            answers: Answers::Offers,
            is_on_partner,
            ..Self::new(Policy::Veil, Choose::First, concede)
        }
    }

    fn settings(self) -> Settings {
        Settings {
            privacy: self.privacy,
            answers: self.answers,
            concede: self.concede,
            ..Settings::default()
        }
    }
}

/// What one contender made of its missions.
#[derive(Clone, Default)]
pub struct Scores {
    pub all: Score,
    /// Only the missions in which the holder needs its partner to reach its best possible outcome.
    pub partner_matters: Score,
}

/// The scores of each contender, on the very same fleets.
pub type Comparison = Vec<Scores>;

/// Draws so many random towns, and compares the `contenders` on one fleet in each.
pub fn in_towns(
    contenders: &[Contender],
    destinations: usize,
    towns: usize,
    seed: u64,
) -> Result<Comparison> {
    let comparisons = for_each_sample("running fleets", towns, |index| {
        let mut rng = sample_rng(seed.wrapping_add(destinations as u64), index);
        let ((world, starts), mut buffer) = (random_town(destinations, &mut rng)?, Vec::new());
        let whole = Mission::build(&world, &Limits::default(), &mut buffer)?;
        let mut memories = vec![Vec::new(); TOWN_MISSIONS];
        let jobs = memories.iter_mut().map(|memory| {
            let start = State(starts[rng.random_range(0..starts.len())]);
            Job::new(whole.with(&Terms::of_states(start, []), memory)?)
        });
        let jobs = jobs.collect::<Result<Vec<Job>>>()?;
        compare(contenders, &whole, &jobs, &mut rng)
    })?;
    Ok(sum(comparisons))
}

/// Compares all [`CONTENDERS`] on so many fleets, with one mission each.
/// The world's `order`, `choose` and `[known]` play no part.
pub fn in_world(mission: &Mission, fleets: usize, seed: u64) -> Result<Comparison> {
    let mut world = mission.world.clone();
    world.known = Default::default();
    let mut mission = *mission;
    mission.world = &world;
    let jobs = [Job::new(mission)?];
    let comparisons = for_each_sample("running fleets", fleets, |index| {
        compare(&CONTENDERS, &mission, &jobs, &mut sample_rng(seed, index))
    })?;
    Ok(sum(comparisons))
}

/// How many outcomes are ranked at random: all, but for a last one named `elsewhere`.
pub fn destination_count(mission: &Mission) -> usize {
    let outcomes = &mission.world.outcomes;
    outcomes.len() - usize::from(outcomes.last().is_some_and(|it| it == "elsewhere"))
}

fn sum(comparisons: Vec<Comparison>) -> Comparison {
    let add = |mut totals: Comparison, next: Comparison| {
        for (total, scores) in totals.iter_mut().zip(next) {
            total.all.merge(&scores.all);
            total.partner_matters.merge(&scores.partner_matters);
        }
        totals
    };
    comparisons.into_iter().reduce(add).unwrap_or_default()
}

/// Draws two owners, and lets each contender run their missions.
fn compare(
    contenders: &[Contender],
    whole: &Mission,
    jobs: &[Job],
    rng: &mut impl Rng,
) -> Result<Comparison> {
    let owners = [Owner::random(whole, 0, rng)?, Owner::random(whole, 1, rng)?];
    let needs_partner: Vec<bool> = jobs.iter().map(|it| it.needs_partner(&owners)).collect();
    let mut comparison = vec![Scores::default(); contenders.len()];
    for (scores, &contender) in comparison.iter_mut().zip(contenders) {
        let mut fleet = Fleet::new(whole, jobs, contender, &owners);
        let mut records = fleet.run(None, |_, _| true)?;
        for ((job, record), &needs_partner) in jobs.iter().zip(&records).zip(&needs_partner) {
            let score = fleet.score(&job.mission, record)?;
            scores.all.merge(&score);
            scores
                .partner_matters
                .count(Figure::Missions, needs_partner);
            if needs_partner {
                scores.partner_matters.merge(&score);
            }
        }
        if contender.concede {
            incentives::score(&fleet, &owners, &records, &mut scores.all)?;
        }
        owners[1].observe(&fleet, &records, &mut scores.all)?;
        if contender.is_on_partner {
            fleet.first = Player::Second;
            records = fleet.run(None, |_, _| true)?;
        }
        owners[0].observe(&fleet, &records, &mut scores.all)?;
    }
    Ok(comparison)
}

/// A mission with its lengths, which are measured once for all the times that it is replayed.
struct Job<'a> {
    mission: Mission<'a>,
    survey: Survey,
}

impl<'a> Job<'a> {
    fn new(mission: Mission<'a>) -> Result<Self> {
        let survey = mission.survey()?;
        Ok(Self { mission, survey })
    }

    fn needs_partner(&self, owners: &[Owner; 2]) -> bool {
        let model = &self.mission.model;
        let holder = model.owner(model.start());
        let order = &owners[holder.index()].order;
        let rank = |node: Node| order.iter().position(|&it| it == model.outcome(node).0);
        let alone = reached(model, |node| model.owner(node) == holder);
        reached(model, |_| true).map(rank).min() < alone.map(rank).min()
    }
}

/// One reply of a vehicle, and the mission in which it was given.
type Saying<'a> = (&'a Mission<'a>, &'a Exchange);

/// Two vehicles and their missions, under one contender.
struct Fleet<'a> {
    whole: &'a Mission<'a>,
    jobs: &'a [Job<'a>],
    contender: Contender,
    /// Who hears each offer first.
    first: Player,
    profiles: [Profile; 2],
}

impl<'a> Fleet<'a> {
    fn new(whole: &'a Mission, jobs: &'a [Job], contender: Contender, owners: &[Owner; 2]) -> Self {
        let profile = |owner: &Owner| owner.profile(whole, &owner.order, contender.settings());
        Self {
            whole,
            jobs,
            contender,
            first: Player::First,
            profiles: owners.each_ref().map(profile),
        }
    }

    /// Runs the missions in turn, and keeps the ledgers between them. A `stand_in` replaces the
    /// profile of its player. The run ends once `goes_on` says no to a mission's index and record.
    fn run(
        &self,
        stand_in: Option<&Profile>,
        goes_on: impl Fn(usize, &Negotiation) -> bool,
    ) -> Result<Vec<Negotiation>> {
        let mut profiles = self.profiles.each_ref();
        if let Some(profile) = stand_in {
            profiles[profile.file.player] = profile;
        }
        let mut memories = Default::default();
        let mut vehicles = Vehicle::start_both(self.whole, profiles, &mut memories)?;
        let mut config = mediator::Config::default();
        config.choose = self.contender.choose;
        let (mut records, mut memory) = (Vec::new(), Vec::new());
        for (index, Job { mission, survey }) in self.jobs.iter().enumerate() {
            let mut mediator = mission.mediator(&config, survey, &mut memory)?;
            mediator.consult_first(self.first);
            records.push(conduct(mediator, &mut vehicles, &mut Entropy::System)?);
            if !goes_on(index, &records[index]) {
                break;
            }
        }
        Ok(records)
    }

    /// All that `player` said in the `records`, without repeats, and in which mission.
    fn said_by<'r>(&'r self, player: usize, records: &'r [Negotiation]) -> Vec<Saying<'r>> {
        let mut seen = HashSet::new();
        let all = (self.jobs.iter().zip(records))
            .flat_map(|(job, record)| record.transcript.iter().map(|it| (&job.mission, it)));
        all.filter(|(_, it)| it.player.index() == player)
            .filter(|&(_, it)| seen.insert((it.query, &it.offer, &it.answer)))
            .collect()
    }

    /// Whether a vehicle with this `profile` would have `said` the same.
    fn replies_alike(&self, profile: &Profile, said: &[Saying]) -> Result<bool> {
        let mut memory = Vec::new();
        let mut vehicle = Vehicle::start(self.whole, profile, None, &mut memory)?;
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

    /// Whether each mission would have had the same result and plan with this `stand_in`.
    fn ends_alike(&self, stand_in: &Profile, records: &[Negotiation]) -> Result<bool> {
        let is_alike = |index: usize, replay: &Negotiation| replay.ending == records[index].ending;
        let replays = self.run(Some(stand_in), is_alike)?;
        Ok((0..).zip(&replays).all(|(index, it)| is_alike(index, it)))
    }

    /// The figures of one mission.
    fn score(&self, mission: &Mission, record: &Negotiation) -> Result<Score> {
        let (model, mut score) = (&mission.model, Score::default());
        let plan = record.plan(model)?;
        let conceded = plan.map(|plan| !mission.conceded_names(&plan).is_empty());
        let delivers = |plan: Plan| plan.outcome().index() < destination_count(mission);
        let is_partners = |node: Node| model.owner(node) != model.owner(model.start());
        let beaten = plan.map(|plan| self.is_beaten(mission, plan.outcome()));
        score.count(Figure::Equilibrium, conceded == Some(false));
        score.count(Figure::Conceded, conceded == Some(true));
        score.count(Figure::SomePlan, plan.is_some());
        score.count(Figure::Delivered, plan.is_some_and(delivers));
        score.count(Figure::Handover, plan.map(|it| it.path().any(is_partners)));
        score.count(Figure::Beaten, beaten.transpose()?);
        Ok(score)
    }

    /// Whether a true equilibrium is better for both.
    fn is_beaten(&self, mission: &Mission, agreed: Outcome) -> Result<bool> {
        let [mut first, mut second] = [Vec::new(), Vec::new()];
        let rankings = [
            &self.profiles[0].preorder(&mut first)?,
            &self.profiles[1].preorder(&mut second)?,
        ];
        let mut memory = zeroed(solver::equilibria_words(&mission.model))?;
        let equilibria = solver::equilibria(&mission.model, rankings, &mut memory);
        let beats = |other: Outcome| rankings.iter().all(|it| it.is_better(other, agreed));
        Ok(equilibria.map_err(Failure::internal)?.iter().any(beats))
    }
}
