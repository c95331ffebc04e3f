//! Where a negotiation stands, apart from what is in the mediator's memory.

use super::types::{Choose, Config};
use crate::{Player, Stance};

/// What the mediator wants to know of a player, about the outcome under discussion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Want {
    Region,
    Punishment,
    /// What it would surely rather have than the plan in hand.
    Better,
    /// How many outcomes may be better, for a player that concedes.
    Weight,
}

/// Each path is put to the players in up to three askings. Moves are named only from the second on, so
/// that a path which the other player turns down shows no punishment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asking {
    /// The other player has yet to be heard.
    First,
    /// The other player has accepted the path, or has answered questions that allow it.
    Last,
    /// Both have accepted, and the moves of the one who was first are missing.
    Again,
}

/// The reply that the mediator waits for, or why it waits for none.
#[derive(Clone, Copy)]
pub(super) enum Awaited {
    Answer(Player, Want),
    Verdict(Player, Asking),
    Nothing,
    Stopped(Player),
}

#[derive(Clone, Copy)]
pub(super) struct Debate {
    pub plain: bool,
    pub choose: Choose,
    pub needs_questions: bool,
    pub stances: [Option<Stance>; 2],
    /// Who is heard first when there are offers.
    pub first: Player,
    pub awaited: Awaited,
    /// Who concedes on this pass over the agenda.
    pub conceding: [bool; 2],
    pub has_plan: bool,
    /// When only one player gets offers: whether the other has given its region for the current outcome.
    pub has_region: bool,
    /// Whether an offered path may pass a node twice.
    pub repeats: bool,
    /// How many outcomes may be better than the current one, in sum for those who concede.
    pub weight: u16,
    /// The weight of the plan in hand, once that has been counted.
    pub least: Option<u16>,
}

impl Debate {
    pub fn new(config: &Config<'_>) -> Debate {
        Debate {
            plain: config.plain,
            choose: config.choose,
            needs_questions: config.needs_questions(),
            stances: [None; 2],
            first: Player::First,
            awaited: Awaited::Nothing,
            conceding: [false; 2],
            has_plan: false,
            has_region: false,
            repeats: true,
            weight: 0,
            least: None,
        }
    }

    pub fn stance(&self, player: Player) -> Stance {
        player.of(self.stances).unwrap_or_default()
    }

    pub fn has_concession(&self) -> bool {
        self.conceding != [false; 2]
    }

    /// Goes on to the next concession that the owners allow: the first player's, the second's, and both.
    pub fn concede_more(&mut self) -> bool {
        let [first, second] = Player::BOTH.map(|player| self.stance(player).concedes());
        self.conceding = match self.conceding {
            [false, false] if first => [true, false],
            [_, false] if second => [false, true],
            [false, true] if first && second => [true, true],
            _ => return false,
        };
        true
    }

    /// Begins to count what may be better than the current outcome.
    pub fn weigh(&mut self) -> Awaited {
        self.weight = 0;
        match self.conceding {
            [true, _] => Awaited::Answer(Player::First, Want::Weight),
            _ => Awaited::Answer(Player::Second, Want::Weight),
        }
    }
}
