//! The mediator's end of the link.

use super::frame::Outbox;
use super::message;
use super::talk::{Caller, Chore, Errand, Peer, Talk};
use super::{Conclusion, Fault, Frame, Heard, LinkError};
use super::{Retries, RunId, ServeError, Traffic};
use crate::mediator::Step;
use crate::memory::Carver;
use crate::store::Store;
use crate::{Mediator, Model, Player, Responder, ShortMemory};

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

/// Runs one negotiation of a [`Mediator`] over the link. It tells the vehicles the mediator's
/// [mission](Model::mission), and the mediator their [stances](Mediator::meet). A
/// [local](Peer::Local) player is [consulted first](Mediator::consult_first) about offers. Let the mediator
/// meet that player beforehand, or its stance is known only from when it is first consulted.
///
/// The [module's page](super) shows a whole negotiation.
pub struct MediatorEnd<'a> {
    mediator: Mediator<'a>,
    peers: [Peer<'a>; 2],
    answer: &'a mut [u32],
    outbox: Outbox,
    talk: Talk,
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
        let (model, outbox) = (mediator.model(), Outbox::new(run));
        let mut talk = Talk::new(retries, !model.is_default_mission(), outbox.next);
        let is_unfit = |it: &Player| matches!(it.of(peers), Peer::Remote(seal) if !run.suits(seal));
        if let Some(player) = Player::BOTH.into_iter().find(is_unfit) {
            let fault = Fault::ZeroRun;
            (talk.errand, talk.result) = (Errand::Done, Some(Err(LinkError { player, fault })));
        }
        Ok(MediatorEnd {
            answer: Carver::new(memory, Self::memory_words(model))?.rest(),
            mediator,
            peers,
            outbox,
            talk,
        })
    }

    /// Says what to do next. `now` is a clock in milliseconds, which may wrap around.
    pub fn poll(&mut self, now: u32) -> Action {
        let mut frame = Frame::new();
        match self.caller().poll(now, &mut frame) {
            Chore::Send => Action::Send(self.talk.player, frame),
            Chore::Wait(milliseconds) => Action::Wait(milliseconds),
            Chore::Consult => Action::Local(self.talk.player),
            Chore::Done => Action::Done,
        }
    }

    /// Takes any bytes that arrived as one frame, from either vehicle. Poll again afterwards.
    pub fn receive(&mut self, bytes: &[u8]) -> Option<Heard<'_>> {
        let taken = self.caller().receive(bytes)?;
        Some(taken.heard(self.mediator.model(), self.answer))
    }

    /// Puts the current query, offer or plan to a responder on this device, after [`Action::Local`].
    ///
    /// `random` and `store` are as for [`Responder::ask`], and `scratch` as for [`Responder::accepts`].
    pub fn consult(
        &mut self,
        responder: &mut Responder<'_>,
        random: u32,
        scratch: &mut [u32],
        store: &mut dyn Store,
    ) -> Result<Option<Heard<'_>>, ServeError> {
        let taken = self.caller().consult(responder, random, scratch, store)?;
        Ok(taken.map(|taken| taken.heard(self.mediator.model(), self.answer)))
    }

    /// The mediator. Its [step](Mediator::step) has the path of an offer, until the reply to that is taken.
    pub fn mediator(&self) -> &Mediator<'a> {
        &self.mediator
    }

    /// How the negotiation ended; none before [`Action::Done`].
    pub fn result(&self) -> Option<Result<Conclusion<'_>, LinkError>> {
        let is_done = self.talk.errand == Errand::Done;
        let result = self.talk.result.filter(|_| is_done)?;
        Some(result.map(|_| match self.mediator.step() {
            Step::Propose(plan) => Conclusion::Agreed(plan),
            Step::Stopped(player) | Step::Ask(player, _) | Step::Offer(player, _) => {
                Conclusion::Stopped(player)
            }
            Step::NoEquilibrium => Conclusion::NoEquilibrium,
            Step::Withheld => Conclusion::Withheld,
        }))
    }

    /// Whether this player confirmed that it knows the result. If not, it may or may not know.
    pub fn confirmed(&self, player: Player) -> bool {
        player.of(self.talk.contacts.each_ref()).confirmed
    }

    /// The frames so far.
    pub fn traffic(&self) -> Traffic {
        self.outbox.traffic
    }

    fn caller(&mut self) -> Caller<'_, 'a> {
        Caller {
            mediator: &mut self.mediator,
            peers: &self.peers,
            answer: self.answer,
            outbox: &mut self.outbox,
            talk: &mut self.talk,
        }
    }
}
