//! A path that the mediator offers, and how a vehicle judges it.

use super::{Plan, PlanError, check_path, end_of, node, punishment};
use crate::envelope::{Word, as_words};
use crate::memory::{Carver, Cells, NONE};
use crate::set::{Set, SetMut};
use crate::{Component, Model, Moves, Node, Outcome, Player, Reply, ShortMemory};
use core::fmt;

/// A path from the start to an outcome, for a veiled vehicle to [judge](crate::Responder::judge).
///
/// The answer to a question has a bit for every component or outcome. The answer to an offer tells only
/// whether the vehicle would keep to this one path, and if not, where it would leave.
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::responder::Config;
/// use nashveil_core::{Node, Offer, Player, Reply, Responder, Statement, Veil};
///
/// let (prefers, mut memory) = ([Statement::better(ridge, town)], [0; 16]);
/// let veil = Veil::new(&model, &Config::new(Player::Second, &prefers), &mut memory, &mut scratch)?;
/// let truck = Responder::for_offers(&model, Player::Second, veil, false)?;
///
/// // The truck would stop at the ridge, and not drive on into town.
/// let to_town = Offer::new(&model, &[0, 1, 2], false, false)?;
/// assert_eq!(truck.judge(&to_town, &mut scratch)?, Reply::Objected(Node(1)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy)]
pub struct Offer<'a> {
    model: &'a Model<'a>,
    path: &'a [Word],
    concedes: bool,
    wants_moves: bool,
}

impl<'a> Offer<'a> {
    /// Checks that `path` has the numbers of nodes that lead from the mission's start to an outcome that
    /// counts.
    pub fn new(
        mission: &'a Model<'a>,
        path: &'a [u32],
        concedes: bool,
        wants_moves: bool,
    ) -> Result<Self, PlanError> {
        Self::open(mission, as_words(path), concedes, wants_moves)
    }

    pub(crate) fn open(
        model: &'a Model<'a>,
        path: &'a [Word],
        concedes: bool,
        wants_moves: bool,
    ) -> Result<Self, PlanError> {
        check_path(model, path)?;
        Ok(Self::unchecked(model, path, concedes, wants_moves))
    }

    /// For a path that the mediator has found itself.
    pub(crate) fn unchecked(
        model: &'a Model<'a>,
        path: &'a [Word],
        concedes: bool,
        wants_moves: bool,
    ) -> Self {
        Offer {
            model,
            path,
            concedes,
            wants_moves,
        }
    }

    /// The mission that it is for.
    pub fn model(&self) -> &'a Model<'a> {
        self.model
    }

    /// How the job would end.
    pub fn outcome(&self) -> Outcome {
        self.model.outcome(end_of(self.path))
    }

    /// The nodes from the start to where the game would be ended.
    pub fn path(&self) -> impl ExactSizeIterator<Item = Node> + use<'a> {
        self.path.iter().map(node)
    }

    /// The same nodes, as little-endian words. They are aligned if they are a mediator's or
    /// [`new`](Self::new)'s.
    pub fn path_bytes(&self) -> &'a [u8] {
        self.path.as_flattened()
    }

    /// Whether the vehicle is asked to concede: to object only for the sake of something surely better.
    pub fn concedes(&self) -> bool {
        self.concedes
    }

    /// Whether nobody else objects, so that a vehicle that accepts names the moves that hold it to the path.
    pub fn wants_moves(&self) -> bool {
        self.wants_moves
    }

    /// The reply of `player`, for whom the outcomes in `better` are better than this one.
    ///
    /// It solves the player's game node by node, one round for each move that the other player needs to end
    /// the game. That takes a pass over the edges for each round, but unlike the mediator's planner it
    /// needs no table of reversed edges, and so fits the scratch that checks a plan.
    pub(crate) fn judge<'s>(
        &self,
        player: Player,
        better: Set<'_, Outcome>,
        scratch: &'s mut [u32],
    ) -> Result<Reply<'s>, ShortMemory> {
        let (model, nodes) = (self.model, self.model.node_count());
        ShortMemory::check(model.outcome_count(), better.len())?;
        let mut scratch = Carver::new(scratch, Plan::check_words(model))?;
        let (link, pairs) = (scratch.take(nodes), scratch.rest());
        let mut spare = Carver::checked_before(&mut *pairs);
        let (rounds, queue) = (spare.take(nodes), spare.rest());
        model.watch.fill(link, NONE);
        model.watch.fill(rounds, NONE);
        let mut losses = Losses {
            model,
            player,
            better,
            rounds,
            link,
        };
        let mut round = 0;
        while let Some(free) = losses.first_free(self.path) {
            if !losses.spread(round) {
                return Ok(Reply::Objected(free));
            }
            round += 1;
        }

        let mut len = 0;
        if self.wants_moves {
            let marked = &mut SetMut::carve(&mut Carver::checked_before(rounds), nodes);
            for (at, to) in punishment::needed(model, player, self.path, link, marked, queue) {
                pairs.put(len, at.0);
                pairs.put(len + 1, to.0);
                len += 2;
            }
        }
        Ok(Reply::Accepted(Moves::from_words(pairs.part(..len))))
    }
}

impl fmt::Debug for Offer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Offer")
            .field("outcome", &self.outcome())
            .field("nodes", &self.path.len())
            .finish_non_exhaustive()
    }
}

/// The nodes from which a player is known to be unable to force anything better.
struct Losses<'w> {
    model: &'w Model<'w>,
    player: Player,
    better: Set<'w, Outcome>,
    /// For each node, the round in which it was found to lose, or `NONE`.
    rounds: &'w mut [u32],
    /// For each of the other player's nodes, its move. That leads to a node of an earlier round, so no play
    /// comes back to a punisher's node, and the punishment is proper.
    link: &'w mut [u32],
}

impl Losses<'_> {
    /// The first of the player's own nodes on a path that is not known to lose.
    fn first_free(&self, path: &[Word]) -> Option<Node> {
        path.iter().map(node).find(|&at| {
            self.model.watch.feed();
            self.model.owner(at) == self.player && !self.loses(at)
        })
    }

    /// Plays one round, and says whether any node lost in it.
    fn spread(&mut self, round: u32) -> bool {
        let (model, mut has_grown) = (self.model, false);
        for at in (0..model.node_count() as u32).map(Node) {
            model.watch.tick(at.index());
            if model.owner(at) == self.player || self.loses(at) {
                continue;
            }
            let next = (model.successors(at)).find(|next| self.rounds.at(next.index()) < round);
            if next.is_some() || !model.pays(model.outcome(at), self.better) {
                self.link.put(at.index(), next.map_or(NONE, |next| next.0));
                self.rounds.put(at.index(), round);
                has_grown = true;
            }
        }
        // An own component's own exits have lower numbers, and so are settled before it.
        for component in model.components() {
            if model.component_owner(component) == self.player && self.is_cornered(component) {
                (model.members(component)).for_each(|at| self.rounds.put(at.index(), round));
                has_grown = true;
            }
        }
        has_grown
    }

    /// Whether an own component that has not lost yet has nothing better, and only ways out that lose.
    fn is_cornered(&self, component: Component) -> bool {
        let model = self.model;
        let is_no_escape = |next| model.component(next) == component || self.loses(next);
        model.members(component).all(|at| {
            !self.loses(at)
                && !model.pays(model.outcome(at), self.better)
                && model.successors(at).all(is_no_escape)
        })
    }

    fn loses(&self, node: Node) -> bool {
        self.rounds.at(node.index()) != NONE
    }
}
