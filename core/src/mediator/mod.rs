//! The mediator: it tries one outcome after another until one has an equilibrium.
//!
//! An equilibrium ends in `q` just when a path from the start to `q` stays in both players' losing
//! regions for `q`. The mediator learns a region by a question, or only as much of it as it needs by
//! [offers](crate::Offer). By default it skips outcomes that no play reaches.
//!
//! If no outcome is left, it goes round again for each player that may concede, and then for both. With
//! a plan in hand, [`Choose::Best`] goes on to look for a better one.

mod agenda;
mod debate;
mod evidence;
mod offers;
mod planner;
mod questions;
mod route;
mod types;

pub use types::{Choose, Config, Purpose, ReplyError, SetupError, Step};

use crate::envelope::as_words;
use crate::memory::{Carver, total};
use crate::{Atlas, Model, Outcome, Plan, Player, Query, Reply, ShortMemory, Stance};
use agenda::Agenda;
use debate::{Asking, Awaited, Debate, Want};
use evidence::Evidence;
use questions::{QUESTIONS, Questions};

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
    /// The code for questions; none if the mediator makes only offers.
    questions: Option<&'static Questions>,
    debate: Debate,
    atlas: Atlas<'a>,
    agenda: Agenda<'a>,
    evidence: Evidence<'a>,
    /// The plan in hand, or the draft of the one that is on offer.
    plan: &'a mut [u32],
}

/// What a mediator remembers outside its memory. A `Vehicle` keeps this between calls, since it owns
/// that memory and so cannot also hold a mediator that borrows it.
#[derive(Clone, Copy)]
pub(crate) struct Paused {
    questions: Option<&'static Questions>,
    debate: Debate,
    agenda: [usize; 2],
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

    /// Starts a negotiation about a model, or about one of its [missions](Model::mission). It makes offers
    /// to a player that it has [met](Self::meet) as answering only those, and asks any other player.
    pub fn new(
        model: &'a Model<'a>,
        config: &Config<'_>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        Self::start(model, config, Some(&QUESTIONS), memory)
    }

    /// As [`new`](Self::new), for a mediator that makes offers to both players, who must be veiled.
    /// Firmware that starts no other kind links no code for questions.
    pub fn by_offers(
        model: &'a Model<'a>,
        config: &Config<'_>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        if config.needs_questions() {
            return Err(SetupError::NeedsQuestions);
        }
        Self::start(model, config, None, memory)
    }

    fn start(
        model: &'a Model<'a>,
        config: &Config<'_>,
        questions: Option<&'static Questions>,
        memory: &'a mut [u32],
    ) -> Result<Self, SetupError> {
        let outcomes = model.outcome_count();
        ShortMemory::check(Self::memory_words(model), memory.len()).map_err(SetupError::Memory)?;
        if let Some(index) = config.order.iter().position(|it| it.index() >= outcomes) {
            return Err(SetupError::Order(index));
        }
        let (debate, agenda) = (Debate::new(config), [outcomes, 0]);
        let paused = Paused {
            questions,
            debate,
            agenda,
        };
        let mut mediator = Self::resume(model, Atlas::default(), paused, memory);
        let wanted = mediator.evidence.outcomes(config.plain);
        mediator.agenda.list(config.order, wanted);
        if !mediator.agenda.is_empty() {
            let next = mediator.begin_outcome();
            mediator.go_on(next);
        }
        Ok(mediator)
    }

    pub(crate) fn pause(&self) -> Paused {
        Paused {
            questions: self.questions,
            debate: self.debate,
            agenda: self.agenda.pause(),
        }
    }

    /// Goes on with the same model and atlas, and the memory as it was left.
    pub(crate) fn resume(
        model: &'a Model<'a>,
        atlas: Atlas<'a>,
        paused: Paused,
        memory: &'a mut [u32],
    ) -> Self {
        let mut memory = Carver::checked_before(memory);
        Mediator {
            questions: paused.questions,
            debate: paused.debate,
            atlas,
            agenda: Agenda::resume(paused.agenda, memory.take(model.outcome_count())),
            plan: memory.take(Plan::max_bytes(model) / 4),
            evidence: Evidence::carve(model, memory),
        }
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
        if self.makes_offers() {
            self.begin_again();
        }
        Ok(())
    }

    /// Whether it can negotiate as it was told to with a player of this stance. Offers rule out
    /// [`Choose::Best`] and [`Config::plain`], and need a veil.
    pub fn suits(&self, stance: Stance) -> bool {
        match self.questions {
            Some(_) => !(stance.answers_only_offers() && self.debate.needs_questions),
            None => stance.is_veiled(),
        }
    }

    /// Tells it a player's [stance](crate::Responder::stance), before that player's first reply. That can
    /// change the [step](Self::step). Once either player answers only offers, the mediator proposes the
    /// first equilibrium, [whatever](Self::suits) its config says.
    ///
    /// A player that it has not met never concedes, and is taken to keep a ledger until a reply shows it
    /// to be veiled.
    pub fn meet(&mut self, player: Player, stance: Stance) {
        let got_offers = self.gets_offers(player);
        *player.of(self.debate.stances.each_mut()) = Some(stance);
        if self.gets_offers(player) != got_offers {
            self.begin_again();
        }
    }

    /// Makes it hear this player first about each outcome and path, if there are offers. A mediator on a
    /// vehicle so offers its partner only what the vehicle itself would accept.
    pub fn consult_first(&mut self, player: Player) {
        if core::mem::replace(&mut self.debate.first, player) != player && self.makes_offers() {
            self.begin_again();
        }
    }

    /// The model that the negotiation is about.
    pub fn model(&self) -> &'a Model<'a> {
        self.evidence.model
    }

    /// The outcome under discussion.
    pub(crate) fn outcome(&self) -> Outcome {
        self.agenda.current()
    }

    /// What to do next, or how the negotiation ended. It changes only when the mediator is told something.
    pub fn step(&self) -> Step<'_> {
        match self.debate.awaited {
            Awaited::Answer(player, want) => {
                let (ask, outcome) = (self.ask_for(player, want), self.agenda.current());
                Step::Ask(player, Query { ask, outcome })
            }
            Awaited::Verdict(player, asking) => Step::Offer(player, self.offer(player, asking)),
            _ if self.debate.has_plan => {
                Step::Propose(Plan::written(self.model(), as_words(self.plan)))
            }
            Awaited::Stopped(player) => Step::Stopped(player),
            Awaited::Nothing if self.has_proof() => Step::NoEquilibrium,
            Awaited::Nothing => Step::Withheld,
        }
    }

    /// Why it asks the current query, or makes the current offer.
    pub fn purpose(&self) -> Purpose {
        match self.debate.awaited {
            Awaited::Answer(_, Want::Better) => Purpose::Compare,
            Awaited::Answer(_, Want::Weight) => Purpose::Weigh,
            Awaited::Verdict(_, Asking::Again) => Purpose::Hold,
            _ if self.debate.has_concession() => Purpose::Concede,
            _ if self.debate.has_plan => Purpose::Improve,
            _ => Purpose::Seek,
        }
    }

    /// Takes a player's reply to the current query or offer.
    pub fn receive(&mut self, player: Player, reply: Reply<'_>) -> Result<(), ReplyError> {
        let next = match (self.debate.awaited, self.questions) {
            (Awaited::Answer(asked, _) | Awaited::Verdict(asked, _), _)
                if asked == player && matches!(reply, Reply::Stop) =>
            {
                Some(Awaited::Stopped(player))
            }
            (Awaited::Answer(asked, want), Some(questions)) if asked == player => {
                (questions.take_answer)(self, player, want, reply)?
            }
            (Awaited::Verdict(asked, asking), _) if asked == player => {
                self.take_verdict(player, asking, reply)?
            }
            _ => return Err(ReplyError::NotAsked(player)),
        };
        self.go_on(next);
        Ok(())
    }

    /// Whether it is certain that there is no equilibrium: no play reaches a named outcome, or both players
    /// answered by their true preferences. A player that it has not met may be veiled, which shows in
    /// a reply with a region, but not in one with a set of outcomes.
    fn has_proof(&self) -> bool {
        let is_exact =
            |stance: Option<Stance>| stance.map_or(self.asks_regions(), |it| !it.is_veiled());
        self.agenda.is_empty()
            || (!self.makes_offers() && self.debate.stances.into_iter().all(is_exact))
    }

    /// Awaits `next`, or else goes on to the next outcome, or round again with another concession.
    fn go_on(&mut self, mut next: Option<Awaited>) {
        self.debate.awaited = loop {
            if let Some(awaited) = next {
                break awaited;
            }
            if !self.agenda.advance() {
                if self.debate.has_plan || !self.debate.concede_more() {
                    break Awaited::Nothing;
                }
                self.agenda.rewind();
            }
            next = self.begin_outcome();
        };
    }

    /// What to await first about the current outcome. Here and in the other steps, none means that the
    /// mediator is done with that outcome.
    fn begin_outcome(&mut self) -> Option<Awaited> {
        if self.makes_offers() {
            return self.first_offer();
        }
        Some(match self.debate.least {
            Some(_) => self.debate.weigh(),
            None => Awaited::Answer(Player::First, Want::Region),
        })
    }

    /// Takes up the current outcome anew, after a change in who gets offers, who is first, or the lengths.
    fn begin_again(&mut self) {
        let next = match self.debate.awaited {
            Awaited::Nothing | Awaited::Stopped(_) => return,
            _ if self.debate.has_plan => Some(Awaited::Nothing),
            _ => self.begin_outcome(),
        };
        self.go_on(next);
    }
}
