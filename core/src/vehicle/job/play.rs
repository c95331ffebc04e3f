//! A plan under way: legs, handovers and deviations.
//!
//! Only the holder moves the play on, and the other vehicle follows. For a handover, the taker stores that it
//! has the parcel and says so. The giver, once its own firmware has confirmed too, stores that the parcel has
//! passed. That one write is the handover, and the taker moves only when it has heard of it.

use super::events::{Deed, Effects};
use super::terms::{Agreement, Closing, Course, End, Gate, Next, Position, Turn, Underway, Vote};
use crate::Player;
use crate::vehicle::duty::{Duty, Failure};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Play {
    pub plan: Agreement,
    /// Only the holder raises it, with each move and each offer. A vote is about one step.
    pub step: u32,
    pub position: Position,
    pub part: Part,
}

/// This vehicle's part in the play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// It has the parcel, and drives or is to end the job.
    Holding(Hold),
    /// It has offered a handover.
    Giving(Gate, Giver),
    /// The taker cannot come, and the firmware has yet to say whether to go on without that gate.
    Reconsidering(Gate),
    /// The partner has the parcel.
    Following,
    /// The partner has offered a handover.
    Taking {
        gate: Gate,
        vote: Vote,
        giver_has_let_go: bool,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hold {
    /// The parcel is on a road between two landmarks, where the model has no state for it.
    pub is_adrift: bool,
    /// The firmware's last report named the landmark where the parcel is.
    pub is_placed: bool,
    /// Why the partner is gone, if it is. The job fails with that cause once the plan needs a handover.
    pub alone: Option<Failure>,
}

/// Which half of a handover the giver knows to be done. With both, the parcel passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Giver {
    Offers,
    HasLetGo,
    KnowsItTaken,
}

/// What follows for the job.
#[derive(Clone, Copy)]
pub enum Sequel {
    PlaysOn,
    Ends(End),
    /// The partner had the parcel, and has said where the job ended.
    EndsAsTold(End),
    /// The owner is to be asked whether to go on without this landmark.
    Asks(u32),
    GoesRound(u32),
}

const fn fails(failure: Failure) -> Sequel {
    Sequel::Ends(End::Failed(failure))
}

impl Part {
    pub const fn taking(gate: Gate, vote: Vote) -> Part {
        Part::Taking {
            gate,
            vote,
            giver_has_let_go: false,
        }
    }

    /// From as much as is stored.
    pub fn stored(holds: bool, offer: Option<Gate>, vote: Vote, hold: Hold) -> Part {
        match (holds, offer, vote) {
            (true, None, _) => Part::Holding(hold),
            (true, Some(gate), Vote::Open) => Part::Giving(gate, Giver::Offers),
            (true, Some(gate), _) => Part::Giving(gate, Giver::HasLetGo),
            (false, None, _) => Part::Following,
            (false, Some(gate), _) => Part::taking(gate, vote),
        }
    }

    /// The handover that is on offer.
    pub fn offer(&self) -> Option<Gate> {
        match *self {
            Part::Giving(gate, _) | Part::Reconsidering(gate) | Part::Taking { gate, .. } => {
                Some(gate)
            }
            Part::Holding(_) | Part::Following => None,
        }
    }

    /// What this vehicle's firmware has said of that handover.
    pub fn vote(&self) -> Vote {
        match *self {
            Part::Giving(_, Giver::HasLetGo) => Vote::Confirmed,
            Part::Taking { vote, .. } => vote,
            _ => Vote::Open,
        }
    }

    pub fn holds(&self) -> bool {
        !matches!(self, Part::Following | Part::Taking { .. })
    }

    pub fn hold(&self) -> Hold {
        match *self {
            Part::Holding(hold) => hold,
            _ => Hold::default(),
        }
    }

    /// The failure if the job breaks off now. While a handover is open, either vehicle may have the parcel.
    pub fn failure(&self, cause: Failure) -> Failure {
        match self.offer().is_some() && self.vote() != Vote::Blocked {
            true => Failure::Custody,
            false => cause,
        }
    }
}

impl Play {
    pub fn duty(&self, course: &impl Course) -> Duty {
        match (self.part, self.position.next) {
            (Part::Holding(_), Next::Drive { landmark, via, .. }) => Duty::GoTo { landmark, via },
            (Part::Holding(hold), _) if hold.is_adrift => Duty::GoTo {
                landmark: self.position.landmark,
                via: None,
            },
            (Part::Holding(_), _) => Duty::End,
            (Part::Reconsidering(_), _) => Duty::Consider,
            (part, _) if part.vote() != Vote::Open => Duty::Wait,
            (Part::Giving(gate, _), _) => Duty::HandOver {
                landmark: course.giver_landmark(&self.position, gate),
            },
            (Part::Taking { gate, .. }, _) => Duty::TakeOver {
                landmark: gate.landmark,
            },
            (Part::Following, _) => Duty::Wait,
        }
    }

    /// After a boot, works out what follows from the stored progress, and forgets what the partner had said.
    pub fn resume(&mut self, own: Player, course: &mut impl Course) -> Option<()> {
        let holder = self.position.holder;
        course.play(&mut self.position, Turn::Stay)?;
        let is_sound = (self.position.holder == own) == self.part.holds();
        self.position.holder = holder;
        if let Some(stored) = self.part.offer() {
            let gate = course.gate(self.position.node, stored.state)?;
            let (holds, vote) = (self.part.holds(), self.part.vote());
            self.part = Part::stored(holds, Some(gate), vote, Hold::default());
        }
        is_sound.then_some(())
    }

    /// Takes the part that the position calls for, and stores it.
    pub fn stand(&mut self, hold: Hold, effects: &mut Effects) -> Sequel {
        (self.part, effects.store) = (Part::Holding(hold), true);
        match (self.position.next, hold.alone) {
            (Next::Wait, _) => self.part = Part::Following,
            (Next::HandOver(_), _) if hold.is_adrift => {}
            (Next::HandOver(_), Some(cause)) => return fails(cause),
            (Next::HandOver(gate), None) => {
                (self.part, effects.tell) = (Part::Giving(gate, Giver::Offers), true);
            }
            (Next::Drive { .. } | Next::End, _) => {}
        }
        Sequel::PlaysOn
    }

    /// Takes a step, as the holder or to become it.
    fn advance(
        &mut self,
        turn: Turn,
        hold: Hold,
        course: &mut impl Course,
        effects: &mut Effects,
    ) -> Option<Sequel> {
        let deviator = self.position.deviator;
        course.play(&mut self.position, turn)?;
        // A mere arrival can wait until the partner asks.
        effects.tell |= self.position.deviator != deviator || matches!(self.part, Part::Giving(..));
        self.step = self.step.saturating_add(1);
        Some(self.stand(hold, effects))
    }

    /// Takes a report of the firmware's. None if it does not fit the duty, and then nothing has changed.
    pub fn report(
        &mut self,
        deed: Deed,
        has_set_off: bool,
        course: &mut impl Course,
        effects: &mut Effects,
    ) -> Option<Sequel> {
        let is_open = self.part.vote() == Vote::Open;
        self.part = match (self.part, deed) {
            // The holder moves on, or has news of the way.
            (Part::Holding(_), _) => return self.carry(deed, has_set_off, course, effects),

            // A vehicle that the plan no longer needs leaves without failing the job.
            (Part::Following, Deed::Abandon) if !course.has_turn(&self.position) => {
                return Some(Sequel::Ends(End::Left));
            }
            (part, Deed::Abandon) => return Some(fails(part.failure(Failure::Abandoned))),

            // The giver still has the parcel, and goes on without the gate or does not. Or it had let go.
            (Part::Reconsidering(gate), Deed::Done) => {
                return Some(Sequel::GoesRound(gate.landmark));
            }
            (Part::Reconsidering(_), Deed::Declined) => return Some(fails(Failure::Declined)),
            (Part::Reconsidering(gate), Deed::LetGo) => {
                self.part = Part::Giving(gate, Giver::HasLetGo);
                return Some(fails(Failure::Custody));
            }

            // The giver has let go. The parcel passes once the taker has confirmed too.
            (Part::Giving(gate, Giver::Offers), Deed::Done) => Part::Giving(gate, Giver::HasLetGo),
            (Part::Giving(gate, Giver::KnowsItTaken), Deed::Done) => {
                return self.advance(Turn::To(gate.state), Hold::default(), course, effects);
            }
            // The taker says that it has the parcel, and the giver's firmware acts as if it had.
            (Part::Giving(gate, Giver::KnowsItTaken), _) if deed != Deed::Declined => {
                let is_repeated = deed == Deed::Reached(self.position.landmark)
                    || deed == Deed::HandsOverAt(gate.landmark);
                return Some(match is_repeated {
                    true => Sequel::PlaysOn,
                    false => fails(Failure::Custody),
                });
            }
            (Part::Giving(..), _) if is_open => return self.carry(deed, false, course, effects),

            // The taker has the parcel, or cannot come. It can block this gate, and nothing else.
            (Part::Taking { gate, .. }, Deed::Done) if is_open => {
                Part::taking(gate, Vote::Confirmed)
            }
            (
                Part::Taking {
                    gate,
                    giver_has_let_go,
                    ..
                },
                Deed::Blocked(landmark),
            ) if is_open && landmark == gate.landmark => {
                if giver_has_let_go {
                    return Some(fails(Failure::Custody));
                }
                Part::taking(gate, Vote::Blocked)
            }

            _ => return None,
        };
        (effects.store, effects.tell) = (true, !self.part.holds());
        Some(Sequel::PlaysOn)
    }

    /// Takes a report of the vehicle that has the parcel.
    fn carry(
        &mut self,
        deed: Deed,
        has_set_off: bool,
        course: &mut impl Course,
        effects: &mut Effects,
    ) -> Option<Sequel> {
        let (own, hold) = (self.position.holder, self.part.hold());
        let arrived = Hold {
            is_adrift: false,
            is_placed: matches!(deed, Deed::Reached(_)),
            ..hold
        };
        match (deed, self.position.next) {
            (Deed::Done, Next::Drive { stop, .. }) => {
                self.advance(Turn::To(stop), arrived, course, effects)
            }
            // It is back at the landmark that it had left. That is a step, since a handover may be on offer there.
            (Deed::Done, _) if hold.is_adrift => self.advance(Turn::Stay, arrived, course, effects),
            (Deed::Done, Next::End) | (Deed::Ended, _) => {
                self.set_off(has_set_off && !hold.is_placed, course);
                course.play(&mut self.position, Turn::End)?;
                Some(Sequel::Ends(End::Finished))
            }

            (Deed::Reached(landmark), _) => {
                let there = Turn::To(course.state_at(landmark, own)?);
                let is_back = landmark == self.position.landmark;
                if is_back && has_set_off && !hold.is_placed {
                    // It has turned back, and so has been in the leg's zone, if there is a way back from that.
                    let mut turned = *self;
                    turned.set_off(true, course);
                    if let Some(sequel) = turned.advance(there, arrived, course, effects) {
                        *self = turned;
                        return Some(sequel);
                    }
                }
                let is_repeated = is_back && (hold == arrived || self.part.offer().is_some());
                match is_repeated {
                    true => Some(Sequel::PlaysOn),
                    false => self.advance(there, arrived, course, effects),
                }
            }

            (Deed::HandsOverAt(landmark), _) if hold.alone.is_none() => {
                let gate =
                    course.gate(self.position.node, course.state_at(landmark, own.other())?)?;
                if self.part.offer() != Some(gate) {
                    self.step = self.step.saturating_add(1);
                    self.part = Part::Giving(gate, Giver::Offers);
                    (effects.store, effects.tell) = (true, true);
                }
                Some(Sequel::PlaysOn)
            }

            (Deed::Blocked(landmark), _) if course.has_landmark(landmark) => {
                self.set_off(has_set_off, course);
                Some(Sequel::GoesRound(landmark))
            }

            (Deed::Abandon, _) => {
                self.set_off(has_set_off, course);
                Some(fails(Failure::Abandoned))
            }

            _ => None,
        }
    }

    /// Once a leg has begun the parcel is in the leg's zone, or else on its road, and no longer at the landmark.
    fn set_off(&mut self, has_begun: bool, course: &mut impl Course) {
        if let (true, Part::Holding(hold), Next::Drive { via, .. }) =
            (has_begun, &mut self.part, self.position.next)
        {
            let inside = via.and_then(|zone| course.play(&mut self.position, Turn::To(zone)));
            hold.is_adrift = inside.is_none();
        }
    }

    /// Takes the status of a partner for whom this plan is under way. None if that cannot be true.
    pub fn follow(
        &mut self,
        told: &Underway,
        course: &mut impl Course,
        effects: &mut Effects,
    ) -> Option<Sequel> {
        match (&mut self.part, told.vote) {
            (Part::Following | Part::Taking { .. }, _) if told.step > self.step => {
                return self.catch_up(told, course, effects);
            }
            // A vote counts only for the offer that stands.
            _ if told.step != self.step => {}

            (&mut Part::Giving(gate, Giver::HasLetGo), Vote::Confirmed) => {
                return self.advance(Turn::To(gate.state), Hold::default(), course, effects);
            }
            (Part::Giving(_, giver), Vote::Confirmed) => *giver = Giver::KnowsItTaken,
            (Part::Giving(_, Giver::HasLetGo), Vote::Blocked) => {
                return Some(fails(Failure::Custody));
            }
            // None of this is stored until the owner has answered.
            (&mut Part::Giving(gate, _), Vote::Blocked) => {
                self.part = Part::Reconsidering(gate);
                return Some(Sequel::Asks(gate.landmark));
            }
            (
                Part::Taking {
                    giver_has_let_go, ..
                },
                vote,
            ) => *giver_has_let_go = vote == Vote::Confirmed,
            _ => {}
        }
        Some(Sequel::PlaysOn)
    }

    /// Takes a later step of the holder's.
    fn catch_up(
        &mut self,
        told: &Underway,
        course: &mut impl Course,
        effects: &mut Effects,
    ) -> Option<Sequel> {
        let (offered, deviator) = (self.part.offer(), self.position.deviator);
        let caught_up = course.play(&mut self.position, Turn::CatchUp(told.progress));
        if caught_up.is_none() {
            // A step that is not the partner's alone can only be the handover that this vehicle has confirmed.
            let is_next = self.part.vote() == Vote::Confirmed && told.step - 1 == self.step;
            let (mut passed, gate) = (self.position, offered.filter(|_| is_next)?);
            course.play(&mut passed, Turn::To(gate.state))?;
            (passed.progress == told.progress).then(|| self.step = told.step)?;
            return self.advance(Turn::To(gate.state), Hold::default(), course, effects);
        }
        let gate = (told.offer).and_then(|it| course.gate(self.position.node, it));
        // The holder can tell a mere move again. But after a reboot the taker must know that it may have
        // the parcel, and that there is someone to punish.
        effects.store |= gate.or(offered).is_some() || self.position.deviator != deviator;
        self.step = told.step;
        self.part = gate.map_or(Part::Following, |gate| Part::Taking {
            gate,
            vote: Vote::Open,
            giver_has_let_go: told.vote == Vote::Confirmed,
        });
        Some(Sequel::PlaysOn)
    }

    /// The partner has left the job as its `closing` says, or has said what cannot be.
    pub fn lose_partner(
        &mut self,
        closing: &Closing,
        course: &mut impl Course,
        effects: &mut Effects,
    ) -> Sequel {
        let (cause, holder) = (closing.end.cause(), self.position.holder);
        let alone = Some(closing.end.cause_without_custody());
        match self.part {
            // Nothing that a partner says stops the holder.
            Part::Holding(Hold { alone: Some(_), .. }) => Sequel::PlaysOn,
            Part::Holding(hold) => self.stand(Hold { alone, ..hold }, effects),

            // A handover is open, and the giver cannot say who has the parcel.
            Part::Giving(..) | Part::Reconsidering(_) => fails(Failure::Custody),
            Part::Taking { vote, .. }
                if cause == Failure::Custody
                    && (vote != Vote::Blocked || closing.node == self.position.node) =>
            {
                fails(cause)
            }

            // The giver passed the parcel and left, before this vehicle had heard of the passing.
            Part::Taking { gate, vote, .. }
                if vote == Vote::Confirmed && closing.node == gate.node =>
            {
                let hold = Hold {
                    alone,
                    ..Hold::default()
                };
                (self.advance(Turn::To(gate.state), hold, course, effects))
                    .unwrap_or(fails(Failure::Custody))
            }

            // Only the holder's word counts for where the job ended.
            _ if course.holder_at(closing.node) == Some(holder) => {
                let is_finished = closing.end == End::Finished;
                if closing.has_deviator || is_finished && !course.is_agreed_end(closing.node) {
                    self.position.deviator.get_or_insert(holder);
                }
                (self.position.node, self.part) = (closing.node, Part::Following);
                Sequel::EndsAsTold(match is_finished {
                    true => End::Finished,
                    false => End::Failed(cause),
                })
            }

            part => fails(part.failure(cause)),
        }
    }
}
