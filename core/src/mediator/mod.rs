//! The mediator: it asks about one outcome after another until one has an equilibrium.
//!
//! An equilibrium ends in `q` just when a path from the start to `q` stays in both players' losing
//! regions for `q`. Every answer spends privacy, so by default the mediator skips outcomes that no play
//! reaches, spares the second player when the first one's region leaves no path, and derives the
//! punishments from the regions where it can.
//!
//! If no outcome is left, it goes round again for each player that may concede, and then for both. With
//! a plan in hand, [`Choose::Best`] goes on among the outcomes that both find surely better.

mod agenda;
mod evidence;
mod paused;
mod planner;
mod route;
mod types;

pub(crate) use paused::Paused;
pub use types::{Choose, Config, Purpose, ReplyError, SetupError, Step};

use crate::envelope::{as_words, as_words_mut};
use crate::memory::{Carver, total};
use crate::{Ask, Atlas, Model, Plan, Player, Query, Reply, Stance};
use agenda::Agenda;
use evidence::{Evidence, Impossible, Within};

/// What the mediator wants to know of a player, about the outcome under discussion.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Region,
    Punishment,
    /// What it would surely rather have than the plan in hand.
    Better,
}

#[derive(Clone, Copy)]
enum Phase {
    Asking(Player, Want),
    /// Nothing is left to ask.
    Done,
    Stopped(Player),
}

/// The paper's Algorithm 1 as a state machine with no I/O. It learns only what the replies say.
///
/// The [crate's front page](crate) shows a whole negotiation.
///
/// ```
#[doc = include_str!("../parcel.txt")]
/// use nashveil_core::mediator::{Config, Step};
/// use nashveil_core::{Mediator, Player, Query, Reply};
///
/// let (order, mut config, mut memory) = ([town], Config::default(), [0; 64]);
/// config.order = &order;
/// let mut mediator = Mediator::new(&model, &config, &mut memory)?;
/// assert!(matches!(mediator.step(), Step::Ask(Player::First, query) if query == Query::region(town)));
/// mediator.receive(Player::First, Reply::Stop)?;
/// assert!(matches!(mediator.step(), Step::Stopped(Player::First)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Mediator<'a> {
    plain: bool,
    choose: Choose,
    atlas: Atlas<'a>,
    stances: [Option<Stance>; 2],
    phase: Phase,
    agenda: Agenda<'a>,
    /// Who concedes on this pass over the agenda.
    conceding: [bool; 2],
    evidence: Evidence<'a>,
    plan: &'a mut [u32],
    has_plan: bool,
}

impl<'a> Mediator<'a> {
    /// The words that a mediator needs: about six for each node and one for each edge.
    pub fn memory_words(model: &Model<'_>) -> usize {
        total(&[
            model.outcome_count(),
            Plan::max_bytes(model) / 4,
            Evidence::words(model),
        ])
    }

    /// Starts a negotiation about a model, or about one of its [missions](Model::mission).
    pub fn new(
        model: &'a Model<'a>,
        config: &Config<'_>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        let outcomes = model.outcome_count();
        let mut memory =
            Carver::new(memory, Self::memory_words(model)).map_err(SetupError::Memory)?;
        if let Some(index) = config
            .order
            .iter()
            .position(|outcome| outcome.index() >= outcomes)
        {
            return Err(SetupError::Order(index));
        }
        let (agenda, plan) = (
            memory.take(outcomes),
            memory.take(Plan::max_bytes(model) / 4),
        );
        let mut evidence = Evidence::carve(model, memory);
        Ok(Mediator {
            plain: config.plain,
            choose: config.choose,
            atlas: Atlas::default(),
            stances: [None; 2],
            phase: Phase::Asking(Player::First, Want::Region),
            agenda: Agenda::new(config, evidence.outcomes(config.plain), agenda),
            conceding: [false; 2],
            evidence,
            plan,
            has_plan: false,
        })
    }

    /// Makes it take the route that is shortest by the atlas's lengths, and not the one with the fewest
    /// moves. It fails if the atlas's ways are not sorted.
    ///
    /// No ledger is spent for the sake of length: against such a vehicle it takes the shortest route for
    /// which the answers so far show a punishment.
    pub fn measure_by(&mut self, atlas: Atlas<'a>) -> Result<(), SetupError> {
        if !atlas.is_sorted() {
            return Err(SetupError::Atlas);
        }
        self.atlas = atlas;
        Ok(())
    }

    /// Tells it a player's [stance](crate::Responder::stance), before that player's first reply.
    ///
    /// A player that it has not met never concedes, and is taken to keep a ledger until a reply shows it
    /// to be veiled.
    pub fn meet(&mut self, player: Player, stance: Stance) {
        *player.of(self.stances.each_mut()) = Some(stance);
    }

    /// The model that the negotiation is about.
    pub fn model(&self) -> &'a Model<'a> {
        self.evidence.model
    }

    /// What to do next, or how the negotiation ended. It changes only when a reply is taken.
    pub fn step(&self) -> Step<'_> {
        match self.phase {
            Phase::Asking(player, want) => {
                let (ask, outcome) = (self.ask_for(player, want), self.agenda.current());
                Step::Ask(player, Query { ask, outcome })
            }
            _ if self.has_plan => Step::Propose(Plan::written(self.model(), as_words(self.plan))),
            Phase::Stopped(player) => Step::Stopped(player),
            Phase::Done if self.has_proof() => Step::NoEquilibrium,
            Phase::Done => Step::Withheld,
        }
    }

    /// Why it asks the current query.
    pub fn purpose(&self) -> Purpose {
        match self.conceding {
            _ if matches!(self.phase, Phase::Asking(_, Want::Better)) => Purpose::Compare,
            _ if self.has_plan => Purpose::Improve,
            [false, false] => Purpose::Seek,
            _ => Purpose::Concede,
        }
    }

    /// Takes a player's reply to the current query.
    pub fn receive(&mut self, player: Player, reply: Reply<'_>) -> Result<(), ReplyError> {
        let want = match self.phase {
            Phase::Asking(asked, want) if asked == player => want,
            _ => return Err(ReplyError::NotAsked(player)),
        };
        let (model, outcome) = (self.model(), self.agenda.current());
        let malformed = ReplyError::Malformed(player);
        let taken = match (self.ask_for(player, want), reply) {
            (_, Reply::Stop) => {
                self.phase = Phase::Stopped(player);
                return Ok(());
            }
            (Ask::Region | Ask::Concede, Reply::Losing(region))
            | (Ask::Region, Reply::Veiled(region)) => {
                let region = region.exactly(model.component_count()).ok_or(malformed)?;
                self.evidence.take_region(player, outcome, region)
            }
            (Ask::Punishment | Ask::Sure, Reply::Better(better)) => {
                match better.exactly(model.outcome_count()).ok_or(malformed)? {
                    better if better.contains(outcome) => Err(Impossible),
                    // "Surely better" is transitive, so what is dropped here is never wanted again.
                    better if want == Want::Better => {
                        self.agenda.keep(better, model.watch);
                        Ok(())
                    }
                    better => self
                        .evidence
                        .take_closure(player, better, want == Want::Punishment),
                }
            }
            _ => return Err(malformed),
        };
        taken.map_err(|Impossible| ReplyError::Impossible(player))?;
        if matches!(reply, Reply::Veiled(_)) && !self.stance(player).is_veiled() {
            self.meet(player, Stance::Veiled);
        }
        self.phase = match (want, player) {
            (Want::Region, _) => self.after_region(player),
            (Want::Punishment, Player::First) if self.plain => {
                Phase::Asking(Player::Second, Want::Punishment)
            }
            (Want::Punishment, _) => self.plan_or_ask(),
            (Want::Better, _) if player == self.first_to_improve() && self.agenda.has_next() => {
                Phase::Asking(player.other(), Want::Better)
            }
            (Want::Better, _) => self.next_outcome(),
        };
        Ok(())
    }

    fn stance(&self, player: Player) -> Stance {
        player.of(self.stances).unwrap_or_default()
    }

    /// A responder's regions are about the whole model, and say little once states are closed. Then the
    /// mediator asks for the good outcomes, and works out the region itself.
    fn asks_regions(&self) -> bool {
        self.model().closed().len() == 0
    }

    fn ask_for(&self, player: Player, want: Want) -> Ask {
        let surely = match want {
            Want::Better => self.stance(player).is_veiled(),
            _ => player.of(self.conceding),
        };
        match (want == Want::Region && self.asks_regions(), surely) {
            (true, false) => Ask::Region,
            (true, true) => Ask::Concede,
            (false, false) => Ask::Punishment,
            (false, true) => Ask::Sure,
        }
    }

    /// Whether both players are known to have answered by their true preferences. Of one that it has not
    /// met, only a region shows that.
    fn has_proof(&self) -> bool {
        let is_exact =
            |stance: Option<Stance>| stance.map_or(self.asks_regions(), |it| !it.is_veiled());
        self.stances.into_iter().all(is_exact)
    }

    fn after_region(&mut self, player: Player) -> Phase {
        use Within::{Anywhere, Reported};
        let outcome = self.agenda.current();
        match player {
            Player::First
                if self.plain || self.evidence.has_path(outcome, [Reported, Anywhere]) =>
            {
                Phase::Asking(Player::Second, Want::Region)
            }
            Player::Second if self.evidence.has_path(outcome, [Reported; 2]) => match self.plain {
                true => Phase::Asking(Player::First, Want::Punishment),
                false => {
                    // With closed states the replies were closures, which leave nothing to derive.
                    if self.asks_regions() {
                        for player in Player::BOTH {
                            self.evidence.derive_punishable(player, outcome);
                        }
                    }
                    self.plan_or_ask()
                }
            },
            _ => self.next_outcome(),
        }
    }

    /// Goes on to the next outcome, or round again with another concession.
    fn next_outcome(&mut self) -> Phase {
        if !self.agenda.advance() {
            let allowed = |conceding: &[bool; 2]| {
                (Player::BOTH.into_iter())
                    .all(|it| !it.of(*conceding) || self.stance(it) == Stance::Conceding)
            };
            let passes = [[false, false], [true, false], [false, true], [true, true]];
            let mut later = passes
                .into_iter()
                .skip_while(|&pass| pass != self.conceding)
                .skip(1);
            match later.find(allowed) {
                Some(conceding) if !self.has_plan => self.conceding = conceding,
                _ => return Phase::Done,
            }
            self.agenda.rewind();
        }
        Phase::Asking(Player::First, Want::Region)
    }

    /// Completes the plan, or asks a player whose closure is needed. A closure makes that player's two
    /// regions equal, so nobody is asked twice.
    fn plan_or_ask(&mut self) -> Phase {
        use Within::{Punishable, Reported};
        let stances = Player::BOTH.map(|player| self.stance(player));
        let (outcome, evidence) = (self.agenda.current(), &mut self.evidence);
        if !evidence.has_path(outcome, [Punishable; 2]) {
            let second_suffices = !evidence.has_path(outcome, [Reported, Punishable])
                && evidence.has_path(outcome, [Punishable, Reported]);
            let player = if second_suffices {
                Player::Second
            } else {
                Player::First
            };
            return Phase::Asking(player, Want::Punishment);
        }
        // A shorter route is worth a query, but not one that spends a ledger.
        let may_ask = stances.map(|stance| self.atlas.has_lengths() && stance != Stance::Ledger);
        if let Some(player) = evidence.who_could_shorten(outcome, self.atlas, may_ask) {
            return Phase::Asking(player, Want::Punishment);
        }
        evidence.write_plan(outcome, self.atlas, self.conceding, as_words_mut(self.plan));
        self.has_plan = true;
        if self.choose.improves(stances) && self.agenda.has_next() {
            Phase::Asking(self.first_to_improve(), Want::Better)
        } else {
            Phase::Done
        }
    }

    /// A ledger is asked last, so that it is spared if the other player names nothing better.
    fn first_to_improve(&self) -> Player {
        match Player::BOTH.map(|player| self.stance(player) == Stance::Ledger) {
            [true, false] => Player::Second,
            _ => Player::First,
        }
    }
}
