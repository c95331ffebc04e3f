//! Carrying the reference's worlds and orders over to the core, and results back.

use nashveil_core::mediator::{self, Purpose, Step};
use nashveil_core::model::{Automaton, BuildError, Game, Product};
use nashveil_core::responder::{Config, Policy};
use nashveil_core::store::{Forgetful, Store, StoreError};
use nashveil_core::*;
use nashveil_tests::equilibrium::Profile;
use nashveil_tests::{game::World, order::Order};

/// Memory as a caller might give it: not cleared.
pub fn dirty(words: usize) -> Vec<u32> {
    vec![0xa5a5_5a5a; words]
}

/// A world as the core's plain arrays.
pub struct Arrays {
    pub start: u32,
    pub owners: Vec<u8>,
    pub letters: Vec<u32>,
    pub first_move: Vec<u32>,
    pub moves: Vec<u32>,
    pub letter_count: usize,
    pub next: Vec<u32>,
    pub outcomes: Vec<u16>,
    pub outcome_count: usize,
    pub key: u64,
}

impl Arrays {
    pub fn of(world: &World) -> Arrays {
        let ends = world.moves.iter().scan(0, |end, moves| {
            *end += moves.len() as u32;
            Some(*end)
        });
        Arrays {
            start: world.start as u32,
            owners: world.owners.iter().map(|&owner| owner as u8).collect(),
            letters: world.letters.iter().map(|&letter| letter as u32).collect(),
            first_move: [0].into_iter().chain(ends).collect(),
            moves: world.moves.concat().iter().map(|&to| to as u32).collect(),
            letter_count: world.next[0].len(),
            next: world.next.concat().iter().map(|&to| to as u32).collect(),
            outcomes: world
                .outcomes
                .iter()
                .map(|&outcome| outcome as u16)
                .collect(),
            outcome_count: world.outcome_count,
            key: 7,
        }
    }

    pub fn build(
        &self,
        bytes: usize,
        words: usize,
        watchdog: Option<&dyn Watchdog>,
    ) -> Result<Vec<u8>, BuildError> {
        let game = Game::new(
            State(self.start),
            &self.owners,
            &self.letters,
            &self.first_move,
            &self.moves,
        );
        let automaton = Automaton::new(
            0,
            self.letter_count,
            &self.next,
            &self.outcomes,
            self.outcome_count,
            self.key,
        );
        let (mut buffer, mut scratch) = (vec![0x5a; bytes], dirty(words));
        Ok(
            Product::build(&game, &automaton, &mut buffer, &mut scratch, watchdog)?
                .prepare(&mut scratch)?
                .bytes()
                .to_vec(),
        )
    }
}

/// Builds with just the sizes that the core promises are enough.
pub fn model_bytes(world: &World) -> Vec<u8> {
    let product = world.product();
    let (nodes, edges) = (product.keys.len(), product.moves.concat().len());
    let words = Product::scratch_words(
        world.owners.len(),
        world.next.len(),
        nodes,
        world.outcome_count,
    );
    Arrays::of(world)
        .build(Product::buffer_bytes(nodes, edges), words, None)
        .unwrap()
}

pub fn open(bytes: &[u8]) -> Model<'_> {
    Model::open(
        bytes,
        &mut dirty(Model::scratch_words(bytes).unwrap()),
        None,
    )
    .unwrap()
}

pub fn outcome(index: usize) -> Outcome {
    Outcome(index as u16)
}

pub fn player(index: usize) -> Player {
    Player::from_index(index).unwrap()
}

pub fn words_of(set: &[bool]) -> Vec<u32> {
    set.chunks(32)
        .map(|bits| {
            bits.iter()
                .rev()
                .fold(0, |word, &bit| word << 1 | u32::from(bit))
        })
        .collect()
}

pub fn nodes_in(model: &Model, region: Region) -> Vec<bool> {
    (0..model.node_count() as u32)
        .map(|node| region.contains(model.component(Node(node))))
        .collect()
}

pub fn statements(order: &Order) -> Vec<Statement> {
    let pairs = (0..order.size()).flat_map(|a| (0..order.size()).map(move |b| (a, b)));
    pairs
        .filter(|&(a, b)| a != b && order.at_least[a][b])
        .map(|(a, b)| Statement::at_least(outcome(a), outcome(b)))
        .collect()
}

pub fn order_of(preorder: Preorder) -> Order {
    Order::from_fn(preorder.outcome_count(), |a, b| {
        preorder.is_at_least(outcome(a), outcome(b))
    })
}

pub fn profile_of(plan: &Plan) -> Profile {
    Profile {
        path: plan.path().map(Node::index).collect(),
        punishments: Player::BOTH.map(|punisher| {
            plan.punishment(punisher)
                .map(|(at, to)| (at.index(), to.index()))
                .collect()
        }),
    }
}

pub fn plan_bytes(model: &Model, profile: &Profile) -> Result<Vec<u8>, plan::PlanError> {
    conceded_plan_bytes(model, profile, &[])
}

pub fn conceded_plan_bytes(
    model: &Model,
    profile: &Profile,
    conceded: &[Player],
) -> Result<Vec<u8>, plan::PlanError> {
    let node = |index: &usize| Node(*index as u32);
    let path: Vec<Node> = profile.path.iter().map(node).collect();
    let [first, second] = profile.punishments.each_ref().map(|moves| {
        moves
            .iter()
            .map(|(at, to)| (node(at), node(to)))
            .collect::<Vec<_>>()
    });
    let marks = if conceded.is_empty() { 0 } else { 8 };
    let mut buffer = vec![0x5a; Plan::bytes_for(path.len(), first.len() + second.len()) + marks];
    Ok(
        Plan::write_conceded(model, &path, [&first, &second], conceded, &mut buffer)?
            .bytes()
            .to_vec(),
    )
}

/// A responder's settings, apart from the preference.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub player: usize,
    pub policy: Policy,
    pub secrets: Vec<Vec<(usize, usize)>>,
    /// Two outcomes, and whether the first is known to be better or known not to be.
    pub known: Vec<(usize, usize, bool)>,
    pub budget: u32,
    pub scan_limit: u32,
    pub capacity: u32,
    pub cover: u32,
    /// Whether it hides its secrets behind a veil, and not with a ledger.
    pub veiled: bool,
    pub concedes: bool,
    /// Whether a veiled vehicle refuses all questions.
    pub only_offers: bool,
    /// The outcomes that are put first or last in its veil, one after another.
    pub changes: Vec<(usize, veil::Rank)>,
}

impl Settings {
    pub fn hiding(policy: Policy, better: usize, worse: usize) -> Settings {
        Settings {
            policy,
            secrets: vec![vec![(better, worse)]],
            ..Settings::default()
        }
    }

    pub fn allows(&self, order: &Order) -> bool {
        self.known
            .iter()
            .all(|&(a, b, is_better)| order.better(a, b) == is_better)
    }

    pub fn with(&self, order: &Order) -> Vehicle {
        let terms = self.secrets.iter().enumerate().flat_map(|(secret, terms)| {
            terms.iter().map(move |&(a, b)| SecretTerm {
                secret: secret as u16,
                better: outcome(a),
                worse: outcome(b),
            })
        });
        let known = self.known.iter().map(|&(a, b, is_better)| {
            if is_better {
                Statement::better(outcome(a), outcome(b))
            } else {
                Statement::not_better(outcome(a), outcome(b))
            }
        });
        Vehicle {
            settings: self.clone(),
            prefers: statements(order),
            terms: terms.collect(),
            known: known.collect(),
        }
    }
}

/// Owns what a [`Config`] borrows.
pub struct Vehicle {
    settings: Settings,
    prefers: Vec<Statement>,
    terms: Vec<SecretTerm>,
    known: Vec<Statement>,
}

impl Vehicle {
    pub fn config(&self) -> Config<'_> {
        let mut config = Config::new(player(self.settings.player), &self.prefers);
        config.secrets = &self.terms;
        config.known = &self.known;
        Settings {
            policy: config.policy,
            budget: config.budget,
            scan_limit: config.scan_limit,
            capacity: config.capacity,
            cover: config.cover,
            ..
        } = self.settings;
        config
    }

    /// The words of its veil.
    pub fn veil(&self, model: &Model) -> Result<Vec<u32>, responder::SetupError> {
        let mut memory = dirty(Veil::memory_words(model.outcome_count()));
        let mut scratch = dirty(Veil::scratch_words(model.outcome_count()));
        Veil::new(model, &self.config(), &mut memory, &mut scratch)?;
        for &(changed, place) in &self.settings.changes {
            Veil::put(model, &mut memory, outcome(changed), place)?;
        }
        Ok(memory)
    }

    /// The words for [`start`](Self::start).
    pub fn memory_words(&self, model: &Model) -> usize {
        match self.settings.veiled {
            true => Veil::memory_words(model.outcome_count()) + Responder::veiled_words(model),
            false => Responder::memory_words(model, &self.config()),
        }
    }

    /// A responder that is new, or restored from `ledger`.
    pub fn start<'a>(
        &self,
        model: &'a Model,
        ledger: Option<&[u8]>,
        memory: &'a mut [u32],
    ) -> Result<Responder<'a>, responder::SetupError> {
        let (config, concedes) = (self.config(), self.settings.concedes);
        if !self.settings.veiled {
            return match ledger {
                None => Responder::new(model, &config, memory),
                Some(ledger) => Responder::restore(model, &config, ledger, memory),
            };
        }
        let (words, memory) = memory.split_at_mut(Veil::memory_words(model.outcome_count()));
        words.copy_from_slice(&self.veil(model)?);
        let veil = Veil::open(model, words)?;
        match self.settings.only_offers {
            true => Responder::for_offers(model, config.player, veil, concedes),
            false => Responder::veiled(model, config.player, veil, concedes, memory),
        }
    }

    /// Runs `action` on a responder that is new, or restored from `ledger`.
    pub fn run<T>(
        &self,
        model: &Model,
        ledger: Option<&[u8]>,
        action: impl FnOnce(&mut Responder) -> T,
    ) -> Result<T, responder::SetupError> {
        let mut memory = dirty(self.memory_words(model));
        Ok(action(&mut self.start(model, ledger, &mut memory)?))
    }

    pub fn replies(&self, model: &Model, queries: &[Query]) -> Vec<Said> {
        self.run(model, None, |responder| {
            queries.iter().map(|&query| ask(responder, query)).collect()
        })
        .unwrap()
    }
}

/// A reply that owns its words.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Said {
    Losing(Vec<u32>),
    Veiled(Vec<u32>),
    Better(Vec<u32>),
    Stop,
    Accepted(Vec<u32>),
    Objected(usize),
}

impl From<Reply<'_>> for Said {
    fn from(reply: Reply) -> Said {
        match reply {
            Reply::Losing(region) => Said::Losing(region.words().to_vec()),
            Reply::Better(outcomes) => Said::Better(outcomes.words().to_vec()),
            Reply::Veiled(region) => Said::Veiled(region.words().to_vec()),
            Reply::Stop => Said::Stop,
            Reply::Accepted(moves) => Said::Accepted(moves.words().to_vec()),
            Reply::Objected(node) => Said::Objected(node.index()),
            other => panic!("unknown reply {other:?}"),
        }
    }
}

pub fn ask(responder: &mut Responder, query: Query) -> Said {
    responder
        .ask(query, u32::MAX, &mut Forgetful)
        .unwrap()
        .into()
}

pub fn accepts(responder: &mut Responder, plan: &Plan) -> bool {
    let mut scratch = dirty(Plan::check_words(plan.model()));
    responder
        .accepts(plan, &mut scratch, &mut Forgetful)
        .unwrap()
}

/// The truthful answer, by the reference.
pub fn truth(world: &World, model: &Model, player: usize, order: &Order, query: Query) -> Said {
    let good = order.good(query.outcome.index());
    if query.ask == Ask::Punishment {
        return Said::Better(words_of(&good));
    }
    Said::Losing(losing_words(world, model, player, &good))
}

/// The reference's losing region, as the words of a reply.
pub fn losing_words(world: &World, model: &Model, player: usize, good: &[bool]) -> Vec<u32> {
    let mut components = vec![false; model.component_count()];
    for (node, loses) in world.product().losing(player, good).into_iter().enumerate() {
        components[model.component(Node(node as u32)).index()] |= loses;
    }
    words_of(&components)
}

/// A store that keeps the last ledger.
#[derive(Default)]
pub struct Kept(pub Vec<u8>);

impl Store for Kept {
    fn save(&mut self, ledger: &[u8]) -> Result<(), StoreError> {
        self.0 = ledger.to_vec();
        Ok(())
    }
}

pub fn ledger_of(responder: &mut Responder) -> Vec<u8> {
    let mut kept = Kept::default();
    responder.save(&mut kept).unwrap();
    kept.0
}

#[derive(Debug, PartialEq)]
pub enum End {
    Agreed(Profile),
    NoEquilibrium,
    Withheld,
    Stopped(Player),
}

/// An offer that was made, and its reply.
#[derive(Debug, PartialEq)]
pub struct Offered {
    pub player: usize,
    pub path: Vec<usize>,
    pub concedes: bool,
    pub purpose: Purpose,
    pub said: Said,
}

/// All that passed between the mediator and the vehicles.
#[derive(Debug, PartialEq)]
pub struct Talks {
    pub exchanges: Vec<(Player, Purpose, Query, Said)>,
    pub offers: Vec<Offered>,
    pub end: End,
    /// The bytes of the plan, if there is one.
    pub plan: Vec<u8>,
    pub conceded: [bool; 2],
}

/// A whole negotiation. Both vehicles must accept a proposed plan.
pub fn mediate(
    model: &Model,
    vehicles: &[Vehicle; 2],
    config: &mediator::Config,
    meets: bool,
) -> Talks {
    let mut memory = dirty(Mediator::memory_words(model));
    let mediator = Mediator::new(model, config, &mut memory).unwrap();
    mediate_with(mediator, model, vehicles, meets)
}

/// The same, for a mediator on any mission of the vehicles' `model`.
pub fn mediate_with(
    mut mediator: Mediator,
    model: &Model,
    vehicles: &[Vehicle; 2],
    meets: bool,
) -> Talks {
    let [mut a, mut b] = vehicles.each_ref().map(|it| dirty(it.memory_words(model)));
    let mut responders = [(0, &mut a), (1, &mut b)]
        .map(|(player, memory)| vehicles[player].start(model, None, memory).unwrap());
    for responder in responders.iter().filter(|_| meets) {
        mediator.meet(responder.player(), responder.stance());
    }
    let mut talks = Talks {
        exchanges: Vec::new(),
        offers: Vec::new(),
        end: End::NoEquilibrium,
        plan: Vec::new(),
        conceded: [false; 2],
    };
    let mut scratch = dirty(Plan::check_words(model));
    talks.end = loop {
        let purpose = mediator.purpose();
        let (player, reply) = match mediator.step() {
            Step::Ask(player, query) => {
                let reply = responders[player.index()]
                    .ask(query, u32::MAX, &mut Forgetful)
                    .unwrap();
                talks.exchanges.push((player, purpose, query, reply.into()));
                (player, reply)
            }
            Step::Offer(player, offer) => {
                let reply = responders[player.index()]
                    .judge(&offer, &mut scratch)
                    .unwrap();
                talks.offers.push(Offered {
                    player: player.index(),
                    path: offer.path().map(Node::index).collect(),
                    concedes: offer.concedes(),
                    purpose,
                    said: reply.into(),
                });
                (player, reply)
            }
            Step::Propose(plan) => {
                let received = Plan::open(mediator.model(), plan.bytes()).unwrap();
                assert!(responders.iter_mut().all(|it| accepts(it, &received)));
                talks.plan = received.bytes().to_vec();
                talks.conceded = Player::BOTH.map(|player| received.conceded(player));
                break End::Agreed(profile_of(&received));
            }
            Step::NoEquilibrium => break End::NoEquilibrium,
            Step::Withheld => break End::Withheld,
            Step::Stopped(player) => break End::Stopped(player),
            other => panic!("unknown step {other:?}"),
        };
        mediator.receive(player, reply).unwrap();
    };
    talks
}

/// A negotiation whose mediator has not met the vehicles, and who was asked what.
pub fn negotiate(
    model: &Model,
    vehicles: &[Vehicle; 2],
    order: &[Outcome],
    plain: bool,
) -> (End, Vec<(Player, Query)>) {
    let mut config = mediator::Config::default();
    (config.order, config.plain) = (order, plain);
    let Talks { exchanges, end, .. } = mediate(model, vehicles, &config, false);
    (
        end,
        exchanges
            .iter()
            .map(|&(player, _, query, _)| (player, query))
            .collect(),
    )
}

/// Two vehicles with no secrets.
pub fn in_the_open(orders: &[Order; 2]) -> [Vehicle; 2] {
    [0, 1].map(|player| {
        Settings {
            player,
            ..Settings::default()
        }
        .with(&orders[player])
    })
}

pub fn equilibria(model: &Model, orders: &[Order; 2]) -> Vec<usize> {
    let size = model.outcome_count();
    let [mut a, mut b] = [(); 2].map(|()| dirty(Preorder::memory_words(size)));
    let first = Preorder::new(size, &statements(&orders[0]), &mut a).unwrap();
    let second = Preorder::new(size, &statements(&orders[1]), &mut b).unwrap();
    let mut memory = vec![0xa5a5_5a5a_a5a5_5a5a; solver::equilibria_words(model)];
    solver::equilibria(model, [&first, &second], &mut memory)
        .unwrap()
        .iter()
        .map(Outcome::index)
        .collect()
}

/// Gives stored bytes a right checksum again, following `docs/formats.md`.
pub fn reseal(bytes: &mut [u8]) {
    let seed = u64::from_le_bytes(bytes[..8].try_into().unwrap());
    let sum = bytes[16..]
        .chunks(4096)
        .fold(seed, |seed, block| xxhash_rust::xxh64::xxh64(block, seed));
    bytes[8..16].copy_from_slice(&sum.to_le_bytes());
}
