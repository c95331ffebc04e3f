//! Where the users' files meet the core: numbers on one side, names on the other.
//!
//! | to go from | to | use |
//! |---|---|---|
//! | a [`World`] | its model, and the names of nodes | [`Mission`] |
//! | a start, closed landmarks and named outcomes | another mission in that model | [`Terms`] |
//! | the map | lengths for the mediator, and tables for firmware | [`Survey`], [`Gazetteer`] |
//! | a plan's path | legs, and a way to drive them | [`Course`] |
//! | a player file | the core's `Config`, `Preorder` and `Veil` | [`Profile`] |
//! | a profile and a ledger file | a running responder | [`Vehicle`] |
//! | two vehicles | a [`Negotiation`] | [`negotiate`], or [`mediate`] over the link |
//! | a plan | JSON, and back | [`plan_file`] |

mod advice;
mod build;
mod course;
mod gazetteer;
mod negotiation;
mod offers;
pub mod plan_file;
mod profile;
mod query;
mod remote;
mod route;
mod story;
mod survey;
mod terms;
mod vehicle;

pub use build::{build_model, zeroed};
pub use course::{Course, Leg};
pub use gazetteer::{Gazetteer, Landmark};
pub use negotiation::{Ending, Exchange, ExchangeJson, Negotiation, conduct, negotiate};
pub use offers::{OwnedOffer, only_offers};
pub use profile::Profile;
pub use query::{
    Answer, OwnedOutcomes, OwnedRegion, better_behind, first_queries, has_route, parse_queries,
    queries_for, query_kind, query_prefix, reached, reached_from,
};
pub use remote::{Party, mediate};
pub use route::describe_route;
pub use story::{describe_offer, describe_verdict};
pub use survey::Survey;
pub use terms::Terms;
pub use vehicle::{Entropy, Vehicle};

use nashveil_core::{Model, Node, Outcome, OutcomeSet, Plan, Player, Region, State};

use crate::failure::{Failure, Result};
use crate::input::{Place, World};

/// A world together with its model, from one start and with some states closed.
#[derive(Clone, Copy)]
pub struct Mission<'a> {
    pub world: &'a World,
    /// For the mediator, the solvers and plans.
    pub model: Model<'a>,
    /// With the world's own start and nothing closed. Responders and their ledgers keep to this one.
    pub whole: Model<'a>,
    /// Where in a zone the mission starts, if that is known.
    start_place: Option<Place>,
}

/// A node as files and JSON have it: the state, and the automaton's state.
pub type NodeName = [String; 2];

impl<'a> Mission<'a> {
    pub fn player_name(&self, player: Player) -> &'a str {
        &self.world.players[player.index()]
    }

    pub fn outcome_name(&self, outcome: Outcome) -> &'a str {
        &self.world.outcomes[outcome.index()]
    }

    pub fn outcome_names(&self, outcomes: OutcomeSet) -> Vec<&'a str> {
        outcomes.iter().map(|it| self.outcome_name(it)).collect()
    }

    pub fn conceded_names(&self, plan: &Plan) -> Vec<&'a str> {
        let conceded = Player::BOTH.into_iter().filter(|&it| plan.conceded(it));
        conceded.map(|player| self.player_name(player)).collect()
    }

    /// The players who conceded, as in "drone and truck". There is no text if nobody did.
    pub fn conceders(&self, plan: &Plan) -> Option<String> {
        let names = self.conceded_names(plan);
        (!names.is_empty()).then(|| names.join(" and "))
    }

    pub fn node_name(&self, node: Node) -> NodeName {
        let state = self.world.state_name(self.model.state(node).0);
        let memory = &self.world.automaton.states[self.model.automaton_state(node)];
        [state, memory.into()]
    }

    pub fn node_names(&self, nodes: impl Iterator<Item = Node>) -> Vec<NodeName> {
        nodes.map(|node| self.node_name(node)).collect()
    }

    /// A node for a person, as in `ridge@truck (elsewhere)`.
    pub fn describe_node(&self, node: Node) -> String {
        let [state, memory] = self.node_name(node);
        format!("{state} ({memory})")
    }

    pub fn find_node(&self, [state, memory]: &NodeName) -> Result<Node> {
        let found = self.model.find(
            State(self.world.find_state(state)?),
            (self.world.automaton.states).find("automaton state", memory)?,
        );
        let cause = || format!("no play reaches `{state}` with the automaton in `{memory}`");
        found.ok_or_else(|| Failure::input(cause()))
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> + use<> {
        (0..self.model.node_count() as u32).map(Node)
    }

    pub fn nodes_in(&self, region: Region) -> impl Iterator<Item = Node> {
        self.nodes()
            .filter(move |&node| region.contains(self.model.component(node)))
    }
}
