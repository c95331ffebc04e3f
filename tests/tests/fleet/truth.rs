//! What is so: where each parcel is, who has it, and what each firmware has done and been told.

use nashveil_core::Outcome;
use nashveil_core::vehicle::{Duty, Poll};

use crate::site::Site;

/// Only a firmware's deeds change it, and the reference's automaton reads its labels.
#[derive(Clone, Copy, Debug)]
pub struct Parcel {
    /// The owner of this state has the parcel.
    pub state: usize,
    /// The automaton's state, after every label since the job began.
    pub memory: usize,
    /// It has left the state's landmark, on a road that lies in no zone.
    pub is_on_road: bool,
}

impl Parcel {
    pub fn new(site: &Site, state: usize) -> Parcel {
        Parcel {
            state,
            memory: site.world.next[0][site.world.letters[state]],
            is_on_road: false,
        }
    }

    pub fn move_to(&mut self, site: &Site, state: usize) {
        self.is_on_road = false;
        if state != self.state {
            let is_move = site.world.moves[self.state].contains(&state);
            assert!(is_move, "place: no move leads from {self:?} to {state}");
            self.state = state;
            self.memory = site.world.next[self.memory][site.world.letters[state]];
        }
    }

    pub fn holder(&self, site: &Site) -> usize {
        site.world.owners[self.state]
    }
}

/// The giver holds the parcel out. It passes once the giver has let go and the taker has gripped it.
#[derive(Clone, Copy, Debug)]
pub struct Handover {
    pub giver: usize,
    pub landmark: u32,
    /// Otherwise the giver sets the parcel down without waiting for the taker.
    pub is_hand_to_hand: bool,
    pub is_let_go: bool,
    pub is_gripped: bool,
}

impl Handover {
    pub fn has_begun(&self) -> bool {
        self.is_let_go || self.is_gripped
    }

    pub fn is_complete(&self) -> bool {
        self.is_let_go && self.is_gripped
    }
}

/// One robot's part in a job.
#[derive(Debug, Default)]
pub struct Seat {
    pub view: Option<Poll>,
    pub result: Option<Duty>,
    /// Each list of closed landmarks that its firmware has asked for or taken.
    pub consents: Vec<Vec<u32>>,
    pub has_played: bool,
    pub has_strayed: bool,
    /// How many jobs the robot had taken by then, this one included.
    pub jobs_taken: usize,
}

#[derive(Debug)]
pub struct Job {
    pub parcel: Parcel,
    pub handover: Option<Handover>,
    pub handovers: usize,
    /// The landmarks at which a giver has been asked to hand over.
    pub gates: Vec<u32>,
    pub is_ended: bool,
    pub only: Vec<Outcome>,
    pub is_resumed: bool,
    /// For each player, the one robot that may play.
    pub crew: [Option<usize>; 2],
    /// By robot. The proposer's is the first.
    pub seats: Vec<(usize, Seat)>,
    /// The closed landmarks, bytes and outcome of each plan that has begun.
    pub plans: Vec<(Vec<u32>, Vec<u8>, Outcome)>,
    /// A door was blocked, or an owner declined or strayed.
    pub is_hindered: bool,
    /// A robot abandoned it, died in it or lied about it.
    pub is_deserted: bool,
    pub story: Vec<String>,
}

impl Job {
    pub fn new(parcel: Parcel, only: Vec<Outcome>, is_resumed: bool) -> Job {
        Job {
            parcel,
            handover: None,
            handovers: 0,
            gates: Vec::new(),
            is_ended: false,
            only,
            is_resumed,
            crew: [None; 2],
            seats: Vec::new(),
            plans: Vec::new(),
            is_hindered: false,
            is_deserted: false,
            story: Vec::new(),
        }
    }

    pub fn seat(&mut self, robot: usize) -> &mut Seat {
        let known = self.seats.iter().position(|it| it.0 == robot);
        let index = known.unwrap_or_else(|| {
            self.seats.push((robot, Seat::default()));
            self.seats.len() - 1
        });
        &mut self.seats[index].1
    }

    pub fn seat_of(&self, player: usize) -> Option<&Seat> {
        let seat = self.seats.iter().find(|it| Some(it.0) == self.crew[player]);
        seat.map(|it| &it.1)
    }

    /// Changes the handover under way, and moves the parcel if that completes it.
    pub fn hand(&mut self, site: &Site, change: impl FnOnce(&mut Handover)) {
        let handover = self.handover.as_mut().unwrap();
        change(handover);
        if handover.is_complete() {
            let taker = site.state_at(handover.landmark, 1 - handover.giver);
            self.parcel.move_to(site, taker.unwrap());
            self.handovers += 1;
        }
    }
}
