//! How much may happen in one search.

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// Robot 0 is the first player's, and the others are the second's.
    pub robots: usize,
    pub is_fleet: bool,
    /// Reboots, blocked doors, abandoning, declining, deviating, silence, a new model and death, all together.
    pub mishaps: u8,
    /// How many statuses may be held up in the air while other things happen. Any number may be lost or repeated.
    pub delays: u8,
    /// How many robots may propose the job. One may also go on from a failed job.
    pub proposals: u8,
    /// Whether the mishaps are forged statuses, and robots that leave.
    pub forges: bool,
    pub flaw: Option<(Flaw, &'static str)>,
}

/// A fault that is put in on purpose, between the machine and what surrounds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    PassingIsNotStored,
    LegsTakeNoTime,
    ResumingForgets,
    NobodyIsAsked,
    FollowersCannotLeave,
    ResultsAreNotTold,
    RobotsLookAlike,
    ClosingsStopTheHolder,
}

impl Bound {
    pub fn pair(mishaps: u8) -> Bound {
        Bound {
            robots: 2,
            is_fleet: false,
            mishaps,
            delays: 0,
            proposals: 1,
            forges: false,
            flaw: None,
        }
    }

    pub fn with_spare(mishaps: u8) -> Bound {
        Bound {
            robots: 3,
            ..Bound::pair(mishaps)
        }
    }

    pub fn fleet(mishaps: u8) -> Bound {
        Bound {
            is_fleet: true,
            ..Bound::with_spare(mishaps)
        }
    }

    pub fn forged(mishaps: u8) -> Bound {
        Bound {
            forges: true,
            ..Bound::pair(mishaps)
        }
    }

    pub fn delaying(self, delays: u8) -> Bound {
        Bound { delays, ..self }
    }

    pub fn with_rivals(self) -> Bound {
        Bound {
            proposals: 2,
            ..self
        }
    }

    /// It is checked only for the `promise` that the flaw is to break.
    pub fn with_flaw(self, flaw: Flaw, promise: &'static str) -> Bound {
        Bound {
            flaw: Some((flaw, promise)),
            ..self
        }
    }

    pub fn has(&self, flaw: Flaw) -> bool {
        self.flaw.is_some_and(|it| it.0 == flaw)
    }

    /// Each robot, with each of the other owner's.
    pub fn links(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (1..self.robots).flat_map(|other| [(0, other), (other, 0)])
    }
}
