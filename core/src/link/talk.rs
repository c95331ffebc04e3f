//! The steps of a [`MediatorEnd`](super::MediatorEnd): which request goes to whom, and what each reply leads to.

use super::exchange::{Due, Exchange};
use super::frame::{self, Arrival, Dropped, Opened, Outbox, Sender, Stamp};
use super::message::{self, Greeting, PIECE, Piece, Receipt, Request, Response, Verdict};
use super::{Ending, Fault, Frame, Heard, LinkError, Mismatch, Retries, Seal, ServeError};
use super::{VERSION, briefing};
use crate::envelope::as_words_mut;
use crate::mediator::{Purpose, ReplyError, Step};
use crate::set::words_for;
use crate::store::Store;
use crate::{Ask, Mediator, Model, Moves, Player, Query, Reply, Responder, Stance, memory};

/// An acceptance without moves.
const ACCEPTED: Reply<'static> = Reply::Accepted(Moves::from_words(&[]));

/// Where a player's responder is.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Peer<'a> {
    /// On this device; see [`MediatorEnd::consult`](super::MediatorEnd::consult).
    Local,
    /// Behind a [`VehicleEnd`](super::VehicleEnd) with this seal.
    Remote(Seal<'a>),
}

/// What is being done with the current player. Both are greeted and briefed before either is asked, so
/// that a mismatch or a declined mission costs no privacy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Errand {
    Greet,
    Brief,
    /// The mediator's question or offer.
    Ask,
    Propose,
    Tell,
    Done,
}

/// What is known of one vehicle.
#[derive(Clone, Copy, Default)]
pub(super) struct Contact {
    /// The stamp of its latest welcome, which requests quote. There is none before the first welcome, or
    /// once contact is lost.
    challenge: Option<Stamp>,
    stance: Stance,
    /// The newest version that both ends speak; 0 for a local player.
    version: u16,
    /// How often it has forgotten where the negotiation was.
    setbacks: u32,
    /// Whether it has confirmed the result.
    pub(super) confirmed: bool,
}

/// All that a [`MediatorEnd`](super::MediatorEnd) remembers of its own. It borrows nothing, so a vehicle can keep it.
pub(crate) struct Talk {
    pub(super) contacts: [Contact; 2],
    pub retries: Retries,
    /// Whether the vehicles have to be told the mission.
    briefs: bool,
    pub(super) errand: Errand,
    /// What to go back to, once a vehicle that restarted has been told the mission again.
    interrupted: Option<Errand>,
    pub(super) player: Player,
    /// The piece of the mission, answer, offer or plan that is under way.
    piece: u32,
    pub exchange: Exchange,
    /// How the negotiation ended. A fault while the vehicles are being told does not change it.
    pub result: Option<Result<Ending, LinkError>>,
}

impl Talk {
    /// `first` is the stamp of the first frame to come.
    pub fn new(retries: Retries, briefs: bool, first: Stamp) -> Self {
        Talk {
            contacts: Default::default(),
            retries,
            briefs,
            errand: Errand::Greet,
            interrupted: None,
            player: Player::First,
            piece: 0,
            exchange: Exchange::new(first),
            result: None,
        }
    }

    /// Takes what a welcome says. A player that is known before the first poll gets no hello.
    pub fn know(&mut self, player: Player, stance: Stance, newest: u16, challenge: Stamp) {
        let contact = player.of(self.contacts.each_mut());
        (contact.stance, contact.version) = (stance, newest.min(VERSION));
        contact.challenge = Some(challenge);
    }
}

/// A reply that the mediator took, without its set.
#[derive(Clone, Copy)]
pub(crate) struct Taken {
    player: Player,
    query: Query,
    purpose: Purpose,
    stance: Stance,
    /// The reply, unless it is a set.
    said: Option<Reply<'static>>,
}

impl Taken {
    /// The whole line of the transcript. If the reply is a set, that is at the front of `words`.
    pub(super) fn heard<'w>(self, model: &Model<'_>, words: &'w [u32]) -> Heard<'w> {
        let set = || message::answer(model, self.query.ask, self.stance, words);
        Heard {
            player: self.player,
            query: self.query,
            purpose: self.purpose,
            stance: self.stance,
            reply: self.said.unwrap_or_else(set),
        }
    }
}

/// As [`Action`](super::Action), for the talk's current player and a frame that the caller holds.
pub(crate) enum Chore {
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
    pub fn poll(&mut self, now: u32, frame: &mut Frame) -> Chore {
        while self.talk.errand != Errand::Done {
            let (player, challenge) = (self.talk.player, self.contact().challenge);
            match (player.of(*self.peers), self.talk.errand) {
                (Peer::Local, Errand::Ask | Errand::Propose) => return Chore::Consult,
                (Peer::Local, _) => self.finish_errand(),
                (_, Errand::Tell) if challenge.is_none() => self.tell_next(),
                (_, Errand::Greet) if challenge.is_some() => {
                    if self.is_suited() {
                        self.finish_errand();
                    }
                }
                (_, Errand::Brief) if self.contact().version == 1 => {
                    self.fail(Fault::Mismatch(Mismatch::Mission));
                }
                (Peer::Remote(seal), _) => match self.call(seal, challenge, now, frame) {
                    Some(next) => return next,
                    // A swap is reported only after the last try, since on a shared channel the right
                    // vehicle can answer as well.
                    None if self.talk.exchange.reached_other => {
                        self.lose_contact(Fault::Mismatch(Mismatch::Player))
                    }
                    None => self.lose_contact(Fault::Dead),
                },
            }
        }
        Chore::Done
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
        match self.talk.errand {
            Errand::Ask if is_awaited => {
                self.contact().stance = responder.stance();
                if !self.is_suited() {
                    return Ok(None);
                }
                self.introduce(player);
            }
            Errand::Propose if is_awaited => {}
            _ => return Err(ServeError::WrongResponder),
        }
        match self.mediator.step() {
            Step::Ask(asked, query) if asked == player => {
                let set = message::set_of(responder.ask(query, random, store)?);
                memory::copy(self.answer, set.unwrap_or_default());
                return Ok(self.take_answer(set.is_none()));
            }
            Step::Offer(asked, offer) if asked == player => {
                let reply = responder.judge(&offer, scratch)?;
                let said = match reply {
                    Reply::Objected(node) => Reply::Objected(node),
                    _ => ACCEPTED,
                };
                let taken = self.taken(Some(said));
                let result = self.mediator.receive(player, reply);
                return Ok(self.after_reply(taken, result));
            }
            Step::Propose(plan) if self.talk.errand == Errand::Propose => {
                match responder.accepts(&plan, scratch, store)? {
                    true => self.finish_errand(),
                    false => self.fail(Fault::Refused),
                }
            }
            // Meeting this player has changed the mediator's step.
            _ => self.finish_errand(),
        }
        Ok(None)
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

    /// Whether the negotiation can go on with the current player. If not, it has failed.
    fn is_suited(&mut self) -> bool {
        let stance = self.contact().stance;
        let is_old = matches!(self.contact().version, 1 | 2);
        let mismatch = match self.mediator.suits(stance) {
            false if stance.answers_only_offers() => Mismatch::Offers,
            false => Mismatch::Questions,
            true if is_old && self.mediator.makes_only_offers() => Mismatch::Questions,
            true if is_old && self.mediator.model().named().is_some() => Mismatch::Named,
            true => return true,
        };
        self.fail(Fault::Mismatch(mismatch));
        false
    }

    /// Tells the mediator a player's stance. A vehicle of version 1 cannot read a plan with a concession.
    fn introduce(&mut self, player: Player) {
        let contacts = &self.talk.contacts;
        let mut stance = player.of(contacts.each_ref()).stance;
        if stance.concedes() && contacts.iter().any(|it| it.version == 1) {
            stance = Stance::veiled(stance.answers_only_offers(), false);
        }
        self.mediator.meet(player, stance);
    }

    /// Sends the current request or waits for its reply; none if it is time to give up.
    fn call(
        &mut self,
        seal: Seal<'_>,
        challenge: Option<Stamp>,
        now: u32,
        frame: &mut Frame,
    ) -> Option<Chore> {
        match self.talk.exchange.due(now, self.talk.retries) {
            Due::First => {}
            Due::Again => frame::add(&mut self.outbox.traffic.resent, 1),
            Due::In(milliseconds) => return Some(Chore::Wait(milliseconds)),
            Due::Never => return None,
        }
        let (player, index, model) = (self.talk.player, self.talk.piece, self.mediator.model());
        let (mut buffer, is_version_1) = ([0; PIECE], self.contact().version == 1);
        let request = match (self.talk.errand, self.mediator.step()) {
            (Errand::Greet, _) => Request::Hello(Greeting::of(model)),
            (Errand::Brief, _) => briefing::request(model, index, &mut buffer),
            (Errand::Ask, Step::Ask(_, query)) => Request::Ask(query, index),
            (Errand::Ask, Step::Offer(_, offer)) => {
                let (mut words, total) =
                    (message::offer_words(&offer), message::offer_bytes(&offer));
                Request::Offer(Piece::of_words(&mut words, total, index, &mut buffer))
            }
            (Errand::Propose, Step::Propose(plan)) => Request::Propose(Piece {
                total: u32::try_from(plan.bytes().len()).unwrap_or(u32::MAX),
                index,
                data: message::piece(plan.bytes(), index),
            }),
            _ => Request::End(match self.talk.result? {
                // Version 1 lacks this ending. Its nearest is a stop, which also proves nothing.
                Ok(Ending::Withheld) if is_version_1 => Ending::Stopped,
                result => result.unwrap_or(Ending::Abandoned),
            }),
        };
        let (route, quote) = ((Sender::Mediator, player), challenge.unwrap_or_default());
        self.outbox.start(seal, route, &quote, frame);
        request.write(frame);
        self.outbox.finish(seal, frame);
        (!frame.is_empty()).then_some(Chore::Send)
    }

    fn take_frame(&mut self, bytes: &[u8]) -> Result<Option<Taken>, Dropped> {
        let (arrival, mut copy) = (Arrival::parse(bytes)?, Frame::new());
        match (arrival.route.player.of(*self.peers), arrival.route.sender) {
            (Peer::Remote(seal), Sender::Vehicle | Sender::OtherVehicle) => {
                self.take_reply(&arrival.open(seal, &mut copy)?)
            }
            _ => Err(Dropped::Misrouted),
        }
    }

    /// Takes a frame of a remote vehicle's, and does not count it.
    pub fn take_reply(&mut self, frame: &Opened<'_>) -> Result<Option<Taken>, Dropped> {
        let route = frame.route;
        if route.player != self.talk.player || !self.talk.exchange.is_answered_by(&frame.quote) {
            return Err(Dropped::Stale);
        }
        if route.sender == Sender::OtherVehicle {
            self.talk.exchange.reached_other = true;
            return Err(Dropped::Misrouted);
        }
        match (Response::parse(frame.message), self.mediator.step()) {
            (Some(Response::Welcome(greeting, stance)), _) => {
                self.take_welcome(greeting, stance, frame.stamp);
            }
            (Some(Response::Answer { stop, data }), Step::Ask(_, query))
                if self.talk.errand == Errand::Ask =>
            {
                return Ok(self.take_piece(query, stop, data));
            }
            (Some(Response::Verdict(verdict)), Step::Offer(..))
                if self.talk.errand == Errand::Ask =>
            {
                return Ok(self.take_verdict(verdict));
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
        let (errand, before) = (self.talk.errand, *self.contact());
        self.talk
            .know(self.talk.player, stance, greeting.newest, stamp);
        if errand == Errand::Greet {
            // The next poll finds the player known, and goes on.
            return self.begin(errand, self.talk.player, 0);
        }
        if (before.stance, before.version) != (stance, self.contact().version) {
            return self.lose_contact(Fault::Changed);
        }
        // It has restarted, and so has forgotten the mission too.
        let needs_mission = self.talk.result.is_none_or(|it| it == Ok(Ending::Agreed));
        if self.talk.briefs && needs_mission && errand != Errand::Brief {
            self.talk.interrupted = Some(errand);
            return self.start_over(Errand::Brief);
        }
        self.start_over(errand);
    }

    /// A stop is fetched in full like an answer, so that a listener cannot count the difference.
    fn take_piece(&mut self, query: Query, stop: bool, data: &[u8]) -> Option<Taken> {
        let len = message::answer_bits(self.mediator.model(), query.ask);
        let index = self.talk.piece;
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
            self.begin(Errand::Ask, self.talk.player, index + 1);
            return None;
        }
        self.take_answer(stop)
    }

    /// Gives the mediator a stop, or the set that is in `answer`.
    fn take_answer(&mut self, stop: bool) -> Option<Taken> {
        let taken = self.taken(stop.then_some(Reply::Stop));
        let reply = taken.heard(self.mediator.model(), self.answer).reply;
        let result = self.mediator.receive(taken.player, reply);
        self.after_reply(taken, result)
    }

    /// Takes an objection, or a piece of the moves of an acceptance. The first such piece comes in reply
    /// to the offer's last piece, and each further one in reply to an empty piece.
    fn take_verdict(&mut self, verdict: Verdict<'_>) -> Option<Taken> {
        let (player, next) = (self.talk.player, self.talk.piece + 1);
        let mut taken = self.taken(Some(ACCEPTED));
        let malformed = Err(ReplyError::Malformed(player));
        let result = match (verdict, next.checked_sub(self.pieces() as u32)) {
            (_, None) => malformed,
            (Verdict::Objected(node), _) => {
                taken.said = Some(Reply::Objected(node));
                self.mediator.receive(player, Reply::Objected(node))
            }
            (Verdict::Accepted { total: 0, data: [] }, _) => {
                self.mediator.receive(player, ACCEPTED)
            }
            (Verdict::Accepted { total, data }, Some(index)) => {
                let total = total as usize;
                let room = as_words_mut(self.mediator.room_for_moves()).as_flattened_mut();
                let whole = room.get_mut(..total).filter(|_| total.is_multiple_of(8));
                match whole.and_then(|whole| message::put_piece(whole, index, data)) {
                    None => malformed,
                    Some(()) if (index as usize + 1) * PIECE < total => {
                        self.begin(Errand::Ask, player, next);
                        return None;
                    }
                    Some(()) => self.mediator.receive_joined(player, total / 4),
                }
            }
        };
        self.after_reply(taken, result)
    }

    /// The line of the transcript for a reply that the mediator is about to get.
    fn taken(&mut self, said: Option<Reply<'static>>) -> Taken {
        let query = match self.mediator.step() {
            Step::Ask(_, query) => query,
            _ => Query {
                ask: Ask::Offer,
                outcome: self.mediator.outcome(),
            },
        };
        Taken {
            player: self.talk.player,
            query,
            purpose: self.mediator.purpose(),
            stance: self.contact().stance,
            said,
        }
    }

    fn after_reply(&mut self, taken: Taken, result: Result<(), ReplyError>) -> Option<Taken> {
        match result {
            Ok(()) => self.finish_errand(),
            Err(_) => self.fail(Fault::Impossible),
        }
        result.ok().map(|()| taken)
    }

    /// In how many pieces the current mission, offer or plan is sent.
    fn pieces(&self) -> usize {
        match (self.talk.errand, self.mediator.step()) {
            (Errand::Brief, _) => briefing::pieces(self.mediator.model()),
            (Errand::Ask, Step::Offer(_, offer)) => message::offer_bytes(&offer).div_ceil(PIECE),
            (Errand::Propose, Step::Propose(plan)) => plan.bytes().len().div_ceil(PIECE),
            _ => 0,
        }
    }

    fn take_receipt(&mut self, receipt: Receipt) {
        let (errand, next, pieces) = (self.talk.errand, self.talk.piece + 1, self.pieces());
        let is_last = next as usize >= pieces;
        let is_agreed = self.talk.result == Some(Ok(Ending::Agreed));
        match (errand, receipt) {
            (_, Receipt::Declined) => self.fail(Fault::Declined),
            _ if pieces != 0 => match receipt {
                Receipt::Needs(0) => self.start_over(errand),
                Receipt::Needs(index) if index == next && !is_last => {
                    self.begin(errand, self.talk.player, next);
                }
                Receipt::Accepted if is_last && errand != Errand::Ask => self.finish_errand(),
                Receipt::Refused => self.fail(Fault::Refused),
                Receipt::TooLarge => self.fail(Fault::PlanTooLarge),
                _ => self.fail(Fault::Impossible),
            },
            (Errand::Tell, Receipt::Needs(0)) if is_agreed => self.start_over(Errand::Propose),
            (Errand::Tell, Receipt::Ended) => self.finish_errand(),
            _ => self.fail(Fault::Impossible),
        }
    }

    fn begin(&mut self, errand: Errand, player: Player, piece: u32) {
        let talk = &mut self.talk;
        (talk.errand, talk.player, talk.piece) = (errand, player, piece);
        talk.exchange = Exchange::new(self.outbox.next);
    }

    /// The vehicle has forgotten where it was. One that keeps forgetting must not hold us for ever.
    fn start_over(&mut self, errand: Errand) {
        if self.contact().setbacks >= self.talk.retries.tries {
            return self.lose_contact(Fault::Dead);
        }
        self.contact().setbacks += 1;
        self.begin(errand, self.talk.player, 0);
    }

    fn finish_errand(&mut self) {
        use Player::{First, Second};
        let Talk { errand, player, .. } = *self.talk;
        if let Some(interrupted) = self.talk.interrupted.take() {
            return self.begin(interrupted, player, 0);
        }
        if (errand, player) == (Errand::Greet, Second) {
            for player in Player::BOTH {
                match (player.of(*self.peers), player.other().of(*self.peers)) {
                    (Peer::Remote(_), _) => self.introduce(player),
                    (Peer::Local, Peer::Remote(_)) => self.mediator.consult_first(player),
                    (Peer::Local, Peer::Local) => {}
                }
            }
        }
        match (errand, player) {
            (Errand::Propose, _) if self.talk.result.is_some() => {
                self.begin(Errand::Tell, player, 0)
            }
            (Errand::Greet | Errand::Brief | Errand::Propose, First) => {
                self.begin(errand, Second, 0)
            }
            (Errand::Greet, Second) if self.talk.briefs => self.begin(Errand::Brief, First, 0),
            (Errand::Greet | Errand::Brief | Errand::Ask, _) => match self.mediator.step() {
                Step::Ask(player, _) | Step::Offer(player, _) => self.begin(Errand::Ask, player, 0),
                Step::Propose(_) => self.begin(Errand::Propose, First, 0),
                Step::NoEquilibrium => self.conclude(Ok(Ending::NoEquilibrium)),
                Step::Stopped(_) => self.conclude(Ok(Ending::Stopped)),
                Step::Withheld => self.conclude(Ok(Ending::Withheld)),
            },
            (Errand::Propose, Second) => self.conclude(Ok(Ending::Agreed)),
            (Errand::Tell | Errand::Done, _) => {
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
        self.begin(Errand::Tell, Player::First, 0);
    }

    fn tell_next(&mut self) {
        let errand = self.talk.player.of([Errand::Tell, Errand::Done]);
        self.begin(errand, Player::Second, 0);
    }
}
