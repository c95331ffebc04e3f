//! The untuned fleet: two vehicles with random rankings and secrets, mission after mission.

mod incentives;
mod owner;
mod score;
mod town;

use nashveil_core::{Node, Outcome, Plan, Player, State, mediator, solver};
use rand::Rng;
use serde::Serialize;

use super::for_each_sample;
use super::prior::sample_rng;
use super::rehearsal::{Job, Rehearsal};
use crate::failure::{Failure, Result};
use crate::input::{Answers, Choose, Limits, Policy, Settings};
use crate::mission::{Mission, Negotiation, Profile, Terms, reached, zeroed};
use owner::Owner;
pub use owner::UNTOLD;
pub use score::{Figure, Score};
use town::random_town;

pub const TOWN_DESTINATIONS: [usize; 3] = [4, 8, 16];
pub const TOWN_MISSIONS: usize = 20;

/// One way to run the fleet. Both vehicles keep to it.
#[derive(Clone, Copy, Serialize)]
pub struct Contender {
    pub privacy: Policy,
    answers: Answers,
    /// It matters only for offers.
    pub mediator: Option<Seat>,
    pub choose: Choose,
    pub concede: bool,
}

/// Where the mediator runs.
#[derive(Clone, Copy, PartialEq, Serialize)]
pub enum Seat {
    /// On the partner of the vehicle that is observed. It then offers only what that partner accepts.
    #[serde(rename = "partner")]
    Partner,
    #[serde(rename = "third party")]
    ThirdParty,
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
    Contender::by_offers(Seat::Partner, true),
    Contender::by_offers(Seat::Partner, false),
    Contender::by_offers(Seat::ThirdParty, true),
];

impl Contender {
    const fn new(privacy: Policy, choose: Choose, concede: bool) -> Self {
        Self {
            privacy,
            answers: Answers::Questions,
            mediator: None,
            choose,
            concede,
        }
    }

    const fn by_offers(mediator: Seat, concede: bool) -> Self {
        Self {
            answers: Answers::Offers,
            mediator: Some(mediator),
            ..Self::new(Policy::Veil, Choose::First, concede)
        }
    }

    /// The vehicles of these `owners` on their `jobs`.
    fn fleet<'a>(self, whole: &'a Mission, jobs: &'a [Job], owners: &[Owner; 2]) -> Rehearsal<'a> {
        let settings = Settings {
            privacy: self.privacy,
            answers: self.answers,
            concede: self.concede,
            ..Settings::default()
        };
        let mut config = mediator::Config::default();
        config.choose = self.choose.into();
        Rehearsal {
            whole,
            jobs,
            config,
            first: Player::First,
            profiles: owners.each_ref().map(|it| it.profile(whole, settings)),
        }
    }
}

/// What one contender made of its missions.
#[derive(Serialize)]
pub struct Scores {
    #[serde(flatten)]
    pub contender: Contender,
    #[serde(flatten)]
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
            Job::new(whole.with(&Terms::starting_at(start), memory)?)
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
    let needs = |job: &Job| needs_partner(&job.mission, &owners);
    let partner_is_needed: Vec<bool> = jobs.iter().map(needs).collect();
    let scores = |&contender: &Contender| {
        let (mut all, mut partner_matters) = (Score::default(), Score::default());
        let mut fleet = contender.fleet(whole, jobs, &owners);
        let mut records = fleet.play(None)?;
        for ((job, record), &is_needed) in jobs.iter().zip(&records).zip(&partner_is_needed) {
            let score = score_mission(&job.mission, record, &fleet.profiles)?;
            all.merge(&score);
            partner_matters.count(Figure::Missions, is_needed);
            if is_needed {
                partner_matters.merge(&score);
            }
        }
        if contender.concede {
            incentives::score(&fleet, &owners, &records, &mut all)?;
        }
        owners[1].observe(&fleet, &records, &mut all)?;
        if contender.mediator == Some(Seat::Partner) {
            fleet.first = Player::Second;
            records = fleet.play(None)?;
        }
        owners[0].observe(&fleet, &records, &mut all)?;
        Ok(Scores {
            contender,
            all,
            partner_matters,
        })
    };
    contenders.iter().map(scores).collect()
}

fn needs_partner(Mission { model, .. }: &Mission, owners: &[Owner; 2]) -> bool {
    let holder = model.owner(model.start());
    let order = &owners[holder.index()].order;
    let rank = |node: Node| order.iter().position(|&it| it == model.outcome(node).0);
    let alone = reached(model, |node| model.owner(node) == holder);
    reached(model, |_| true).map(rank).min() < alone.map(rank).min()
}

fn score_mission(mission: &Mission, record: &Negotiation, profiles: &[Profile]) -> Result<Score> {
    let (model, mut score) = (&mission.model, Score::default());
    let plan = record.plan(model)?;
    let conceded = plan.map(|plan| !mission.conceded_names(&plan).is_empty());
    let delivers = |plan: Plan| plan.outcome().index() < destination_count(mission);
    let is_partners = |node: Node| model.owner(node) != model.owner(model.start());
    let beaten = plan.map(|plan| is_beaten(mission, plan.outcome(), profiles));
    score.count(Figure::Equilibrium, conceded == Some(false));
    score.count(Figure::Conceded, conceded == Some(true));
    score.count(Figure::SomePlan, plan.is_some());
    score.count(Figure::Delivered, plan.is_some_and(delivers));
    score.count(Figure::Handover, plan.map(|it| it.path().any(is_partners)));
    score.count(Figure::Beaten, beaten.transpose()?);
    Ok(score)
}

/// Whether a true equilibrium is better for both.
fn is_beaten(mission: &Mission, agreed: Outcome, profiles: &[Profile]) -> Result<bool> {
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
