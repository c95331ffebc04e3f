//! A running responder, with the place where its ledger is kept.

use std::path::Path;

use nashveil_core::link::{Heard, MediatorEnd, ServeError, Served, VehicleEnd};
use nashveil_core::mediator::Purpose;
use nashveil_core::responder::AskError;
use nashveil_core::store::{Store, StoreError};
use nashveil_core::{Ask, Offer, Outcome, Plan, Query, Responder, Veil};
use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg32;

use super::{Answer, Ending, Exchange, Mission, Negotiation, Profile, advice, offers, zeroed};
use crate::console::{Console, printable};
use crate::failure::{Failure, Result};
use crate::files::ledger::LedgerFile;
use crate::input::{PlayerFile, Preference};
use crate::transport::random_bytes;

/// Randomness for cover stops.
pub enum Entropy {
    System,
    /// For tests and simulations. It is no cover from anyone who knows the seed.
    Seeded(Pcg32),
}

impl Entropy {
    pub fn new(seed: Option<u64>) -> Self {
        seed.map_or(Self::System, |it| Self::Seeded(Pcg32::seed_from_u64(it)))
    }

    pub fn draw(&mut self) -> Result<u32> {
        match self {
            Self::Seeded(generator) => Ok(generator.next_u32()),
            Self::System => random_bytes().map(u32::from_ne_bytes),
        }
    }
}

/// A vehicle's [`Store`]: a ledger file, or nothing that outlives the process.
struct Keeper(Option<LedgerFile>);

impl Keeper {
    fn explain(&self, error: impl Into<ServeError>) -> Failure {
        match (error.into(), &self.0) {
            (ServeError::Responder(AskError::Store(_)), Some(file)) => file.failure(),
            (error, _) => Failure::internal(error),
        }
    }
}

impl Store for Keeper {
    fn save(&mut self, ledger: &[u8]) -> std::result::Result<(), StoreError> {
        self.0.as_mut().map_or(Ok(()), |file| file.save(ledger))
    }
}

/// One side of a negotiation.
pub struct Vehicle<'a> {
    pub responder: Responder<'a>,
    keeper: Keeper,
    mission: &'a Mission<'a>,
    profile: &'a Profile,
    veil: Option<Veil<'a>>,
    /// Whether the stop is an old one: read from the ledger, or explained before.
    had_stopped: bool,
}

impl<'a> Vehicle<'a> {
    /// Starts a responder in `memory`, whose content is replaced. It locks the `ledger` and goes on
    /// from it, if that file exists. Nothing is written yet. A veiled vehicle takes no ledger.
    pub fn start(
        mission: &'a Mission<'a>,
        profile: &'a Profile,
        ledger: Option<&Path>,
        memory: &'a mut Vec<u32>,
    ) -> Result<Self> {
        if let Some(path) = ledger.filter(|_| profile.is_veiled()) {
            let player = mission.player_name(profile.player());
            let failure = Failure::input(format!("`{player}` is veiled, and so keeps no ledger"));
            return Err(failure.in_file(path).with_hint(
                "leave out --ledger. If the vehicle has answered under a ledger before, \
                those answers add to what the veil shows",
            ));
        }
        let opened = ledger.map(|path| LedgerFile::open("ledger", path));
        let (file, stored) = opened.transpose()?.unzip();
        let model = &mission.whole;
        let (mut responder, veil) = if profile.is_veiled() {
            let words = Veil::memory_words(model.outcome_count());
            *memory = zeroed(words + Responder::veiled_words(model))?;
            let (words, memory) = memory.split_at_mut(words);
            let veil = profile.write_veil(mission, words)?;
            let (player, concedes) = (profile.player(), profile.file.settings.concede);
            let responder = match profile.answers_offers() {
                true => Responder::for_offers(model, player, veil, concedes),
                false => Responder::veiled(model, player, veil, concedes, memory),
            };
            (responder.map_err(Failure::internal)?, Some(veil))
        } else {
            let config = profile.config();
            *memory = zeroed(Responder::memory_words(model, &config))?;
            let responder = match stored.flatten() {
                Some(bytes) => Responder::restore(model, &config, &bytes, memory),
                None => Responder::new(model, &config, memory),
            };
            let responder = responder.map_err(|error| match ledger {
                Some(path) => profile.explain(error).in_file(path),
                None => profile.explain(error),
            });
            (responder?, None)
        };
        Ok(Self {
            had_stopped: responder.stop_reason().is_some(),
            responder,
            keeper: Keeper(file),
            mission,
            profile,
            veil,
        })
    }

    /// Starts both players' vehicles, with ledgers that last only as long as they do.
    pub fn start_both(
        mission: &'a Mission<'a>,
        profiles: [&'a Profile; 2],
        [first, second]: &'a mut [Vec<u32>; 2],
    ) -> Result<[Self; 2]> {
        Ok([
            Self::start(mission, profiles[0], None, first)?,
            Self::start(mission, profiles[1], None, second)?,
        ])
    }

    /// If the ledger file was missing, creates and locks it, and says so. Call it once nothing else
    /// can be wrong with the input.
    pub fn establish_ledger(&mut self, console: &mut Console) -> Result<()> {
        if let Some(file) = self.keeper.0.as_mut().filter(|it| it.is_new()) {
            self.responder.save(file).map_err(|_| file.failure())?;
            let path = file.path().display();
            console.note(format!(
                "{path} did not exist, so a new ledger is started there"
            ));
        }
        Ok(())
    }

    /// The reply to `query`, once the ledger is stored.
    pub fn ask(&mut self, query: Query, entropy: &mut Entropy) -> Result<Answer> {
        let random = self.random(entropy)?;
        let reply = self.responder.ask(query, random, &mut self.keeper);
        Ok(reply.map_err(|error| self.keeper.explain(error))?.into())
    }

    /// Accepts `offer`, or objects to it.
    pub fn judge(&self, offer: &Offer) -> Result<Answer> {
        let mut scratch = zeroed(Plan::check_words(offer.model()))?;
        let reply = self.responder.judge(offer, &mut scratch);
        Ok(reply.map_err(Failure::internal)?.into())
    }

    /// What comes of an entry of `--queries`: one exchange for a question, and for `offer:` as many
    /// as it takes.
    pub fn hear(&mut self, query: Query, entropy: &mut Entropy) -> Result<Vec<Exchange>> {
        if query.ask == Ask::Offer {
            return offers::haggle(self.mission, self, query.outcome);
        }
        Ok(vec![Exchange {
            player: self.profile.player(),
            query,
            offer: None,
            answer: self.ask(query, entropy)?,
            purpose: Purpose::Seek,
            stance: self.responder.stance(),
        }])
    }

    /// Serves a frame that came in at the vehicle's own end of the link.
    pub fn serve(&mut self, end: &mut VehicleEnd, frame: &[u8]) -> Result<Served> {
        let random = self.random(&mut Entropy::System)?;
        let served = end.receive(frame, &mut self.responder, random, &mut self.keeper);
        served.map_err(|error| self.keeper.explain(error))
    }

    /// Answers a mediator in the same process.
    pub fn consult<'e>(
        &mut self,
        end: &'e mut MediatorEnd,
        scratch: &mut [u32],
    ) -> Result<Option<Heard<'e>>> {
        let random = self.random(&mut Entropy::System)?;
        let heard = end.consult(&mut self.responder, random, scratch, &mut self.keeper);
        heard.map_err(|error| self.keeper.explain(error))
    }

    fn random(&self, entropy: &mut Entropy) -> Result<u32> {
        let needs_cover = self.profile.file.settings.cover > 0.0;
        if needs_cover { entropy.draw() } else { Ok(0) }
    }

    /// Whether the veil, or the answers given so far, prove that leaving `plan` does not pay.
    pub fn accepts(&mut self, plan: &Plan) -> Result<bool> {
        let mut scratch = zeroed(Plan::check_words(plan.model()))?;
        let accepted = self.responder.accepts(plan, &mut scratch, &mut self.keeper);
        accepted.map_err(|error| self.keeper.explain(error))
    }

    /// Tells the vehicle's own user, on standard error, why it stopped at `query` and what to try.
    pub fn explain_stop(&mut self, query: Query, console: &mut Console) {
        if let Some(reason) = self.responder.stop_reason() {
            let has_ledger = self.keeper.0.is_some();
            let query = (!std::mem::replace(&mut self.had_stopped, true)).then_some(query);
            let lines = advice::after_stop(self.mission, self.profile, reason, query, has_ledger);
            self.confide(&lines, console);
        }
    }

    /// Tells a veiled vehicle's own user what to try, now that `mission` was withheld.
    pub fn explain_withheld(&self, mission: &Mission, console: &mut Console) -> Result<()> {
        if let Some(veil) = self.veil {
            let lines = advice::after_withheld(mission, self.profile, veil)?;
            self.confide(&lines, console);
        }
        Ok(())
    }

    /// Tells its own user whatever is private about the end of a negotiation.
    pub fn explain(
        &mut self,
        mission: &Mission,
        negotiation: &Negotiation,
        console: &mut Console,
    ) -> Result<()> {
        if negotiation.ending == Ending::Withheld {
            return self.explain_withheld(mission, console);
        }
        if let Some(last) = negotiation.transcript.last()
            && (last.player, &last.answer) == (self.profile.player(), &Answer::Stop)
        {
            self.explain_stop(last.query, console);
        }
        Ok(())
    }

    fn confide(&self, lines: &[String], console: &mut Console) {
        let player = self.mission.player_name(self.profile.player());
        let lines: Vec<_> = lines.iter().map(|line| printable(line)).collect();
        console.aside(&format!("private to {player}"), lines.join("\n  "));
    }

    /// A player file that gives the same replies, and in which the secret with this index has this
    /// value. There is none for a secret that is not guarded.
    pub fn witness(&mut self, secret: usize, value: bool) -> Option<PlayerFile> {
        let file = &self.profile.file;
        if self.profile.is_veiled() {
            return file.veiled_witness(secret, value);
        }
        let witness = self.responder.witness(secret, value)?;
        let at_least = |left, right| witness.is_at_least(Outcome(left), Outcome(right));
        let mut file = file.with_ranking(Preference::from_fn(witness.outcome_count(), at_least))?;
        // A witness stops at the next new query by itself, which accounts for a cover stop too.
        file.settings.cover = 0.0;
        Some(file)
    }
}
