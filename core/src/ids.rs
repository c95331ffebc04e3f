//! Numbers that must not be mixed up.

use core::marker::PhantomData;

/// One of the two vehicles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u32)]
pub enum Player {
    /// Player 1 of the paper; index 0.
    First,
    /// Player 2 of the paper; index 1.
    Second,
}

impl Player {
    /// Both players, in order.
    pub const BOTH: [Player; 2] = [Player::First, Player::Second];

    /// The player with index 0 or 1.
    pub const fn from_index(index: usize) -> Option<Player> {
        match index {
            0 => Some(Player::First),
            1 => Some(Player::Second),
            _ => None,
        }
    }

    /// 0 or 1.
    pub const fn index(self) -> usize {
        self as usize
    }

    /// The opponent (−i).
    pub const fn other(self) -> Player {
        match self {
            Player::First => Player::Second,
            Player::Second => Player::First,
        }
    }

    /// This player's half of a pair.
    pub(crate) fn of<T>(self, [first, second]: [T; 2]) -> T {
        match self {
            Player::First => first,
            Player::Second => second,
        }
    }
}

/// Something numbered from 0: a member of a set, or a row of a matrix.
pub(crate) trait Id: Copy {
    fn nth(index: usize) -> Self;
    fn index(self) -> usize;
}

/// The first `count` of a kind, in rising order.
#[inline(always)]
pub(crate) fn first<T: Id>(count: usize) -> Ids<T> {
    Ids {
        next: 0,
        end: count,
        kind: PhantomData,
    }
}

/// Consecutive numbers of one kind. A mapped `Range` would cost firmware two calls for each.
#[derive(Clone)]
pub(crate) struct Ids<T> {
    next: usize,
    end: usize,
    kind: PhantomData<T>,
}

impl<T: Id> Iterator for Ids<T> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        if self.next >= self.end {
            return None;
        }
        self.next += 1;
        Some(T::nth(self.next - 1))
    }
}

impl<T: Id> DoubleEndedIterator for Ids<T> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<T> {
        if self.next >= self.end {
            return None;
        }
        self.end -= 1;
        Some(T::nth(self.end))
    }
}

impl Id for usize {
    #[inline(always)]
    fn nth(index: usize) -> usize {
        index
    }

    #[inline(always)]
    fn index(self) -> usize {
        self
    }
}

impl Id for Player {
    fn nth(index: usize) -> Player {
        Player::from_index(index).unwrap_or(Player::Second)
    }

    fn index(self) -> usize {
        self as usize
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident($width:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        pub struct $name(pub $width);

        impl $name {
            /// The number, for indexing.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Id for $name {
            #[inline(always)]
            fn nth(index: usize) -> Self {
                Self(index as $width)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A state of the game (s), as numbered in the arrays that the model was built from.
    State(u32)
}
id! {
    /// A reachable node of the product game (v): a state together with the automaton's state.
    Node(u32)
}
id! {
    /// A largest set of nodes with one owner, between which that owner can move freely.
    Component(u32)
}
id! {
    /// One of the ways in which the job can end (q). Preferences rank these.
    Outcome(u16)
}

/// The most outcomes that a model can have.
pub const MAX_OUTCOMES: usize = 4096;

/// Two outcomes in the low 24 bits of a word. The bits above them are free for flags.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Pair {
    pub better: Outcome,
    pub worse: Outcome,
}

impl Pair {
    pub const BITS: u32 = 24;

    pub fn pack(self) -> u32 {
        u32::from(self.better.0) << 12 | u32::from(self.worse.0)
    }

    pub fn unpack(word: u32) -> Pair {
        Pair {
            better: Outcome((word >> 12 & 0xfff) as u16),
            worse: Outcome((word & 0xfff) as u16),
        }
    }
}
