//! Queries as users type them, and replies that outlive the responder's buffer.

use nashveil_core::{
    Ask, Model, Moves, Node, Outcome, OutcomeSet, Player, Query, Region, Reply, Veil, solver,
};

use super::offers::offer_of;
use super::{Profile, zeroed};
use crate::failure::{Failure, Result};
use crate::input::World;

type QueryAbout = fn(Outcome) -> Query;

/// What stands before the outcome in `--queries`. A bare outcome asks for its region.
const PREFIXES: [(&str, QueryAbout); 4] = [
    ("punish:", Query::punishment),
    ("sure:", Query::sure),
    ("concede:", Query::concede),
    ("offer:", offer_of),
];

/// The name of a kind of query, in JSON and in logs.
pub fn query_kind(query: Query) -> &'static str {
    match query.ask {
        Ask::Punishment => "punishment",
        Ask::Sure => "sure",
        Ask::Concede => "concede",
        Ask::Offer => "offer",
        _ => "region",
    }
}

pub fn query_prefix(query: Query) -> &'static str {
    let mut kinds = PREFIXES.into_iter();
    let found = kinds.find(|(_, query_about)| query_about(query.outcome) == query);
    found.map_or("", |(prefix, _)| prefix)
}

/// A [`Region`] with its own memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OwnedRegion(Vec<u32>);

impl OwnedRegion {
    pub fn view(&self) -> Region<'_> {
        Region::from_words(&self.0)
    }

    /// Where `player` cannot force a `good` outcome.
    pub fn solve(model: &Model, player: Player, good: OutcomeSet) -> Result<Self> {
        let mut memory = zeroed(solver::losing_region_words(model))?;
        let region = solver::losing_region(model, player, good, &mut memory);
        Ok(region.map_err(Failure::internal)?.into())
    }
}

/// Whether a play can end in `outcome` without leaving any of the `regions`.
pub fn has_route<'r>(
    model: &Model,
    regions: impl Iterator<Item = &'r OwnedRegion> + Clone,
    outcome: Outcome,
) -> bool {
    let is_inside = |node| (regions.clone()).all(|it| it.view().contains(model.component(node)));
    reached(model, is_inside).any(|node| model.outcome(node) == outcome)
}

/// The outcomes that may be better than `outcome`, or that `surely` are.
pub fn better_behind(veil: Veil, outcome: Outcome, surely: bool) -> Result<OutcomeSet> {
    let better = match surely {
        true => veil.surely_better(outcome),
        false => veil.may_be_better(outcome),
    };
    better.ok_or_else(|| Failure::internal("the veil lacks an outcome"))
}

/// The nodes that plays reach by way of `allowed` ones alone.
pub fn reached(model: &Model, allowed: impl Fn(Node) -> bool) -> impl Iterator<Item = Node> {
    let start = Some(model.start()).filter(|&node| allowed(node));
    reached_from(model, start, move |_, to| allowed(to))
}

/// The `starts`, and the nodes that `allowed` moves lead to from there.
pub fn reached_from(
    model: &Model,
    starts: impl IntoIterator<Item = Node>,
    allowed: impl Fn(Node, Node) -> bool,
) -> impl Iterator<Item = Node> {
    let mut is_seen = vec![false; model.node_count()];
    let mut is_new = move |node: &Node| !std::mem::replace(&mut is_seen[node.index()], true);
    let mut pending: Vec<Node> = starts.into_iter().filter(&mut is_new).collect();
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        let moves = model.successors(node).filter(|&to| allowed(node, to));
        pending.extend(moves.filter(&mut is_new));
        Some(node)
    })
}

impl From<Region<'_>> for OwnedRegion {
    fn from(region: Region) -> Self {
        Self(region.words().to_vec())
    }
}

/// An [`OutcomeSet`] with its own memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OwnedOutcomes(Vec<u32>);

impl OwnedOutcomes {
    pub fn view(&self) -> OutcomeSet<'_> {
        OutcomeSet::from_words(&self.0)
    }
}

impl From<OutcomeSet<'_>> for OwnedOutcomes {
    fn from(set: OutcomeSet) -> Self {
        Self(set.words().to_vec())
    }
}

/// A [`Reply`] with its own memory.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    Losing(OwnedRegion),
    /// A losing region by "may be better".
    Veiled(OwnedRegion),
    Better(OwnedOutcomes),
    Stop,
    /// With the words of its [`Moves`].
    Accepted(Vec<u32>),
    Objected(Node),
}

impl Answer {
    pub fn view(&self) -> Reply<'_> {
        match self {
            Self::Losing(region) => Reply::Losing(region.view()),
            Self::Veiled(region) => Reply::Veiled(region.view()),
            Self::Better(outcomes) => Reply::Better(outcomes.view()),
            Self::Stop => Reply::Stop,
            Self::Accepted(moves) => Reply::Accepted(Moves::from_words(moves)),
            Self::Objected(node) => Reply::Objected(*node),
        }
    }

    pub fn region(&self) -> Option<Region<'_>> {
        match self {
            Self::Losing(region) | Self::Veiled(region) => Some(region.view()),
            _ => None,
        }
    }

    pub fn objection(&self) -> Option<Node> {
        match *self {
            Self::Objected(node) => Some(node),
            _ => None,
        }
    }

    /// The word for it in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Stop => "stop",
            Self::Accepted(_) => "accepted",
            Self::Objected(_) => "objected",
            _ => "answered",
        }
    }
}

impl From<Reply<'_>> for Answer {
    fn from(reply: Reply) -> Self {
        match reply {
            Reply::Losing(region) => Self::Losing(region.into()),
            Reply::Veiled(region) => Self::Veiled(region.into()),
            Reply::Better(outcomes) => Self::Better(outcomes.into()),
            Reply::Accepted(moves) => Self::Accepted(moves.words().to_vec()),
            Reply::Objected(node) => Self::Objected(node),
            _ => Self::Stop,
        }
    }
}

/// What a mediator would first put to a vehicle about each outcome of `order`.
pub fn first_queries(order: &[Outcome], profile: &Profile) -> Vec<Query> {
    let query = match profile.answers_offers() {
        true => offer_of,
        false => Query::region,
    };
    order.iter().copied().map(query).collect()
}

/// Reads a list `O,punish:O,..` of what `profile` answers.
pub fn queries_for(world: &World, profile: &Profile, list: &str) -> Result<Vec<Query>> {
    let queries = parse_queries(world, list).map_err(|error| error.in_file("--queries"))?;
    let player = &world.players[profile.file.player];
    let is_offer = |query: &Query| query.ask == Ask::Offer;
    let refuse = |cause: &str, hint: &str| {
        let error = Failure::input(format!("`{player}` {cause}"));
        Err(error.with_hint(hint).in_file("--queries"))
    };
    if profile.answers_offers() && !queries.iter().all(is_offer) {
        let hint = "write offer:OUTCOME for each outcome";
        refuse("answers only offers, and refuses every question", hint)
    } else if !profile.is_veiled() && queries.iter().any(is_offer) {
        let hint = "leave out `offer:`, or set privacy = \"veil\"";
        refuse("is not veiled, and so answers no offer", hint)
    } else {
        Ok(queries)
    }
}

/// Reads a list `O,punish:O,..`, in which the names of outcomes may hold commas.
pub fn parse_queries(world: &World, list: &str) -> Result<Vec<Query>> {
    if list.trim().is_empty() {
        return Ok(Vec::new());
    }
    let prefixed = |piece| {
        let split = |(prefix, query)| Some((query, str::trim_start(piece).strip_prefix(prefix)?));
        let found = PREFIXES.into_iter().find_map(split);
        found.filter(|_| world.find_outcome(piece).is_err())
    };
    // Each run is a list of outcomes, of which only the first can have a prefix.
    let pieces: Vec<&str> = list.split(',').collect();
    let mut queries = Vec::new();
    for run in pieces.chunk_by(|_, &next| prefixed(next).is_none()) {
        let (first, name) = prefixed(run[0]).unwrap_or((Query::region, run[0]));
        let names = [&[name], &run[1..]].concat();
        let outcomes = world.split_outcomes(&names.join(","))?;
        let Some((&head, rest)) = outcomes.split_first() else {
            return Err(Failure::input("a query names no outcome")
                .with_hint("a query is OUTCOME, punish:OUTCOME, sure:OUTCOME, concede:OUTCOME or offer:OUTCOME"));
        };
        queries.push(first(Outcome(head)));
        queries.extend(rest.iter().map(|&it| Query::region(Outcome(it))));
    }
    Ok(queries)
}
