//! Driving a plan leg by leg, with a planner of one's own in between.
//!
//! A holder that wanders inside its component gains nothing that the plan's check has not allowed for,
//! since that check lets a deviator move freely there. So this executor keeps an *anchor*, the last node
//! of the strategy that the play has passed, and steers back to the strategy from wherever the play is.

use super::{Action, MoveError, Plan, is_move};
use crate::memory::{Cells, NONE, Queue};
use crate::{Atlas, Model, Node, Player, State};

/// Where a [`LegExecutor`] stands, as words to store with the plan. They hold nothing private.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Progress(pub [u32; 4]);

/// One vehicle's strategy, for vehicles that report stops and not every move.
///
/// Only two things are a deviation: leaving for another component than the plan's next one, and ending
/// the game in another outcome. A detour, a repeated report or a skipped one is none. Report what both
/// vehicles do, and always the state at which the game is ended. If a move from a state to itself can
/// change the outcome, it looks like a repeated report: use an [`Executor`](super::Executor) there.
///
/// ```
/// use nashveil_core::model::{Automaton, Game, Product};
/// use nashveil_core::plan::{Action, LegExecutor};
/// use nashveil_core::{Atlas, Node, Outcome, Plan, Player, Site, State};
///
/// // A hall is the inside of a zone, and joins a dock, a charger and a ward.
/// let [hall, dock, charger, ward] = [0, 1, 2, 3].map(State);
/// let game = Game::new(dock, &[0; 4], &[0, 0, 0, 1], &[0, 3, 4, 5, 6], &[1, 2, 3, 0, 0, 0]);
/// let automaton = Automaton::new(0, 2, &[0, 1, 0, 1], &[0, 1], 2, 0);
/// let sites = [0, 1, 2, 3].map(|it| Site { landmark: it, start: it, inside: u32::from(it == 0) });
/// # let (mut buffer, mut scratch, mut bytes) = ([0; Product::buffer_bytes(4, 6)], [0; 32], [0; 64]);
/// # let model = Product::build(&game, &automaton, &mut buffer, &mut scratch, None)?.prepare(&mut scratch)?;
/// let plan = Plan::write(&model, &[Node(1), Node(0), Node(3)], [&[], &[]], &mut bytes)?;
///
/// let mut executor = LegExecutor::new(plan, Player::First, Atlas::new(&sites, &[]));
/// executor.observe(charger, &mut scratch)?; // A detour.
/// assert_eq!(executor.action(), Action::Move(ward));
/// executor.observe(ward, &mut scratch)?;
/// executor.observe_end();
/// assert_eq!((executor.action(), executor.deviator()), (Action::Finished(Outcome(1)), None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct LegExecutor<'a> {
    plan: Plan<'a>,
    atlas: Atlas<'a>,
    player: Player,
    node: Node,
    /// The last node of the strategy that the play has passed, which is in the component of `node`. Until
    /// someone deviates it is given as an index into the path, and from then on as a node.
    anchor: u32,
    /// The holder's next stop; none if it is to end the game.
    heading: Option<Node>,
    deviator: Option<Player>,
    finished: bool,
}

impl<'a> LegExecutor<'a> {
    /// Starts at the beginning of the plan.
    pub fn new(plan: Plan<'a>, player: Player, atlas: Atlas<'a>) -> Self {
        let mut executor = LegExecutor {
            plan,
            atlas,
            player,
            node: plan.model.start(),
            anchor: 0,
            heading: None,
            deviator: None,
            finished: false,
        };
        executor.heading = executor.first_stop(&mut executor.ahead().map(|(_, node)| node));
        executor
    }

    /// Goes on from stored [`progress`](Self::progress), unless that cannot be of this plan.
    pub fn resume(
        plan: Plan<'a>,
        player: Player,
        atlas: Atlas<'a>,
        progress: Progress,
    ) -> Option<Self> {
        let Progress([node, anchor, heading, flags]) = progress;
        let deviator = match flags >> 1 {
            0 => None,
            number => Some(Player::from_index(number as usize - 1)?),
        };
        let executor = LegExecutor {
            plan,
            atlas,
            player,
            node: Node(node),
            anchor,
            heading: (heading != NONE).then_some(Node(heading)),
            deviator,
            finished: flags & 1 != 0,
        };
        let (model, anchor) = (plan.model, executor.anchor_node()?);
        let exists = |node: Node| node.index() < model.node_count();
        let fits = exists(executor.node)
            && exists(anchor)
            && executor.heading.is_none_or(exists)
            && model.component(anchor) == model.component(executor.node);
        fits.then_some(executor)
    }

    /// What to store, so that a reboot loses nothing.
    pub fn progress(&self) -> Progress {
        let deviator = self.deviator.map_or(0, |player| player.index() as u32 + 1);
        let heading = self.heading.map_or(NONE, |node| node.0);
        let flags = deviator << 1 | u32::from(self.finished);
        Progress([self.node.0, self.anchor, heading, flags])
    }

    /// What this vehicle should do now. A move is to its next stop, or a handover if that state is the
    /// other vehicle's. A vehicle that has itself deviated is told to end the game.
    pub fn action(&self) -> Action {
        let model = self.plan.model;
        match self.heading {
            _ if self.finished => Action::Finished(model.outcome(self.node)),
            _ if model.owner(self.node) != self.player => Action::Wait,
            Some(stop) => Action::Move(model.state(stop)),
            None => Action::End,
        }
    }

    /// Takes note that the play has come to `state`. `scratch` takes [`Plan::check_words`].
    ///
    /// The first of these readings that fits is taken: it is the stop that was due; it is the last report
    /// again; it is one move away; it is a later stop, and the reports between were skipped; the holder
    /// went there by the fewest moves. So to show that a holder left out a stop, report each move it made.
    pub fn observe(&mut self, state: State, scratch: &mut [u32]) -> Result<(), MoveError> {
        self.take_report(state, true, scratch)
    }

    /// As [`observe`](Self::observe). Unless it `may_skip_turns`, every handover has been reported.
    pub(crate) fn take_report(
        &mut self,
        state: State,
        may_skip_turns: bool,
        scratch: &mut [u32],
    ) -> Result<(), MoveError> {
        let (model, holder) = (self.plan.model, self.plan.model.owner(self.node));
        if self.finished {
            return Err(MoveError::Finished);
        }
        if scratch.len() < Plan::check_words(model) {
            return Err(MoveError::Scratch);
        }
        let due = self.heading.filter(|&stop| model.state(stop) == state);
        let moved = match due {
            Some(stop) => {
                Some(stop).filter(|&stop| model.component(stop) == model.component(self.node))
            }
            None if state == model.state(self.node) => return Ok(()),
            None => model.follow(self.node, state),
        };
        let is_reported = |node: Node| due.map_or(model.state(node) == state, |stop| stop == node);
        let is_holders = |node: Node| model.owner(node) == holder;
        let later = self.ahead().find(|&(_, node)| is_reported(node));
        let is_in_turn = (self.ahead().take_while(|&(_, node)| is_holders(node)))
            .any(|stop| Some(stop) == later);
        let skipped = later.filter(|_| is_in_turn || may_skip_turns);
        // If the report is a stop of the holder's next turn, a detour in this turn is likelier than two
        // handovers that nobody reported.
        let is_surely_skipped = skipped.is_some_and(|(_, node)| is_in_turn || !is_holders(node));
        if let Some(next) = moved {
            self.enter(next);
        } else if !is_surely_skipped
            && let Some(way) = find_way(model, self.node, &is_holders, &is_reported, scratch)
        {
            way.for_each(|next| self.enter(next));
        } else {
            (self.anchor, self.node) = skipped.ok_or(MoveError::NoSuchMove)?;
        }
        self.heading = self.steer(scratch);
        Ok(())
    }

    /// Takes note that the holder ended the game, at the state last reported.
    pub fn observe_end(&mut self) {
        let model = self.plan.model;
        if self.deviator.is_none() && model.outcome(self.node) != self.plan.outcome() {
            (self.deviator, self.anchor) = (Some(model.owner(self.node)), self.node.0);
        }
        self.finished = true;
    }

    /// Where the play is.
    pub fn node(&self) -> Node {
        self.node
    }

    /// Who left the plan first, if anyone has.
    pub fn deviator(&self) -> Option<Player> {
        self.deviator
    }

    /// Takes the progress of the other vehicle, if its own moves can have led there from here.
    pub(crate) fn catch_up(&mut self, progress: Progress) -> Option<()> {
        let later = Self::resume(self.plan, self.player, self.atlas, progress)?;
        let (model, holder) = (self.plan.model, self.player.other());
        let in_turn = (self.ahead()).take_while(|&(_, node)| model.owner(node) == holder);
        let mut anchors = in_turn.map(|(anchor, _)| anchor).chain([self.anchor]);
        let follows = match (self.deviator, later.deviator) {
            (None, None) => anchors.any(|anchor| anchor == later.anchor),
            (known, told) => told == known.or(Some(holder)),
        };
        (follows && !later.finished && model.owner(later.node) == holder).then(|| *self = later)
    }

    /// Whether the strategy has another turn for this vehicle.
    pub(crate) fn has_turn(&self) -> bool {
        (self.ahead()).any(|(_, node)| self.plan.model.owner(node) == self.player)
    }

    /// The inside of the zone through which the holder comes to its next stop, if it passes one.
    pub(crate) fn via(&self) -> Option<State> {
        let (model, stop) = (self.plan.model, self.heading?);
        let leads = |from: Node, to: Node| from == to || is_move(model, from, to);
        let planned = self.ahead().next().map(|(_, node)| node);
        let around = (model.successors(self.node))
            .filter(|&node| model.component(node) == model.component(self.node));
        let inside = (planned.into_iter().chain([self.node]).chain(around)).find(|&node| {
            self.atlas.is_inside(model.state(node)) && leads(self.node, node) && leads(node, stop)
        });
        inside.map(|node| model.state(node))
    }

    fn anchor_node(&self) -> Option<Node> {
        match self.deviator {
            None => self.plan.path_node(self.anchor as usize),
            Some(_) => Some(Node(self.anchor)),
        }
    }

    /// The nodes that the strategy visits after the anchor, each with the value that makes it the anchor:
    /// the rest of the path, or the punishment up to the deviator's next turn.
    fn ahead(&self) -> impl Iterator<Item = (u32, Node)> + use<'a> {
        let (plan, deviator, mut anchor) = (self.plan, self.deviator, self.anchor);
        // The bound is for a punishment that goes round in a circle, which no vehicle accepts.
        (0..plan.model.node_count() + plan.path().len()).map_while(move |count| {
            plan.model.watch.tick(count);
            let node = match deviator {
                None => plan.path_node(anchor as usize + 1)?,
                Some(deviator) if deviator == plan.model.owner(Node(anchor)) => return None,
                Some(_) => plan.punishing_move(Node(anchor))?,
            };
            anchor = deviator.map_or(anchor + 1, |_| node.0);
            Some((anchor, node))
        })
    }

    /// Takes a move to `next`, or any way there within the component.
    fn enter(&mut self, next: Node) {
        let model = self.plan.model;
        let (here, there) = (model.component(self.node), model.component(next));
        let holder = model.owner(core::mem::replace(&mut self.node, next));
        let mut planned = (self.ahead())
            .skip_while(|&(_, node)| here != there && model.component(node) == here)
            .take_while(|&(_, node)| model.component(node) == there);
        let entry = planned.next();
        let reached = (entry.into_iter().chain(planned)).find(|&(_, node)| node == next);
        match reached.or(entry.filter(|_| here != there)) {
            Some((anchor, _)) => self.anchor = anchor,
            None if here == there && self.deviator != Some(holder) => {}
            None => (self.deviator, self.anchor) = (self.deviator.or(Some(holder)), next.0),
        }
    }

    /// The holder's next stop: on the strategy, or on the way back to it.
    fn steer(&self, scratch: &mut [u32]) -> Option<Node> {
        let model = self.plan.model;
        let (anchor, here) = (self.anchor_node()?, model.component(self.node));
        if self.deviator == Some(model.owner(self.node)) {
            return None;
        }
        let mut ahead = self.ahead().map(|(_, node)| node);
        if self.node == anchor {
            return self.first_stop(&mut ahead);
        }
        // It rejoins at the next stop, or where the strategy leaves the component before that.
        let is_here = |node: Node| model.component(node) == here;
        let (mut goal, mut beyond) = (anchor, None);
        for next in ahead.by_ref() {
            if !is_here(next) {
                beyond = Some(next);
                break;
            }
            goal = next;
            if !self.atlas.is_inside(model.state(goal)) {
                break;
            }
        }
        let back = find_way(model, self.node, &is_here, &|node| node == goal, scratch)?;
        self.first_stop(&mut back.chain(beyond).chain(ahead))
    }

    /// The first of these nodes that is not merely passed through. At a handover both nodes are stops.
    fn first_stop(&self, nodes: &mut dyn Iterator<Item = Node>) -> Option<Node> {
        let (model, mut stop) = (self.plan.model, None);
        for node in nodes {
            if model.owner(node) != model.owner(self.node) {
                return stop.or(Some(node));
            }
            stop = Some(node);
            if !self.atlas.is_inside(model.state(node)) {
                break;
            }
        }
        stop
    }
}

/// The nodes after `from` on a way to the nearest goal, which moves on only from nodes that it may pass.
/// `scratch` has two words for each node.
fn find_way<'s>(
    model: &Model<'_>,
    from: Node,
    may_pass: &dyn Fn(Node) -> bool,
    is_goal: &dyn Fn(Node) -> bool,
    scratch: &'s mut [u32],
) -> Option<impl Iterator<Item = Node> + use<'s>> {
    let (before, cells) = scratch.split_at_mut_checked(model.node_count())?;
    model.watch.fill(before, NONE);
    before.put(from.index(), from.0);
    let (mut queue, mut node) = (Queue::new(cells), from);
    while !is_goal(node) {
        for next in model.successors(node).take_while(|_| may_pass(node)) {
            if before.at(next.index()) == NONE {
                before.put(next.index(), node.0);
                queue.push(next.0);
            }
        }
        node = Node(queue.pop()?);
        model.watch.tick(queue.served());
    }
    let mut len = 0;
    while node != from {
        model.watch.tick(len);
        cells.put(len, node.0);
        (node, len) = (Node(before.at(node.index())), len + 1);
    }
    Some(cells.get(..len)?.iter().rev().map(|&node| Node(node)))
}
