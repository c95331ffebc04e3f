//! Why no play reaches something: the restriction without which one would.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::section::{Section, Vehicle};
use super::states::Delivery;
use super::{handovers, read_layout};
use crate::document::Value;
use crate::input::Context;
use crate::maps::{EITHER, Format, Handovers, Layout, Place, Road};
use crate::text::Failure;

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

/// A target that no play reaches, with its warning.
pub(super) struct Miss {
    pub target: Target,
    pub warning: Failure,
}

/// Gives each warning the likely cause as its hint. `holder` has the parcel first.
pub(super) fn explain(
    misses: &mut [Miss],
    section: &Section,
    delivery: &Delivery,
    holder: usize,
    context: &Context,
) {
    for miss in misses.iter_mut() {
        miss.warning.hint = absentee(&miss.target, &delivery.layout, context);
    }
    let mut inquiry = Inquiry {
        misses,
        delivery,
        holder,
        context,
    };
    inquiry.try_suspects(section);
    let needs_meeting = inquiry.is_open() && !has_meeting(delivery);
    let nearest =
        needs_meeting.then(|| handovers::nearest_pairs(&delivery.layout, context.players));
    let no_meeting = (nearest.flatten()).map(|it| format!("the vehicles have no meeting; {it}"));
    let shares_no_cell = delivery.handovers.meetings().is_empty()
        && matches!(&delivery.layout, Layout::Grid(it) if it.frame.is_some() && !it.access.contains(&EITHER));
    for Miss { target, warning } in misses {
        if shares_no_cell && let Some(cause) = &mut warning.hint {
            *cause += "; the vehicles share no cell, so pair two under `handovers`, or set `handover_distance`";
        }
        let otherwise = || {
            no_meeting
                .as_deref()
                .unwrap_or_else(|| plain_cause(target, delivery))
                .into()
        };
        warning.hint.get_or_insert_with(otherwise);
    }
}

/// Whether the parcel may change hands anywhere between the roads of both vehicles.
fn has_meeting(delivery: &Delivery) -> bool {
    let Layout::Graph(graph) = &delivery.layout else {
        return true;
    };
    let mut served = (0..).zip(graph.served());
    !delivery.handovers.meetings().is_empty()
        || served.any(|(place, by)| by == EITHER && delivery.handovers.is_spot(place))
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

/// What can be said if no one restriction is to blame.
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

/// Lifts one restriction after another, and blames each for the targets that plays then reach.
struct Inquiry<'a> {
    misses: &'a mut [Miss],
    delivery: &'a Delivery,
    holder: usize,
    context: &'a Context<'a>,
}

/// What the vehicles gain when a restriction is lifted.
enum Gain {
    /// The map as it is read without one of its keys.
    Map(Box<Layout>),
    /// More steps for each vehicle.
    Steps([BTreeSet<[Place; 2]>; 2]),
    /// More meetings.
    Meetings(Handovers),
    HandoversAnywhere,
}

/// For a place, the last gained step on the way there, if the way needs one.
type Links = FxHashMap<Place, [Place; 2]>;

impl Inquiry<'_> {
    /// Whether some miss has no cause yet.
    fn is_open(&self) -> bool {
        self.misses.iter().any(|it| it.warning.hint.is_none())
    }

    fn try_suspects(&mut self, section: &Section) {
        let delivery = self.delivery;
        let mut lenient = *section;
        lenient.is_lenient = true;
        if let Layout::Graph(graph) = &delivery.layout
            && self.is_open()
        {
            let pairs = graph.places.lookalikes();
            let steps: BTreeSet<_> = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
            let gain = Gain::Steps([steps.clone(), steps]);
            self.blame(&gain, |[from, to]| {
                format!("`{from}` and `{to}` are two places; if they are one, spell them alike")
            });
            let cause = "the layout closes the way to this `vehicle_type`, or to a loaded vehicle";
            self.reread(Some(lenient), cause);
            let back = |roads: &Vec<Road>| roads.iter().map(|it| [it.to, it.from]).collect();
            let gain = Gain::Steps(graph.roads.each_ref().map(back));
            self.blame(&gain, |[from, to]| {
                format!("the road from `{to}` to `{from}` is one-way")
            });
        }
        self.try_keys(*section);
        if delivery.handovers.spots.is_some() {
            let cause = "`handovers` lacks a place on the way where both vehicles can be";
            self.blame(&Gain::HandoversAnywhere, |_| cause.to_owned());
        }
        let cause = match section.format {
            Format::Ros => "unknown space lies on the way: map it, or set unknown = \"free\"",
            Format::MovingAi => {
                "the way leads over trees, swamp or water that the vehicle's `terrain` lacks"
            }
            Format::Roads => return self.try_near_places(),
        };
        self.reread(Some(lenient), cause);
    }

    fn try_near_places(&mut self) {
        if self.is_open() && has_meeting(self.delivery) {
            let pairs = self.delivery.layout.pairs_within(NEAR);
            let gain = Gain::Meetings(Handovers::new(None, pairs.unwrap_or_default()));
            self.blame(&gain, |[from, to]| format!(
                "`{from}` and `{to}` are within {NEAR} m, but no meeting: pair them under `handovers`, or set `handover_distance`"
            ));
        }
    }

    /// Leaves out each key that narrows the map, if the section has it.
    fn try_keys<'a>(&mut self, section: Section<'a>) {
        let without = |take: fn(&mut Vehicle<'a>) -> Option<Value<'a>>| {
            let mut section = section;
            let [first, second] = section.vehicles.each_mut().map(take);
            first.or(second).map(|_| section)
        };
        let finer = |mut section: Section<'a>| section.keys.cell_size.take().map(|_| section);
        let no_directions = without(|it| it.directions.take());
        let no_mask = without(|it| it.keepout.take().or(it.loaded_keepout.take()));
        let no_radius = without(|it| it.radius.take());
        self.reread(no_directions, "`directions` forbids a step on the way");
        self.reread(no_mask, "a keep-out mask closes the way");
        self.reread(no_radius, "`radius` closes a door or passage on the way");
        let cause = "`cell_size` closes a door or passage on the way: use smaller cells, and `radius` for clearance";
        self.reread(finer(section), cause);
        let cause = "`cell_size` and `radius` each close a door or passage on the way";
        self.reread(no_radius.and_then(finer), cause);
    }

    /// Tries the map that another section gives, unless that map is past a limit.
    fn reread(&mut self, section: Option<Section>, cause: &str) {
        if let Some(section) = section.filter(|_| self.is_open())
            && let Ok(layout) = read_layout(&section, &mut self.context.quiet())
        {
            self.blame(&Gain::Map(Box::new(layout)), |_| cause.to_owned());
        }
    }

    /// `describe` is given the names at the ends of the gained step, if the way to a target needs one.
    fn blame(&mut self, gain: &Gain, describe: impl Fn([String; 2]) -> String) {
        if !self.is_open() {
            return;
        }
        let (holders, links) = gain.flood(self.delivery, self.holder);
        for Miss { target, warning } in self.misses.iter_mut() {
            if warning.hint.is_none()
                && let Some(place) = gain.hit(self.delivery, target, &holders)
            {
                let link = links.get(&place).copied().unwrap_or([place; 2]);
                let layout = gain.layout(self.delivery);
                warning.hint = Some(describe(link.map(|it| layout.place_name(it))));
            }
        }
    }
}

impl Gain {
    fn layout<'a>(&'a self, delivery: &'a Delivery) -> &'a Layout {
        match self {
            Self::Map(layout) => layout,
            _ => &delivery.layout,
        }
    }

    /// Where a place of the delivery lies in this map.
    fn place(&self, delivery: &Delivery, place: Place) -> Option<Place> {
        match self {
            Self::Map(layout) => delivery.layout.place_in(layout, place),
            _ => Some(place),
        }
    }

    /// For each place, bit `player` is set if that vehicle can have the parcel there.
    fn flood(&self, delivery: &Delivery, holder: usize) -> (Vec<u8>, Links) {
        let layout = self.layout(delivery);
        let here = |&place: &Place| self.place(delivery, place);
        let is_listed = !matches!(self, Self::HandoversAnywhere);
        let spots = delivery.handovers.spots.as_ref().filter(|_| is_listed);
        let spots = spots.map(|it| it.iter().filter_map(here).collect());
        let pairs = delivery.handovers.meetings().iter();
        let pairs = pairs.filter_map(|[first, second]| Some([here(first)?, here(second)?]));
        let handovers = Handovers::new(spots, pairs.collect());
        let starts = delivery.starts.iter().flat_map(|it| [(it, 0), (it, 1)]);
        let starts = [(&delivery.start, holder)].into_iter().chain(starts);

        let (mut holders, mut links) = (vec![0; layout.access().len()], Links::default());
        // A gained step waits until all other steps are used up, so that it is blamed only if it is needed.
        let starts = starts.filter_map(|(at, holder)| Some((here(at)?, holder, None)));
        let (mut further, mut queue) = (VecDeque::from_iter(starts), VecDeque::new());
        while let Some((first, holder, link)) = further.pop_front() {
            queue.push_back((first, holder));
            while let Some((place, holder)) = queue.pop_front() {
                if holders[place as usize] >> holder & 1 == 1 || !layout.allows(place, holder) {
                    continue;
                }
                holders[place as usize] |= 1 << holder;
                links.extend(link.map(|link| (place, link)));
                queue.extend(layout.steps(place, holder).map(|next| (next, holder)));
                queue.extend(handovers.takers(place, holder).map(|it| (it, 1 - holder)));
                if let Self::Meetings(meetings) = self {
                    let across = meetings.across(place, holder);
                    further.extend(across.map(|it| (it, 1 - holder, Some([place, it]))));
                } else if let Self::Steps(steps) = self {
                    let steps = steps[holder].range([place, 0]..=[place, Place::MAX]);
                    further.extend(steps.map(|&it| (it[1], holder, Some(it))));
                }
            }
        }
        (holders, links)
    }

    /// A place at which the target is reached.
    fn hit(&self, delivery: &Delivery, target: &Target, holders: &[u8]) -> Option<Place> {
        let (places, needs_both) = match target {
            Target::Holder(holder) => {
                return Some(holders.iter().position(|it| it >> holder & 1 == 1)? as Place);
            }
            Target::Visit(places) => (places, false),
            Target::Meet(places) => (places, true),
        };
        let access = self.layout(delivery).access();
        let is_paired =
            |place| (0..2).any(|it| delivery.handovers.across(place, it).next().is_some());
        places.iter().find_map(|&own| {
            let place = (self.place(delivery, own)).filter(|&it| holders[it as usize] != 0)?;
            (!needs_both || access[place as usize] == EITHER || is_paired(own)).then_some(place)
        })
    }
}
