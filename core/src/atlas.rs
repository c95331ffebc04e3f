//! What the model leaves out of a map: which places its states are at, and how far apart those lie.

use crate::envelope::{as_bytes, digest};
use crate::memory::bisect;
use crate::{Model, Node, State};

/// Where a state of the game is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Site {
    /// The number of its place. The states of both holders at one place share it. A handover between two
    /// places leads from one landmark to another.
    pub landmark: u32,
    /// The [`Node`] at which a mission from this state begins, or `u32::MAX` if none can.
    pub start: u32,
    /// 1 if the state stands for the whole inside of a zone, and else 0. Legs pass through such states.
    pub inside: u32,
}

/// The length of one move, or of two moves through the inside of a zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C)]
pub struct Way {
    /// Where it begins.
    pub from: State,
    /// The inside that it passes through, or `from` again for a single move.
    pub via: State,
    /// Where it ends.
    pub to: State,
    /// In any unit. Sums stop at `u32::MAX`.
    pub length: u32,
}

/// Public tables that go with a model. They change no region and no verdict, and so are no part of its
/// fingerprint. `nashveil compile` writes them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Atlas<'a> {
    sites: &'a [Site],
    /// Without lengths, a handover counts like any other move.
    ways: Option<&'a [Way]>,
    survey: u64,
}

impl<'a> Atlas<'a> {
    /// `sites` has an entry for each state, or is empty. `ways` is sorted; a move that it does not list
    /// has length 1, or 0 if it is a handover. With [`Atlas::default`], every move has length 1.
    pub const fn new(sites: &'a [Site], ways: &'a [Way]) -> Self {
        Atlas {
            sites,
            ways: Some(ways),
            survey: 0,
        }
    }

    /// The same tables, with a digest of their landmarks' names, positions and levels.
    #[must_use]
    pub const fn surveyed(self, survey: u64) -> Self {
        Atlas { survey, ..self }
    }

    /// That digest, or 0 if it is not known. It tells apart two maps that differ only in where a landmark is.
    pub const fn survey(&self) -> u64 {
        self.survey
    }

    /// Where `state` is.
    pub fn site(&self, state: State) -> Option<Site> {
        self.sites.get(state.index()).copied()
    }

    /// The states at a landmark: one for each vehicle that can hold the parcel there.
    pub fn states_at(&self, landmark: u32) -> impl Iterator<Item = State> + use<'a> {
        (0..)
            .zip(self.sites)
            .filter(move |(_, site)| site.landmark == landmark)
            .map(|(state, _)| State(state))
    }

    /// Extends the model's fingerprint to the landmarks and the insides.
    pub(crate) fn fingerprint(&self, model: &Model<'_>) -> u64 {
        self.sites.iter().fold(model.fingerprint(), |seed, site| {
            digest(as_bytes(&[site.landmark, site.inside]), seed, model.watch)
        })
    }

    pub(crate) fn is_inside(&self, state: State) -> bool {
        self.site(state).is_some_and(|site| site.inside != 0)
    }

    pub(crate) fn has_lengths(&self) -> bool {
        self.ways.is_some()
    }

    /// Whether the ways are sorted, as a [mediator](crate::Mediator::measure_by) needs them.
    pub fn is_sorted(&self) -> bool {
        // The slice's own `is_sorted` keeps a panic path in firmware.
        self.ways.unwrap_or_default().iter().is_sorted()
    }

    /// The ways that begin at `state`.
    pub(crate) fn ways_from(&self, state: State) -> impl Iterator<Item = &'a Way> + use<'a> {
        let ways = self.ways_after(|way| way.from < state);
        ways.iter().take_while(move |way| way.from == state)
    }

    /// The length of a single move.
    pub(crate) fn length(&self, model: &Model<'_>, from: Node, to: Node) -> u32 {
        let unlisted = || u32::from(!self.has_lengths() || model.owner(from) == model.owner(to));
        self.listed(model, [from, from, to])
            .unwrap_or_else(unlisted)
    }

    /// The length of the way from, via and to the states of these nodes, if it is listed.
    pub(crate) fn listed(&self, model: &Model<'_>, nodes: [Node; 3]) -> Option<u32> {
        let key = |way: &Way| [way.from, way.via, way.to];
        let wanted = nodes.map(|node| model.state(node));
        let way = self.ways_after(|way| key(way) < wanted).first()?;
        (key(way) == wanted).then_some(way.length)
    }

    fn ways_after(&self, is_before: impl Fn(&Way) -> bool) -> &'a [Way] {
        let ways = self.ways.unwrap_or_default();
        let first = bisect(0..ways.len(), |index| {
            ways.get(index).is_some_and(&is_before)
        });
        ways.get(first..).unwrap_or_default()
    }
}
