//! Whether a plan is an equilibrium, by following every deviation.

use super::Plan;
use crate::memory::{Carver, Cells, NONE, Queue, ShortMemory};
use crate::set::Set;
use crate::{Model, Node, Outcome, OutcomeSet, Player};

/// Why a legal plan is not an equilibrium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw<'s> {
    /// This player's punishment is not proper: the other can make it move for ever.
    Improper(Player),
    /// The player gains by leaving the plan.
    Pays(Deviation<'s>),
}

/// A play in which one player leaves the plan, and the other punishes as the plan says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Deviation<'s> {
    leaves_at: usize,
    nodes: &'s [u32],
    outcome: Outcome,
}

impl<'s> Deviation<'s> {
    /// The index of the path's node at which the player does something else.
    pub fn leaves_at(&self) -> usize {
        self.leaves_at
    }

    /// The nodes visited after that one, up to where the game is ended. There are none if the player
    /// just ends it early.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> + use<'s> {
        self.nodes.iter().map(|&node| Node(node))
    }

    /// How that play ends.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }
}

impl Plan<'_> {
    /// The scratch words that checking a plan takes: three for each node.
    pub fn check_words(model: &Model<'_>) -> usize {
        model.node_count().saturating_mul(3)
    }

    /// Looks for a punishment that is not proper, or a way for `player` to reach a `good` outcome.
    ///
    /// With the true [`better_than`](crate::Preorder::better_than) of the plan's outcome, the answer
    /// is for the vehicle's own user only: made-up plans could read the preference out of it. What a
    /// vehicle tells others comes from [`Responder::accepts`](crate::Responder::accepts).
    ///
    /// It fails if `scratch` is too short, or if `good` has the [wrong size](OutcomeSet).
    pub fn flaw<'s>(
        &self,
        player: Player,
        good: OutcomeSet<'_>,
        scratch: &'s mut [u32],
    ) -> Result<Option<Flaw<'s>>, ShortMemory> {
        let mut deviations = Deviations::new(self, scratch)?;
        let good = good.for_lookup(self.model.outcome_count())?;
        let finding = deviations.first_finding(player, good);
        Ok(finding.map(|finding| match finding {
            Finding::Improper(punisher) => Flaw::Improper(punisher),
            Finding::Pays(end, link) => Flaw::Pays(deviations.retrace(end, link)),
        }))
    }

    /// As [`flaw`](Self::flaw), without the code that explains.
    pub(crate) fn is_sound(
        &self,
        player: Player,
        good: Set<'_, Outcome>,
        scratch: &mut [u32],
    ) -> Result<bool, ShortMemory> {
        ShortMemory::check(self.model.outcome_count(), good.len())?;
        let mut deviations = Deviations::new(self, scratch)?;
        Ok(deviations.first_finding(player, good).is_none())
    }
}

/// A [`Flaw`], before the play that shows it is retraced.
enum Finding {
    Improper(Player),
    /// Ending the game at this node pays. The word leads back from there, as those in `came_from` do.
    Pays(Node, u32),
}

/// In `came_from`: the rest of the word is an index into the path, and not a node.
const FROM_PATH: u32 = 1 << 31;

/// The plays after one player's deviations: it moves freely, and the other as its punishment says.
struct Deviations<'p, 's> {
    plan: &'p Plan<'p>,
    came_from: &'s mut [u32],
    queue: &'s mut [u32],
    edges_in: &'s mut [u32],
}

impl<'p, 's> Deviations<'p, 's> {
    fn new(plan: &'p Plan<'p>, scratch: &'s mut [u32]) -> Result<Self, ShortMemory> {
        let mut scratch = Carver::new(scratch, Plan::check_words(plan.model))?;
        let nodes = plan.model.node_count();
        Ok(Deviations {
            plan,
            came_from: scratch.take(nodes),
            queue: scratch.take(nodes),
            edges_in: scratch.take(nodes),
        })
    }

    fn first_finding(&mut self, player: Player, good: Set<'_, Outcome>) -> Option<Finding> {
        for &deviator in &[player.other(), player] {
            // Whether the other gains is not this check's concern, but its deviations show an improper punishment.
            let good = (deviator == player).then_some(good);
            if let Some(finding) = self.explore(deviator, good) {
                return Some(finding);
            }
            if self.has_cycle(deviator) {
                return Some(Finding::Improper(deviator.other()));
            }
        }
        None
    }

    /// Marks the nodes that deviations reach and counts the edges into each group, unless it meets a
    /// good ending first.
    fn explore(&mut self, deviator: Player, good: Option<Set<'_, Outcome>>) -> Option<Finding> {
        let (plan, model) = (self.plan, self.plan.model);
        let pays = |node: Node| good.is_some_and(|good| model.pays(model.outcome(node), good));
        model.watch.fill(self.came_from, NONE);
        model.watch.fill(self.edges_in, 0);
        let mut queue = Queue::new(self.queue);
        let mut enter = |queue: &mut Queue<'_>, node: Node, from: u32| {
            if self.came_from.at(node.index()) == NONE {
                self.came_from.put(node.index(), from);
                queue.push(node.0);
            }
        };
        for (index, node) in plan.path().enumerate() {
            model.watch.tick(index);
            if model.owner(node) != deviator {
                continue;
            }
            let agreed = plan.path_node(index + 1);
            if agreed.is_some() && pays(node) {
                return Some(Finding::Pays(node, FROM_PATH | index as u32));
            }
            for next in model.successors(node).filter(|&next| Some(next) != agreed) {
                enter(&mut queue, next, FROM_PATH | index as u32);
            }
        }
        while let Some(node) = queue.pop().map(Node) {
            model.watch.tick(queue.served());
            let can_end = for_each_move(plan, deviator, node, &mut |next, group| {
                enter(&mut queue, next, node.0);
                if let Some(group) = group {
                    self.edges_in.put(group, self.edges_in.at(group) + 1);
                }
            });
            if can_end && pays(node) {
                return Some(Finding::Pays(node, node.0));
            }
        }
        None
    }

    /// Whether a cycle among the marked nodes passes a node of the punisher (Kahn's algorithm on
    /// groups). A cycle among the deviator's nodes alone is its own affair, and lies within a group.
    fn has_cycle(&mut self, deviator: Player) -> bool {
        let (plan, model) = (self.plan, self.plan.model);
        let mut queue = Queue::new(self.queue);
        let mut groups = 0;
        for node in 0..model.node_count() {
            model.watch.tick(node);
            if self.came_from.at(node) != NONE
                && group_of(model, deviator, Node(node as u32)) == node
            {
                groups += 1;
                if self.edges_in.at(node) == 0 {
                    queue.push(node as u32);
                }
            }
        }
        while let Some(leader) = queue.pop().map(Node) {
            model.watch.tick(queue.served());
            // A punisher's node is a group of one.
            let whole_component = model.owner(leader) == deviator;
            let others = model.members(model.component(leader)).skip(1);
            let mut members = others.take_while(|_| whole_component);
            let mut member = Some(leader);
            while let Some(node) = member {
                for_each_move(plan, deviator, node, &mut |_, group| {
                    if let Some(group) = group {
                        let left = self.edges_in.at(group) - 1;
                        self.edges_in.put(group, left);
                        if left == 0 {
                            queue.push(group as u32);
                        }
                    }
                });
                member = members.next();
            }
        }
        queue.served() < groups
    }

    fn retrace(self, end: Node, mut link: u32) -> Deviation<'s> {
        let mut first = self.queue.len();
        while link & FROM_PATH == 0 {
            first -= 1;
            self.plan.model.watch.tick(first);
            self.queue.put(first, link);
            link = self.came_from.at(link as usize);
        }
        Deviation {
            leaves_at: (link & !FROM_PATH) as usize,
            nodes: self.queue.part(first..),
            outcome: self.plan.model.outcome(end),
        }
    }
}

/// The node that stands for `node`'s group: itself, or the first member of a deviator's component.
fn group_of(model: &Model<'_>, deviator: Player, node: Node) -> usize {
    if model.owner(node) != deviator {
        return node.index();
    }
    let first = model.members(model.component(node)).next();
    first.unwrap_or(node).index()
}

/// Visits each move that can be made at `node`, with the group that it enters, unless it stays in a
/// component of the deviator. Says whether the game can end at `node`.
fn for_each_move(
    plan: &Plan<'_>,
    deviator: Player,
    node: Node,
    visit: &mut dyn FnMut(Node, Option<usize>),
) -> bool {
    let model = plan.model;
    if model.owner(node) == deviator {
        for next in model.successors(node) {
            let leaves = model.component(next) != model.component(node);
            visit(next, leaves.then(|| group_of(model, deviator, next)));
        }
        return true;
    }
    let Some(next) = plan.punishing_move(node) else {
        return true;
    };
    visit(next, Some(group_of(model, deviator, next)));
    false
}
