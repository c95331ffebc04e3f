//! The mediator's end of the link.

use super::exchange::{Due, Exchange};
use super::frame::{self, Arrival, Dropped, Outbox, Sender, Stamp};
use super::message::{self, Greeting, PIECE, PlanPiece, Receipt, Request, Response, Said};
use super::{Conclusion, Ending, Fault, Frame, Heard, LinkError, Mismatch};
use super::{Retries, RunId, Seal, ServeError, Traffic};
use crate::envelope::as_words_mut;
use crate::ledger::Store;
use crate::mediator::Step;
use crate::memory::Carver;
use crate::{Mediator, Model, Player, Query, Responder, ShortMemory};

/// Where a player's responder is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Peer<'a> {
    /// On this device; see [`MediatorEnd::consult`].
    Local,
    /// Behind a [`VehicleEnd`](super::VehicleEnd) with this seal.
    Remote(Seal<'a>),
}

/// What the caller of [`MediatorEnd::poll`] does before it polls again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Send this frame to this player. A failure to send is just one more loss.
    Send(Player, Frame),
    /// Wait for a frame, for at most so many milliseconds, and give it to [`MediatorEnd::receive`].
    Wait(u32),
    /// Give this player's responder to [`MediatorEnd::consult`].
    Local(Player),
    /// Read [`MediatorEnd::result`].
    Done,
}

/// What is being done with the current player. Both are greeted before either is asked, so that a
/// mismatch costs no privacy.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Task {
    Greet,
    Ask(Query),
    Propose,
    Tell,
    Done,
}

struct Contact<'a> {
    peer: Peer<'a>,
    /// The stamp of its latest welcome. There is none while it is not worth calling.
    challenge: Option<Stamp>,
    setbacks: u32,
    confirmed: bool,
}

/// Runs one negotiation of a [`Mediator`] over the link.
///
/// The [module's page](super) shows a whole negotiation.
pub struct MediatorEnd<'a> {
    mediator: Mediator<'a>,
    contacts: [Contact<'a>; 2],
    retries: Retries,
    outbox: Outbox,
    task: Task,
    player: Player,
    /// The piece of the answer or plan that is under way.
    piece: u32,
    exchange: Exchange,
    /// Whether the other vehicle answered the current hello.
    reached_other: bool,
    answer: &'a mut [u32],
    /// Once it is set, nothing changes it.
    verdict: Option<Result<Ending, LinkError>>,
}

impl<'a> MediatorEnd<'a> {
    /// The words needed besides the mediator's own: a bit for each component or outcome.
    pub fn memory_words(model: &Model<'_>) -> usize {
        message::answer_words(model)
    }

    /// Starts a negotiation. `peers` is in the players' order.
    pub fn new(
        mediator: Mediator<'a>,
        peers: [Peer<'a>; 2],
        retries: Retries,
        run: RunId,
        memory: &'a mut [u32],
    ) -> Result<Self, ShortMemory> {
        let answer = Carver::new(memory, Self::memory_words(mediator.model()))?.rest();
        let contact = |peer| Contact {
            peer,
            challenge: None,
            setbacks: 0,
            confirmed: false,
        };
        let outbox = Outbox::new(run);
        Ok(MediatorEnd {
            mediator,
            contacts: [contact(peers[0]), contact(peers[1])],
            retries,
            task: Task::Greet,
            player: Player::First,
            piece: 0,
            exchange: Exchange::new(outbox.next),
            outbox,
            reached_other: false,
            answer,
            verdict: None,
        })
    }

    /// Says what to do next. `now` is a clock in milliseconds, which may wrap around.
    pub fn poll(&mut self, now: u32) -> Action {
        while self.task != Task::Done {
            let Contact {
                peer, challenge, ..
            } = *self.contact();
            match (peer, self.task) {
                (Peer::Local, Task::Ask(_) | Task::Propose) => return Action::Local(self.player),
                (Peer::Local, _) => self.finish_task(),
                (_, Task::Tell) if challenge.is_none() => self.tell_next(),
                (Peer::Remote(seal), _) => match self.call(seal, challenge, now) {
                    Some(action) => return action,
                    // Only now, since on a shared channel the right vehicle may still have answered.
                    None if self.reached_other => self.fail(Fault::Mismatch(Mismatch::Player)),
                    None => self.fail(Fault::Dead),
                },
            }
        }
        Action::Done
    }

    /// Takes any bytes that arrived as one frame, from either vehicle. Poll again afterwards.
    pub fn receive(&mut self, bytes: &[u8]) -> Option<Heard<'_>> {
        let (player, task) = (self.player, self.task);
        let result = self.take_frame(bytes);
        self.outbox.traffic.count_received(bytes, result.map(drop));
        self.heard(player, task, result.ok().flatten()?)
    }

    /// Puts the current query or plan to a responder on this device, after [`Action::Local`].
    ///
    /// `random` and `store` are as for [`Responder::ask`], and `scratch` as for [`Responder::accepts`].
    pub fn consult(
        &mut self,
        responder: &mut Responder<'_>,
        random: u32,
        scratch: &mut [u32],
        store: &mut dyn Store,
    ) -> Result<Option<Heard<'_>>, ServeError> {
        let is_awaited = matches!(self.contact().peer, Peer::Local)
            && responder.player() == self.player
            && responder.model().fingerprint() == self.mediator.model().fingerprint();
        match (self.task, self.mediator.step()) {
            (Task::Ask(query), _) if is_awaited => {
                let set = message::set_of(responder.ask(query, random, store)?);
                crate::memory::copy(self.answer, set.unwrap_or_default());
                let player = self.player;
                let said = self.take_reply(query, Said::of(set.is_none()));
                Ok(said.and_then(|said| self.heard(player, Task::Ask(query), said)))
            }
            (Task::Propose, Step::Propose(plan)) if is_awaited => {
                if responder.accepts(&plan, scratch, store)? {
                    self.finish_task();
                } else {
                    self.fail(Fault::Refused);
                }
                Ok(None)
            }
            _ => Err(ServeError::WrongResponder),
        }
    }

    /// How the negotiation ended; none before [`Action::Done`].
    pub fn result(&self) -> Option<Result<Conclusion<'_>, LinkError>> {
        let verdict = self.verdict.filter(|_| self.task == Task::Done)?;
        Some(verdict.map(|_| match self.mediator.step() {
            Step::Propose(plan) => Conclusion::Agreed(plan),
            Step::Stopped(player) | Step::Ask(player, _) => Conclusion::Stopped(player),
            Step::NoEquilibrium => Conclusion::NoEquilibrium,
            Step::Withheld => Conclusion::Stopped(self.player),
        }))
    }

    /// Whether this player confirmed that it knows the result. If not, it may or may not know.
    pub fn confirmed(&self, player: Player) -> bool {
        let [first, second] = &self.contacts;
        player.of([first, second]).confirmed
    }

    /// The frames so far.
    pub fn traffic(&self) -> Traffic {
        self.outbox.traffic
    }

    fn contact(&mut self) -> &mut Contact<'a> {
        let [first, second] = &mut self.contacts;
        self.player.of([first, second])
    }

    fn plan_bytes(&self) -> &[u8] {
        match self.mediator.step() {
            Step::Propose(plan) => plan.bytes(),
            _ => &[],
        }
    }

    /// Sends the current request or waits for its reply; none if it is time to give up.
    fn call(&mut self, seal: Seal<'_>, challenge: Option<Stamp>, now: u32) -> Option<Action> {
        match self.exchange.due(now, self.retries) {
            Due::First => {}
            Due::Again => frame::add(&mut self.outbox.traffic.resent, 1),
            Due::In(milliseconds) => return Some(Action::Wait(milliseconds)),
            Due::Never => return None,
        }
        let request = match self.task {
            Task::Greet => Request::Hello(Greeting::of(self.mediator.model())),
            Task::Ask(query) => Request::Ask(query, self.piece),
            Task::Propose => Request::Propose(PlanPiece {
                total: u32::try_from(self.plan_bytes().len()).unwrap_or(u32::MAX),
                index: self.piece,
                data: message::piece(self.plan_bytes(), self.piece),
            }),
            Task::Tell | Task::Done => Request::End(self.verdict?.unwrap_or(Ending::Abandoned)),
        };
        let mut message = Frame::new();
        request.write(&mut message);
        let (route, quote) = (
            (Sender::Mediator, self.player),
            challenge.unwrap_or_default(),
        );
        let frame = self.outbox.send(seal, route, &quote, &message)?;
        Some(Action::Send(self.player, frame))
    }

    fn take_frame(&mut self, bytes: &[u8]) -> Result<Option<Said>, Dropped> {
        let mut arrival = Arrival::parse(bytes)?;
        let (route, stamp, [first, second]) = (arrival.route, arrival.stamp, &self.contacts);
        let seal = match route.player.of([first, second]).peer {
            Peer::Remote(seal) if route.sender != Sender::Mediator => seal,
            _ => return Err(Dropped::Misrouted),
        };
        let (quote, message) = arrival.open(seal)?;
        if route.player != self.player || !self.exchange.is_answered_by(&quote) {
            return Err(Dropped::Stale);
        }
        if route.sender == Sender::OtherVehicle {
            self.reached_other = true;
            return Err(Dropped::Misrouted);
        }
        match (self.task, Response::parse(message)) {
            (_, Some(Response::Welcome(greeting))) => self.take_welcome(greeting, stamp),
            (Task::Ask(query), Some(Response::Answer { stop, data })) => {
                return Ok(self.take_piece(query, stop, data));
            }
            (_, Some(Response::Receipt(receipt))) => self.take_receipt(receipt),
            _ => self.fail(Fault::Impossible),
        }
        Ok(None)
    }

    fn take_welcome(&mut self, greeting: Greeting, stamp: Stamp) {
        if let Some(mismatch) = greeting.mismatch(self.mediator.model()) {
            return self.fail(Fault::Mismatch(mismatch));
        }
        self.contact().challenge = Some(stamp);
        match self.task {
            Task::Greet => self.finish_task(),
            task => self.start_over(task),
        }
    }

    /// A stop is fetched in full like an answer, so that a listener cannot count the difference.
    fn take_piece(&mut self, query: Query, stop: bool, data: &[u8]) -> Option<Said> {
        let len = message::answer_bits(self.mediator.model(), query.ask);
        let words = self.answer.get_mut(..crate::set::words_for(len))?;
        if let (0, Some(last)) = (self.piece, words.last_mut()) {
            // No piece covers the bytes that fill up the last word.
            *last = 0;
        }
        let bytes = as_words_mut(words).as_flattened_mut();
        if message::put_piece(bytes.get_mut(..len.div_ceil(8))?, self.piece, data).is_none() {
            self.fail(Fault::Impossible);
            return None;
        }
        if (self.piece as usize) + 1 < len.div_ceil(8 * PIECE) {
            self.begin(self.task, self.player, self.piece + 1);
            return None;
        }
        self.take_reply(query, Said::of(stop))
    }

    /// Gives the mediator the reply, whose set is in `answer`.
    fn take_reply(&mut self, query: Query, said: Said) -> Option<Said> {
        let reply = said.reply(self.mediator.model(), query.ask, self.answer);
        if self.mediator.receive(self.player, reply).is_err() {
            self.fail(Fault::Impossible);
            return None;
        }
        self.finish_task();
        Some(said)
    }

    fn heard(&self, player: Player, task: Task, said: Said) -> Option<Heard<'_>> {
        let Task::Ask(query) = task else { return None };
        Some(Heard {
            player,
            query,
            reply: said.reply(self.mediator.model(), query.ask, self.answer),
        })
    }

    fn take_receipt(&mut self, receipt: Receipt) {
        let next = self.piece + 1;
        let is_last = next as usize >= self.plan_bytes().len().div_ceil(PIECE);
        let is_agreed = self.verdict == Some(Ok(Ending::Agreed));
        match (self.task, receipt) {
            (Task::Propose, Receipt::Needs(0)) => self.start_over(Task::Propose),
            (Task::Propose, Receipt::Needs(index)) if index == next && !is_last => {
                self.begin(Task::Propose, self.player, next);
            }
            (Task::Propose, Receipt::Accepted) if is_last => self.finish_task(),
            (Task::Propose, Receipt::Refused) => self.fail(Fault::Refused),
            (Task::Propose, Receipt::TooLarge) => self.fail(Fault::PlanTooLarge),
            (Task::Tell, Receipt::Needs(0)) if is_agreed => self.start_over(Task::Propose),
            (Task::Tell, Receipt::Ended) => self.finish_task(),
            _ => self.fail(Fault::Impossible),
        }
    }

    fn begin(&mut self, task: Task, player: Player, piece: u32) {
        (self.task, self.player, self.piece) = (task, player, piece);
        self.exchange = Exchange::new(self.outbox.next);
        self.reached_other = false;
    }

    /// The vehicle has forgotten where it was. One that keeps forgetting must not hold us for ever.
    fn start_over(&mut self, task: Task) {
        if self.contact().setbacks >= self.retries.tries {
            return self.fail(Fault::Dead);
        }
        self.contact().setbacks += 1;
        self.begin(task, self.player, 0);
    }

    fn finish_task(&mut self) {
        use Player::{First, Second};
        match (self.task, self.player) {
            (Task::Greet, First) => self.begin(Task::Greet, Second, 0),
            (Task::Greet | Task::Ask(_), _) => match self.mediator.step() {
                Step::Ask(player, query) => self.begin(Task::Ask(query), player, 0),
                Step::Propose(_) => self.begin(Task::Propose, First, 0),
                Step::NoEquilibrium => self.conclude(Ok(Ending::NoEquilibrium)),
                Step::Stopped(_) | Step::Withheld => self.conclude(Ok(Ending::Stopped)),
            },
            (Task::Propose, player) if self.verdict.is_some() => self.begin(Task::Tell, player, 0),
            (Task::Propose, First) => self.begin(Task::Propose, Second, 0),
            (Task::Propose, Second) => self.conclude(Ok(Ending::Agreed)),
            (Task::Tell | Task::Done, _) => {
                self.contact().confirmed = true;
                self.tell_next();
            }
        }
    }

    fn fail(&mut self, fault: Fault) {
        if self.verdict.is_some() {
            return self.tell_next();
        }
        if matches!(fault, Fault::Dead | Fault::Mismatch(_)) {
            self.contact().challenge = None;
        }
        let player = self.player;
        self.conclude(Err(LinkError { player, fault }));
    }

    fn conclude(&mut self, verdict: Result<Ending, LinkError>) {
        self.verdict = Some(verdict);
        self.begin(Task::Tell, Player::First, 0);
    }

    fn tell_next(&mut self) {
        let task = self.player.of([Task::Tell, Task::Done]);
        self.begin(task, Player::Second, 0);
    }
}
