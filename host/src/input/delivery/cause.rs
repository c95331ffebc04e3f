//! Why no play reaches something: the restriction without which one would.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::states::Delivery;
use super::vehicle::{MapKeys, MapKind, Vehicle};
use super::{handovers, layout};
use crate::input::Context;
use crate::maps::{EITHER, Layout, Meetings, Place};

/// In metres: places of the two vehicles that are so near each other may be meant as a meeting.
const NEAR: f64 = 1.0;

/// What a world names, and some play should reach.
pub(super) enum Target {
    /// Either vehicle takes the parcel to one of these places.
    Visit(Vec<Place>),
    /// The same, to hand it over.
    Meet(Vec<Place>),
    /// This vehicle holds the parcel.
    Holder(usize),
}

/// A restriction that may be what keeps plays from a target.
#[derive(Clone, Copy, PartialEq)]
enum Suspect {
    Lookalikes,
    Types,
    OneWay,
    Directions,
    Mask,
    Radius,
    CellSize,
    /// Either of the last two would close the door alone.
    RadiusAndCellSize,
    Handovers,
    Ground,
    Distance,
}

/// In the order in which they are tried.
const SUSPECTS: [Suspect; 11] = [
    Suspect::Lookalikes,
    Suspect::Types,
    Suspect::OneWay,
    Suspect::Directions,
    Suspect::Mask,
    Suspect::Radius,
    Suspect::CellSize,
    Suspect::RadiusAndCellSize,
    Suspect::Handovers,
    Suspect::Ground,
    Suspect::Distance,
];

/// The likely cause for each of the `targets`, which no play reaches. `holder` has the parcel first.
pub(super) fn explain(
    targets: &[&Target],
    keys: &MapKeys,
    delivery: &Delivery,
    holder: usize,
    context: &Context,
) -> Vec<String> {
    let mut causes: Vec<_> = targets
        .iter()
        .map(|it| absentee(it, &delivery.layout, context))
        .collect();
    for suspect in SUSPECTS {
        if causes.iter().all(Option::is_some) {
            break;
        }
        let Some(trial) = Trial::without(suspect, keys, delivery, context) else {
            continue;
        };
        let flood = trial.flood(holder);
        for (target, cause) in targets.iter().zip(&mut causes).filter(|it| it.1.is_none()) {
            *cause = trial.hit(target, &flood.holders).map(|place| {
                let link = flood.links.get(&place).copied().unwrap_or([place; 2]);
                suspect.describe(link.map(|it| trial.layout().place_name(it)), keys.kind)
            });
        }
    }
    let needs_meeting = causes.iter().any(Option::is_none) && !has_meeting(delivery);
    let nearest =
        needs_meeting.then(|| handovers::nearest_pairs(&delivery.layout, context.players));
    let no_meeting = (nearest.flatten()).map(|it| format!("the vehicles have no meeting; {it}"));
    if let Layout::Grid(grid) = &delivery.layout
        && grid.frame.is_some()
        && delivery.meetings.pairs().is_empty()
        && !grid.access.contains(&EITHER)
    {
        for cause in causes.iter_mut().flatten() {
            *cause += "; the vehicles share no cell, so pair two under `handovers`, or set `handover_distance`";
        }
    }
    let causes = targets.iter().zip(causes);
    causes
        .map(|(target, cause)| {
            let cause = cause.or_else(|| no_meeting.clone());
            cause.unwrap_or_else(|| plain_cause(target, delivery).to_owned())
        })
        .collect()
}

/// Whether the parcel may change hands anywhere between the roads of both vehicles.
fn has_meeting(delivery: &Delivery) -> bool {
    let Layout::Graph(graph) = &delivery.layout else {
        return true;
    };
    let mut served = (0..).zip(graph.served());
    !delivery.meetings.pairs().is_empty()
        || served.any(|(place, by)| by == EITHER && delivery.is_handover(place))
}

/// The cause for a handover at which one vehicle cannot be.
fn absentee(target: &Target, layout: &Layout, context: &Context) -> Option<String> {
    let Target::Meet(places) = target else {
        return None;
    };
    let absent = (0..2).find(|&it| !places.iter().any(|&place| layout.allows(place, it)))?;
    let player = &context.players[absent as u32];
    Some(format!(
        "`{player}` cannot be there, and a handover needs both vehicles"
    ))
}

/// What can be said if no one suspect is to blame.
fn plain_cause(target: &Target, delivery: &Delivery) -> &'static str {
    let is_meeting = |&place: &Place| {
        (0..2).any(|it| {
            delivery.layout.allows(place, it) && delivery.takers(place, it).next().is_some()
        })
    };
    match (target, &delivery.layout) {
        (Target::Meet(places), _) if !places.iter().any(is_meeting) => {
            "the vehicles' places there are no meeting: pair them as { PLAYER = PLACE, PLAYER = PLACE }"
        }
        (Target::Holder(_), _) => "the other vehicle gets to no handover where both can be",
        (_, Layout::Grid(_)) => "walls or blocked cells part it from the start",
        (_, Layout::Graph(_)) => "no road leads there from the start",
    }
}

impl Suspect {
    /// `from` and `to` are the step that the suspect forbids, if it is one that forbids steps.
    fn describe(self, [from, to]: [String; 2], kind: MapKind) -> String {
        let cause = match self {
            Self::Lookalikes => {
                return format!(
                    "`{from}` and `{to}` are two places; if they are one, spell them alike"
                );
            }
            Self::OneWay => return format!("the road from `{to}` to `{from}` is one-way"),
            Self::Distance => {
                return format!(
                    "`{from}` and `{to}` are within {NEAR} m, but no meeting: pair them under `handovers`, or set `handover_distance`"
                );
            }
            Self::Directions => "`directions` forbids a step on the way",
            Self::Types => {
                "the layout closes the way to this `vehicle_type`, or to a loaded vehicle"
            }
            Self::Mask => "a keep-out mask closes the way",
            Self::Radius => "`radius` closes a door or passage on the way",
            Self::CellSize => {
                "`cell_size` closes a door or passage on the way: use smaller cells, and `radius` for clearance"
            }
            Self::RadiusAndCellSize => {
                "`cell_size` and `radius` each close a door or passage on the way"
            }
            Self::Ground if kind == MapKind::Ros => {
                "unknown space lies on the way: map it, or set unknown = \"free\""
            }
            Self::Ground => {
                "the way leads over trees, swamp or water that the vehicle's `terrain` lacks"
            }
            Self::Handovers => "`handovers` lacks a place on the way where both vehicles can be",
        };
        cause.to_owned()
    }
}

/// The delivery with one restriction lifted.
struct Trial<'a> {
    delivery: &'a Delivery,
    /// The map read again, if the restriction is one of its keys.
    reread: Option<Layout>,
    /// The steps that each vehicle gains without the restriction, ascending.
    links: [Vec<[Place; 2]>; 2],
    /// The meetings that the vehicles gain.
    meetings: Meetings,
    hands_over_anywhere: bool,
}

struct Flood {
    /// For each place, bit `player` is set if that vehicle can have the parcel there.
    holders: Vec<u8>,
    /// The last gained step on the way to a place, if the way needs one.
    links: FxHashMap<Place, [Place; 2]>,
}

impl<'a> Trial<'a> {
    /// `None` if the delivery has no such restriction, or is past a limit without it.
    fn without(
        suspect: Suspect,
        keys: &MapKeys,
        delivery: &'a Delivery,
        context: &Context,
    ) -> Option<Self> {
        let mut trial = Self {
            delivery,
            reread: None,
            links: Default::default(),
            meetings: Meetings::default(),
            hands_over_anywhere: false,
        };
        match (suspect, &delivery.layout) {
            (Suspect::Handovers, _) => {
                trial.hands_over_anywhere = delivery.handovers.as_ref().map(|_| true)?
            }
            (Suspect::Lookalikes, Layout::Graph(graph)) => {
                let pairs = graph
                    .places
                    .lookalikes()
                    .flat_map(|[a, b]| [[a, b], [b, a]]);
                let pairs: Vec<_> = pairs.collect();
                trial.links = [pairs.clone(), pairs];
            }
            (Suspect::OneWay, Layout::Graph(graph)) => {
                trial.links = (graph.roads.each_ref())
                    .map(|it| it.iter().map(|road| [road.to, road.from]).collect());
            }
            (Suspect::Distance, Layout::Graph(_)) if has_meeting(delivery) => {
                trial.meetings = Meetings::new(delivery.layout.pairs_within(NEAR)?);
            }
            _ => {
                let keys = relaxed(suspect, *keys)?;
                trial.reread = Some(layout::read(&keys, &mut context.quiet()).ok()?);
            }
        }
        trial.links.iter_mut().for_each(|it| it.sort_unstable());
        Some(trial)
    }

    fn layout(&self) -> &Layout {
        self.reread.as_ref().unwrap_or(&self.delivery.layout)
    }

    /// Where a place of the delivery lies in the trial's map.
    fn place(&self, place: Place) -> Option<Place> {
        let own = &self.delivery.layout;
        (self.reread.as_ref()).map_or(Some(place), |reread| own.place_in(reread, place))
    }

    fn flood(&self, holder: usize) -> Flood {
        let (layout, delivery) = (self.layout(), self.delivery);
        let handovers = delivery
            .handovers
            .as_ref()
            .filter(|_| !self.hands_over_anywhere);
        let mut handovers: Option<Vec<Place>> =
            handovers.map(|it| it.iter().filter_map(|&it| self.place(it)).collect());
        handovers.iter_mut().for_each(|it| it.sort_unstable());
        let pairs = delivery.meetings.pairs().iter();
        let meetings = pairs.filter_map(|it| Some([self.place(it[0])?, self.place(it[1])?]));
        let meetings = Meetings::new(meetings.collect());
        let starts = delivery
            .starts
            .iter()
            .flat_map(|&place| [(place, 0), (place, 1)]);
        let starts = [(delivery.start, holder)].into_iter().chain(starts);

        let mut flood = Flood {
            holders: vec![0; layout.access().len()],
            links: FxHashMap::default(),
        };
        // A gained step waits until all other steps are used up, so that it is blamed only if it is needed.
        let mut further: VecDeque<_> = starts
            .filter_map(|(at, holder)| Some((self.place(at)?, holder, None)))
            .collect();
        let mut queue = VecDeque::new();
        while let Some((first, holder, link)) = further.pop_front() {
            queue.push_back((first, holder));
            while let Some((place, holder)) = queue.pop_front() {
                let holders = &mut flood.holders[place as usize];
                if *holders >> holder & 1 == 1 || !layout.allows(place, holder) {
                    continue;
                }
                *holders |= 1 << holder;
                flood.links.extend(link.map(|link| (place, link)));
                queue.extend(layout.steps(place, holder).map(|next| (next, holder)));
                if handovers
                    .as_ref()
                    .is_none_or(|it| it.binary_search(&place).is_ok())
                {
                    queue.push_back((place, 1 - holder));
                }
                queue.extend(meetings.across(place, holder).map(|it| (it, 1 - holder)));
                let across = self.meetings.across(place, holder);
                further.extend(across.map(|it| (it, 1 - holder, Some([place, it]))));
                let links =
                    &self.links[holder][self.links[holder].partition_point(|it| it[0] < place)..];
                further.extend(
                    links
                        .iter()
                        .take_while(|it| it[0] == place)
                        .map(|&it| (it[1], holder, Some(it))),
                );
            }
        }
        flood
    }

    /// A place at which the target is reached.
    fn hit(&self, target: &Target, holders: &[u8]) -> Option<Place> {
        let (places, needs_both) = match target {
            Target::Holder(holder) => {
                return holders
                    .iter()
                    .position(|it| it >> holder & 1 == 1)
                    .map(|it| it as Place);
            }
            Target::Visit(places) => (places, false),
            Target::Meet(places) => (places, true),
        };
        let access = self.layout().access();
        let is_paired =
            |place| (0..2).any(|it| self.delivery.meetings.across(place, it).next().is_some());
        places.iter().find_map(|&own| {
            let place = self.place(own).filter(|&it| holders[it as usize] != 0)?;
            (!needs_both || access[place as usize] == EITHER || is_paired(own)).then_some(place)
        })
    }
}

/// The keys without the suspect, if they have it.
fn relaxed(suspect: Suspect, mut keys: MapKeys) -> Option<MapKeys> {
    let mut drop =
        |take: fn(&mut Vehicle) -> bool| keys.vehicles.each_mut().map(take).contains(&true);
    let had_it = match suspect {
        Suspect::Directions => drop(|it| it.directions.take().is_some()),
        Suspect::Mask => drop(|it| it.keepout.take().or(it.loaded_keepout.take()).is_some()),
        Suspect::Radius => drop(|it| it.radius.take().is_some()),
        Suspect::CellSize => keys.cell_size.take().is_some(),
        Suspect::RadiusAndCellSize => {
            drop(|it| it.radius.take().is_some()) && keys.cell_size.take().is_some()
        }
        Suspect::Types | Suspect::Ground => {
            keys.is_lenient = true;
            (suspect == Suspect::Types) == (keys.kind == MapKind::Graph)
        }
        Suspect::Lookalikes | Suspect::OneWay | Suspect::Handovers | Suspect::Distance => false,
    };
    had_it.then_some(keys)
}
