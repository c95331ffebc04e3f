//! The steps of a [`MediatorEnd`](super::MediatorEnd): which request goes to whom, and what each reply leads to.

use super::exchange::{Due, Exchange};
use super::frame::{self, Arrival, Dropped, Outbox, Sender, Stamp};
use super::message::{self, Greeting, PIECE, Piece, Receipt, Request, Response};
use super::{Ending, Fault, Frame, LinkError, Mismatch, Peer, Retries, Seal, ServeError, briefing};
use crate::envelope::as_words_mut;
use crate::ledger::Store;
use crate::mediator::{Purpose, Step};
use crate::set::words_for;
use crate::{Mediator, Model, Player, Query, Reply, Responder, Stance, memory};

/// What is being done with the current player. Both are greeted and briefed before either is asked, so
/// that a mismatch or a declined mission costs no privacy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Task {
    Greet,
    Brief,
    Ask,
    Propose,
    Tell,
    Done,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Contact {
    /// The stamp of its latest welcome. There is none while it is not worth calling.
    challenge: Option<Stamp>,
    stance: Stance,
    is_version_1: bool,
    setbacks: u32,
    pub(super) confirmed: bool,
}

/// All that a [`MediatorEnd`](super::MediatorEnd) remembers of its own. It borrows nothing, so a vehicle can keep it.
pub(crate) struct Talk {
    pub(super) contacts: [Contact; 2],
    retries: Retries,
    /// Whether the vehicles have to be told the mission.
    briefs: bool,
    pub(super) task: Task,
    /// What to go back to, once a vehicle that restarted has been told the mission again.
    interrupted: Option<Task>,
    pub(super) player: Player,
    /// The piece of the mission, answer or plan that is under way.
    piece: u32,
    exchange: Exchange,
    /// Whether the other vehicle answered the current hello.
    reached_other: bool,
    /// Once it is set, nothing changes it.
    pub result: Option<Result<Ending, LinkError>>,
}

impl Talk {
    /// `first` is the stamp of the first frame to come.
    pub fn new(retries: Retries, briefs: bool, first: Stamp) -> Self {
        Talk {
            contacts: Default::default(),
            retries,
            briefs,
            task: Task::Greet,
            interrupted: None,
            player: Player::First,
            piece: 0,
            exchange: Exchange::new(first),
            reached_other: false,
            result: None,
        }
    }
}

/// A reply that the mediator took, without its set.
#[derive(Clone, Copy)]
pub(crate) struct Taken {
    pub(super) player: Player,
    pub(super) query: Query,
    pub(super) purpose: Purpose,
    pub(super) stance: Stance,
    stop: bool,
}

/// As [`Action`](super::Action), for the talk's current player and a frame that the caller holds.
pub(crate) enum Next {
    Send,
    Wait(u32),
    Consult,
    Done,
}

/// The parts of a mediator's end, wherever they are kept.
pub(crate) struct Caller<'c, 'a> {
    pub mediator: &'c mut Mediator<'a>,
    pub peers: &'c [Peer<'a>; 2],
    pub answer: &'c mut [u32],
    pub outbox: &'c mut Outbox,
    pub talk: &'c mut Talk,
}

impl Caller<'_, '_> {
    pub fn poll(&mut self, now: u32, frame: &mut Frame) -> Next {
        while self.talk.task != Task::Done {
            let (player, challenge) = (self.talk.player, self.contact().challenge);
            match (player.of(*self.peers), self.talk.task) {
                (Peer::Local, Task::Ask | Task::Propose) => return Next::Consult,
                (Peer::Local, _) => self.finish_task(),
                (_, Task::Tell) if challenge.is_none() => self.tell_next(),
                (_, Task::Brief) if self.contact().is_version_1 => {
                    self.fail(Fault::Mismatch(Mismatch::Mission));
                }
                (Peer::Remote(seal), _) => match self.call(seal, challenge, now, frame) {
                    Some(next) => return next,
                    // Only now, since on a shared channel the right vehicle may still have answered.
                    None if self.talk.reached_other => {
                        self.lose_contact(Fault::Mismatch(Mismatch::Player))
                    }
                    None => self.lose_contact(Fault::Dead),
                },
            }
        }
        Next::Done
    }

    pub fn receive(&mut self, bytes: &[u8]) -> Option<Taken> {
        let result = self.take_frame(bytes);
        self.outbox.traffic.count_received(bytes, result.map(drop));
        result.ok().flatten()
    }

    pub fn consult(
        &mut self,
        responder: &mut Responder<'_>,
        random: u32,
        scratch: &mut [u32],
        store: &mut dyn Store,
    ) -> Result<Option<Taken>, ServeError> {
        let player = self.talk.player;
        let is_awaited = matches!(player.of(*self.peers), Peer::Local)
            && responder.player() == player
            && responder.model().fingerprint() == self.mediator.model().fingerprint();
        match (self.talk.task, self.mediator.step()) {
            (Task::Ask, Step::Ask(_, query)) if is_awaited => {
                // No player's first query depends on its stance, so this is early enough.
                self.contact().stance = responder.stance();
                self.introduce(player);
                let set = message::set_of(responder.ask(query, random, store)?);
                memory::copy(self.answer, set.unwrap_or_default());
                Ok(self.take_reply(query, set.is_none()))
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

    fn contact(&mut self) -> &mut Contact {
        self.talk.player.of(self.talk.contacts.each_mut())
    }

    pub(crate) fn plan_bytes(&self) -> &[u8] {
        match self.mediator.step() {
            Step::Propose(plan) => plan.bytes(),
            _ => &[],
        }
    }

    /// Tells the mediator a player's stance. A vehicle of version 1 cannot read a plan with a concession.
    fn introduce(&mut self, player: Player) {
        let contacts = &self.talk.contacts;
        let stance = match player.of(contacts.each_ref()).stance {
            Stance::Conceding if contacts.iter().any(|it| it.is_version_1) => Stance::Veiled,
            stance => stance,
        };
        self.mediator.meet(player, stance);
    }

    /// Sends the current request or waits for its reply; none if it is time to give up.
    fn call(
        &mut self,
        seal: Seal<'_>,
        challenge: Option<Stamp>,
        now: u32,
        frame: &mut Frame,
    ) -> Option<Next> {
        match self.talk.exchange.due(now, self.talk.retries) {
            Due::First => {}
            Due::Again => frame::add(&mut self.outbox.traffic.resent, 1),
            Due::In(milliseconds) => return Some(Next::Wait(milliseconds)),
            Due::Never => return None,
        }
        let (player, index, model) = (self.talk.player, self.talk.piece, self.mediator.model());
        let (mut buffer, is_version_1) = ([0; PIECE], self.contact().is_version_1);
        let request = match (self.talk.task, self.mediator.step()) {
            (Task::Greet, _) => Request::Hello(Greeting::of(model)),
            (Task::Brief, _) => Request::Mission(briefing::piece(model, index, &mut buffer)),
            (Task::Ask, Step::Ask(_, query)) => Request::Ask(query, index),
            (Task::Propose, Step::Propose(plan)) => Request::Propose(Piece {
                total: u32::try_from(plan.bytes().len()).unwrap_or(u32::MAX),
                index,
                data: message::piece(plan.bytes(), index),
            }),
            _ => Request::End(match self.talk.result? {
                // It is the one ending of version 1 that proves nothing and is no fault.
                Ok(Ending::Withheld) if is_version_1 => Ending::Stopped,
                result => result.unwrap_or(Ending::Abandoned),
            }),
        };
        let (route, quote) = ((Sender::Mediator, player), challenge.unwrap_or_default());
        self.outbox.start(seal, route, &quote, frame);
        request.write(frame);
        self.outbox.finish(seal, frame);
        (!frame.is_empty()).then_some(Next::Send)
    }

    fn take_frame(&mut self, bytes: &[u8]) -> Result<Option<Taken>, Dropped> {
        let (arrival, mut copy) = (Arrival::parse(bytes)?, Frame::new());
        let (route, stamp) = (arrival.route, arrival.stamp());
        let seal = match (route.player.of(*self.peers), route.sender) {
            (Peer::Remote(seal), Sender::Vehicle | Sender::OtherVehicle) => seal,
            _ => return Err(Dropped::Misrouted),
        };
        let (quote, message) = arrival.open(seal, &mut copy)?;
        if route.player != self.talk.player || !self.talk.exchange.is_answered_by(&quote) {
            return Err(Dropped::Stale);
        }
        if route.sender == Sender::OtherVehicle {
            self.talk.reached_other = true;
            return Err(Dropped::Misrouted);
        }
        match (Response::parse(message), self.mediator.step()) {
            (Some(Response::Welcome(greeting, stance)), _) => {
                self.take_welcome(greeting, stance, stamp);
            }
            (Some(Response::Answer { stop, data }), Step::Ask(_, query))
                if self.talk.task == Task::Ask =>
            {
                return Ok(self.take_piece(query, stop, data));
            }
            (Some(Response::Receipt(receipt)), _) => self.take_receipt(receipt),
            _ => self.fail(Fault::Impossible),
        }
        Ok(None)
    }

    fn take_welcome(&mut self, greeting: Greeting, stance: Stance, stamp: Stamp) {
        if let Some(mismatch) = Greeting::of(self.mediator.model()).mismatch(greeting) {
            return self.lose_contact(Fault::Mismatch(mismatch));
        }
        let (task, contact) = (self.talk.task, self.contact());
        contact.challenge = Some(stamp);
        if task == Task::Greet {
            (contact.stance, contact.is_version_1) = (stance, greeting.is_version_1());
            return self.finish_task();
        }
        if (contact.stance, contact.is_version_1) != (stance, greeting.is_version_1()) {
            return self.lose_contact(Fault::Changed);
        }
        // It has restarted, and so has forgotten the mission too.
        let needs_mission = self.talk.result.is_none_or(|it| it == Ok(Ending::Agreed));
        if self.talk.briefs && needs_mission && task != Task::Brief {
            self.talk.interrupted = Some(task);
            return self.start_over(Task::Brief);
        }
        self.start_over(task);
    }

    /// A stop is fetched in full like an answer, so that a listener cannot count the difference.
    fn take_piece(&mut self, query: Query, stop: bool, data: &[u8]) -> Option<Taken> {
        let (len, index) = (
            message::answer_bits(self.mediator.model(), query.ask),
            self.talk.piece,
        );
        let words = self.answer.get_mut(..words_for(len))?;
        if let (0, Some(last)) = (index, words.last_mut()) {
            // No piece covers the bytes that fill up the last word.
            *last = 0;
        }
        let bytes = as_words_mut(words).as_flattened_mut();
        if message::put_piece(bytes.get_mut(..len.div_ceil(8))?, index, data).is_none() {
            self.fail(Fault::Impossible);
            return None;
        }
        if (index as usize) + 1 < len.div_ceil(8 * PIECE) {
            self.begin(Task::Ask, self.talk.player, index + 1);
            return None;
        }
        self.take_reply(query, stop)
    }

    /// Gives the mediator the reply, whose set is in `answer`.
    fn take_reply(&mut self, query: Query, stop: bool) -> Option<Taken> {
        let taken = Taken {
            player: self.talk.player,
            query,
            purpose: self.mediator.purpose(),
            stance: self.contact().stance,
            stop,
        };
        let reply = taken.reply(self.mediator.model(), self.answer);
        if self.mediator.receive(taken.player, reply).is_err() {
            self.fail(Fault::Impossible);
            return None;
        }
        self.finish_task();
        Some(taken)
    }

    fn take_receipt(&mut self, receipt: Receipt) {
        let (task, next) = (self.talk.task, self.talk.piece + 1);
        let pieces = match task {
            Task::Brief => briefing::pieces(self.mediator.model()),
            _ => self.plan_bytes().len().div_ceil(PIECE),
        };
        let is_last = next as usize >= pieces;
        let is_agreed = self.talk.result == Some(Ok(Ending::Agreed));
        match (task, receipt) {
            (_, Receipt::Declined) => self.fail(Fault::Declined),
            (Task::Brief | Task::Propose, _) => match receipt {
                Receipt::Needs(0) => self.start_over(task),
                Receipt::Needs(index) if index == next && !is_last => {
                    self.begin(task, self.talk.player, next);
                }
                Receipt::Accepted if is_last => self.finish_task(),
                Receipt::Refused => self.fail(Fault::Refused),
                Receipt::TooLarge => self.fail(Fault::PlanTooLarge),
                _ => self.fail(Fault::Impossible),
            },
            (Task::Tell, Receipt::Needs(0)) if is_agreed => self.start_over(Task::Propose),
            (Task::Tell, Receipt::Ended) => self.finish_task(),
            _ => self.fail(Fault::Impossible),
        }
    }

    fn begin(&mut self, task: Task, player: Player, piece: u32) {
        let talk = &mut self.talk;
        (talk.task, talk.player, talk.piece) = (task, player, piece);
        talk.exchange = Exchange::new(self.outbox.next);
        talk.reached_other = false;
    }

    /// The vehicle has forgotten where it was. One that keeps forgetting must not hold us for ever.
    fn start_over(&mut self, task: Task) {
        if self.contact().setbacks >= self.talk.retries.tries {
            return self.lose_contact(Fault::Dead);
        }
        self.contact().setbacks += 1;
        self.begin(task, self.talk.player, 0);
    }

    fn finish_task(&mut self) {
        use Player::{First, Second};
        let Talk { task, player, .. } = *self.talk;
        if let Some(interrupted) = self.talk.interrupted.take() {
            return self.begin(interrupted, player, 0);
        }
        if (task, player) == (Task::Greet, Second) {
            for player in Player::BOTH {
                if matches!(player.of(*self.peers), Peer::Remote(_)) {
                    self.introduce(player);
                }
            }
        }
        match (task, player) {
            (Task::Propose, _) if self.talk.result.is_some() => self.begin(Task::Tell, player, 0),
            (Task::Greet | Task::Brief | Task::Propose, First) => self.begin(task, Second, 0),
            (Task::Greet, Second) if self.talk.briefs => self.begin(Task::Brief, First, 0),
            (Task::Greet | Task::Brief | Task::Ask, _) => match self.mediator.step() {
                Step::Ask(player, _) => self.begin(Task::Ask, player, 0),
                Step::Propose(_) => self.begin(Task::Propose, First, 0),
                Step::NoEquilibrium => self.conclude(Ok(Ending::NoEquilibrium)),
                Step::Stopped(_) => self.conclude(Ok(Ending::Stopped)),
                Step::Withheld => self.conclude(Ok(Ending::Withheld)),
            },
            (Task::Propose, Second) => self.conclude(Ok(Ending::Agreed)),
            (Task::Tell | Task::Done, _) => {
                self.contact().confirmed = true;
                self.tell_next();
            }
        }
    }

    /// Fails, and tells this vehicle nothing more.
    fn lose_contact(&mut self, fault: Fault) {
        self.contact().challenge = None;
        self.fail(fault);
    }

    fn fail(&mut self, fault: Fault) {
        self.talk.interrupted = None;
        if self.talk.result.is_some() {
            return self.tell_next();
        }
        let player = self.talk.player;
        self.conclude(Err(LinkError { player, fault }));
    }

    fn conclude(&mut self, result: Result<Ending, LinkError>) {
        self.talk.result = Some(result);
        self.begin(Task::Tell, Player::First, 0);
    }

    fn tell_next(&mut self) {
        let task = self.talk.player.of([Task::Tell, Task::Done]);
        self.begin(task, Player::Second, 0);
    }
}

impl Taken {
    pub(super) fn reply<'w>(self, model: &Model<'_>, words: &'w [u32]) -> Reply<'w> {
        match self.stop {
            true => Reply::Stop,
            false => message::answer(model, self.query.ask, self.stance, words),
        }
    }
}
