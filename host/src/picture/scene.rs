//! The arena with a route on it, or with a region.

use nashveil_core::plan::Then;
use nashveil_core::{Node, Plan, Player, Region};

use super::network::Network;
use super::raster;
use super::svg::{INK, Mark, PLAYER, Point, Svg, TINT, Taken, along, distance, short, width_of};
use crate::input::{Grid, Layout, Place};
use crate::mission::{Course, Exchange, Mission};

const MAP_ROOM: Point = [900.0, 860.0];
const OFFER_ROOM: Point = [640.0, 440.0];
const PANEL_ROOM: Point = [440.0, 440.0];
/// The least width in which a legend reads well.
const LEAST_WIDTH: f64 = 560.0;
/// More destinations than this get no names.
const MOST_NAMES: usize = 80;
/// No more closed states than this are marked.
const MOST_CLOSED: usize = 2000;

const BLOCKED: &str = "#4a515b";
const LABELLED: &str = "#c9b3e6";
/// A place's colour. Bit 0 of the index says that some node there is outside the region, and bit 1
/// that some node is inside.
const SHADES: [&str; 4] = ["#e3e6ea", "#ffffff", "#1b8a6b", "#a5dbc9"];

/// What a mission's figures show. It is drawn through a [`Scene`], which gives it a size.
pub struct Arena<'a> {
    mission: &'a Mission<'a>,
    shape: Shape<'a>,
}

enum Shape<'a> {
    Grid(&'a Grid),
    Network(Network),
}

/// An [`Arena`] fitted to one figure.
struct Scene<'a> {
    mission: &'a Mission<'a>,
    ground: Ground<'a>,
    /// What the ground takes of the figure.
    size: Point,
}

enum Ground<'a> {
    /// With the side of a cell.
    Grid(&'a Grid, f64),
    Network(Network),
}

/// The arena, with the plan's route if there is one. Without an `arena`, a note stands in for it.
pub fn map(mission: &Mission, arena: Option<&Arena>, plan: Option<&Plan>) -> String {
    let (world, mut svg) = (mission.world, Svg::default());
    let conceders = plan.and_then(|it| mission.conceders(it));
    let mut warnings = Vec::from_iter(conceders.map(|players| {
        format!("the plan is conceded by {players}, and need not be an equilibrium")
    }));
    warnings.extend_from_slice(&world.warnings);
    let Some(scene) = arena.map(|it| it.fitted(MAP_ROOM)) else {
        let states = world.game.state_count();
        let note = format!("With {states} states, the arena is too large to draw.");
        svg.text([12.0, 20.0], "start", INK, &note);
        let height = svg.warnings(&warnings, 40.0, LEAST_WIDTH);
        return svg.finish([LEAST_WIDTH, height], &note);
    };
    let path: Vec<Node> = plan.into_iter().flat_map(Plan::path).collect();
    scene.draw(&mut svg, &path);
    let width = scene.size[0].max(LEAST_WIDTH);
    let height = svg.legend(scene.size[1], width);
    let height = svg.warnings(&warnings, height, width);
    let title = match plan {
        Some(plan) => format!("The route to {}", mission.outcome_name(plan.outcome())),
        None => "The arena".to_owned(),
    };
    svg.finish([width, height], &title)
}

impl<'a> Arena<'a> {
    /// `None` if the arena is too large to draw.
    pub fn of(mission: &'a Mission<'a>) -> Option<Self> {
        let shape = match mission.world.delivery().map(|it| &it.layout) {
            Some(Layout::Grid(grid)) => Shape::Grid(grid),
            _ => Shape::Network(Network::of(mission.world)?),
        };
        Some(Self { mission, shape })
    }

    fn fitted(&self, room: Point) -> Scene<'a> {
        let (size, ground) = match &self.shape {
            Shape::Grid(grid) => {
                let [across, down] = [grid.width, grid.height].map(f64::from);
                let side = (room[0] / across).min(room[1] / down).min(room[0] / 8.0);
                ([across * side, down * side], Ground::Grid(grid, side))
            }
            Shape::Network(network) => {
                let mut network = network.clone();
                (network.fit(room), Ground::Network(network))
            }
        };
        Scene {
            mission: self.mission,
            ground,
            size,
        }
    }

    /// The route of an offer, and where a vehicle would leave it.
    pub fn offer(&self, exchange: &Exchange, path: &[Node]) -> String {
        let (mission, scene, mut svg) = (self.mission, self.fitted(OFFER_ROOM), Svg::default());
        scene.draw(&mut svg, path);
        if let Some(node) = exchange.answer.objection() {
            Mark::Objection.draw(&mut svg, scene.locate(mission.place(node)));
            let player = short(mission.player_name(exchange.player));
            svg.explain(Mark::Objection, format!("{player} would leave it here"));
        }
        let width = scene.size[0].max(LEAST_WIDTH);
        let height = svg.legend(scene.size[1], width);
        let outcome = mission.outcome_name(exchange.query.outcome);
        svg.finish([width, height], &format!("An offer of {outcome}"))
    }

    /// A losing region, with a panel for each holder of the parcel.
    pub fn region(&self, exchange: &Exchange, region: Region) -> String {
        let (mission, scene, panels) = (self.mission, self.fitted(PANEL_ROOM), self.shades(region));
        let (mut svg, pitch) = (Svg::default(), scene.size[0].max(260.0) + 20.0);
        for (holder, shades) in panels.iter().enumerate() {
            let left = holder as f64 * pitch;
            svg.place(&scene.panel(holder, shades), [left, 28.0]);
            if mission.world.delivery().is_some() {
                let heading = format!("while {} holds it", short(&mission.world.players[holder]));
                svg.text([left + 4.0, 14.0], "start", PLAYER[holder], &heading);
            }
        }
        let player = short(mission.player_name(exchange.player));
        let outcome = short(mission.outcome_name(exchange.query.outcome));
        let better = exchange.better();
        let title = format!("{player} can force nothing {better} than {outcome}");
        svg.explain(Mark::Swatch(SHADES[2]), &title);
        for (shade, meaning) in [
            (1, "it can"),
            (3, "it depends on the way there"),
            (0, "no play gets there"),
        ] {
            if panels.iter().any(|it| it.contains(&shade)) {
                svg.explain(Mark::Swatch(SHADES[usize::from(shade)]), meaning);
            }
        }
        let least = LEAST_WIDTH.max(width_of(&title) + 50.0);
        let width = (pitch * panels.len() as f64 - 20.0).max(least);
        let height = svg.legend(scene.size[1] + 28.0, width);
        svg.finish([width, height], &title)
    }

    /// For each panel, each place's index into [`SHADES`]. A `[game]` has one panel.
    fn shades(&self, region: Region) -> Vec<Vec<u8>> {
        let (model, world) = (&self.mission.model, self.mission.world);
        let mut shades = vec![0_u8; world.game.state_count()];
        for node in self.mission.nodes() {
            let is_inside = region.contains(model.component(node));
            shades[model.state(node).index()] |= 1 << u8::from(is_inside);
        }
        let Some(delivery) = world.delivery() else {
            return vec![shades];
        };
        let mut panels = vec![vec![0_u8; delivery.layout.access().len()]; 2];
        for (state, shade) in (0..).zip(shades) {
            let panel = &mut panels[usize::from(world.game.owners[state as usize])];
            match delivery.zones() {
                Some(zones) => (zones.places_in(state))
                    .for_each(|it| panel[it.start as usize..it.end as usize].fill(shade)),
                None => panel[delivery.place_of(state) as usize] = shade,
            }
        }
        panels
    }
}

impl<'a> Scene<'a> {
    fn locate(&self, place: Place) -> Point {
        match &self.ground {
            Ground::Grid(grid, side) => {
                <[u32; 2]>::from(grid.cell(place)).map(|it| (f64::from(it) + 0.5) * side)
            }
            Ground::Network(network) => network.points[place as usize],
        }
    }

    fn start(&self) -> Place {
        self.mission.place(self.mission.model.start())
    }

    fn panel(&self, holder: usize, shades: &[u8]) -> Svg {
        let mut svg = Svg::default();
        match &self.ground {
            Ground::Grid(grid, _) => {
                let palette = [&SHADES[..], &[BLOCKED]].concat();
                let colour = |place: Place| match grid.access[place as usize] {
                    0 => SHADES.len() as u8,
                    _ => shades[place as usize],
                };
                raster::paint(&mut svg, grid, self.size, &palette, colour);
                Mark::Start.draw(&mut svg, self.locate(self.start()));
            }
            Ground::Network(network) => {
                let is_game = self.mission.world.delivery().is_none();
                network.draw_links(&mut svg, [0, 1].map(|it| is_game || it == holder));
                network.draw_places(&mut svg, |place| Some(SHADES[usize::from(shades[place])]));
                network.draw_names(&mut svg);
            }
        }
        svg
    }

    /// Draws the arena with `path`, which may be empty.
    fn draw(&self, svg: &mut Svg, path: &[Node]) {
        let (mission, course) = (self.mission, Course::of(self.mission, path));
        let stop = |&node: &Node| (mission.place(node), mission.model.owner(node));
        let route: Vec<_> = match &course {
            Some(course) => course.route().collect(),
            None => path.iter().map(stop).collect(),
        };
        self.draw_ground(svg);
        if !path.is_empty() {
            self.draw_route(svg, &route);
        }
        let taken = self.draw_marks(svg, course.as_ref(), route.last().map(|it| it.0));
        self.draw_names(svg, taken);
    }

    /// The labels that are on few enough places to be marked.
    fn small_labels(&self) -> impl Iterator<Item = &'a (String, Vec<Place>)> {
        self.mission.world.delivery().into_iter().flat_map(|it| {
            let most = (it.layout.access().len() / 12).max(1);
            it.labels
                .iter()
                .filter(move |(_, places)| places.len() <= most)
        })
    }

    fn draw_ground(&self, svg: &mut Svg) {
        let players = self.mission.world.players.each_ref().map(|it| short(it));
        let mut labelled: Vec<Place> = self.small_labels().flat_map(|it| it.1.clone()).collect();
        labelled.sort_unstable();
        let is_labelled = |place: Place| labelled.binary_search(&place).is_ok();
        match &self.ground {
            Ground::Grid(grid, _) => {
                let palette = [BLOCKED, TINT[0], TINT[1], "#ffffff", LABELLED];
                let colour = |place: Place| match is_labelled(place) {
                    true => 4,
                    false => grid.access[place as usize],
                };
                raster::paint(svg, grid, self.size, &palette, colour);
                svg.rectangle([0.0; 2], self.size, "none", BLOCKED);
                let [first, second] = players.map(|player| format!("{player} only"));
                for (access, meaning) in (0..).zip(["blocked", &first, &second, "both"]) {
                    if grid.access.contains(&access) {
                        svg.explain(Mark::Swatch(palette[usize::from(access)]), meaning);
                    }
                }
            }
            Ground::Network(network) => {
                network.draw_links(svg, [true; 2]);
                network.draw_places(svg, |place| is_labelled(place as Place).then_some(LABELLED));
                for (player, colour) in players.iter().zip(PLAYER) {
                    svg.explain(Mark::Stroke(colour, 1.3), format!("{player} can move"));
                }
            }
        }
        if !labelled.is_empty() {
            svg.explain(Mark::Swatch(LABELLED), "labelled");
        }
    }

    /// `route` has each place on the ground, with who takes the step from there.
    fn draw_route(&self, svg: &mut Svg, route: &[(Place, Player)]) {
        let pairs = route.iter().zip(route.iter().skip(1));
        let steps = Vec::from_iter(pairs.map(|(&(from, holder), &(to, _))| (holder, from, to)));
        for turn in steps.chunk_by(|(holder, ..), (next_holder, ..)| holder == next_holder) {
            let (holder, first, _) = turn[0];
            let places = [first].into_iter().chain(turn.iter().map(|&(.., to)| to));
            let corners = corners(places.map(|place| self.locate(place)));
            let colour = PLAYER[holder.index()];
            svg.line(&corners, colour, 5.0);
            for pair in corners.windows(2) {
                let length = distance(pair[0], pair[1]);
                if length > 50.0 {
                    let tip = along(pair[0], pair[1], 0.5 + 8.0 / length, 0.0);
                    svg.arrowhead(pair[0], tip, colour, 17.0);
                }
            }
        }
        for (player, colour) in self.mission.world.players.iter().zip(PLAYER) {
            let meaning = format!("route of {}", short(player));
            svg.explain(Mark::Stroke(colour, 5.0), meaning);
        }
    }

    /// Marks the landmarks, and gives the room that their marks take.
    fn draw_marks(&self, svg: &mut Svg, course: Option<&Course>, end: Option<Place>) -> Taken {
        let delivery = self.mission.world.delivery();
        let destinations = delivery.iter().flat_map(|it| &it.destinations);
        let destinations = destinations.map(|(_, places)| places[0]).collect();
        let few = |all: Vec<Place>| if all.len() <= MOST_NAMES { all } else { vec![] };
        let leg_ends = |then: Then| {
            let legs = course.iter().flat_map(|it| &it.legs);
            Vec::from_iter(legs.filter(|leg| leg.then == then).map(|leg| leg.to))
        };
        let (handovers, starts) = match (delivery, course) {
            (Some(it), None) => {
                let meetings = it.handovers.meetings().iter().flatten();
                let handovers = it.handovers.spots.iter().flatten().chain(meetings);
                (few(handovers.copied().collect()), few(it.starts.clone()))
            }
            _ => (leg_ends(Then::HandOver), Vec::new()),
        };
        let closed = self.mission.model.closed();
        let closed = closed.map(|state| delivery.map_or(state.0, |it| it.place_of(state.0)));
        let mut taken = Taken::default();
        for (mark, meaning, places) in [
            (Mark::Destination, "destination", destinations),
            (Mark::Handover, "handover", handovers),
            (Mark::Stop, "other start", starts),
            (Mark::Stop, "end of a leg", few(leg_ends(Then::GoOn))),
            (Mark::Start, "start", vec![self.start()]),
            (Mark::End, "end", Vec::from_iter(end)),
            (Mark::Closed, "closed", closed.take(MOST_CLOSED).collect()),
        ] {
            for point in places.iter().map(|&place| self.locate(place)) {
                mark.draw(svg, point);
                taken.0.push((point, [14.0; 2]));
            }
            if !places.is_empty() {
                svg.explain(mark, meaning);
            }
        }
        taken
    }

    /// Names the places of a network, and the destinations and small labels where they cover least.
    fn draw_names(&self, svg: &mut Svg, mut taken: Taken) {
        let has_names = matches!(&self.ground, Ground::Network(network) if network.has_names());
        if let Ground::Network(network) = &self.ground {
            network.draw_names(svg);
        }
        let Some(delivery) = self.mission.world.delivery() else {
            return;
        };
        let labels = self.small_labels();
        let labels = labels.map(|(name, places)| (name, places[places.len() / 2]));
        let destinations = delivery.destinations.iter();
        let destinations = destinations.map(|(name, places)| (name, places[0]));
        let names: Vec<_> = destinations.chain(labels).collect();
        let middle = self.size.map(|it| it / 2.0);
        for &(name, place) in names.iter().filter(|_| names.len() <= MOST_NAMES) {
            if has_names && delivery.layout.place_name(place) == *name {
                continue;
            }
            let ([x, y], name) = (self.locate(place), short(name));
            let size = [width_of(&name), 16.0];
            let rises = if has_names { [17.0; 2] } else { [-15.0, 17.0] };
            let aside = 8.0 + size[0] / 2.0;
            let spots = rises.map(|rise| [[x + aside, y + rise], [x - aside, y + rise]]);
            let is_inside = |spot: &Point| {
                (0..2).all(|at| (spot[at] - middle[at]).abs() + size[at] / 2.0 <= middle[at])
            };
            let inside = spots.into_iter().flatten().filter(is_inside);
            let spot = taken.claim(inside, size).unwrap_or([x, y]);
            svg.text(spot, "middle", INK, &name);
        }
    }
}

/// The points at which a line starts, turns or ends.
fn corners(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut corners: Vec<Point> = Vec::new();
    for point in points {
        if let [.., before, last] = corners[..]
            && distance(before, last) + distance(last, point) - distance(before, point) < 1e-6
        {
            corners.pop();
        }
        corners.push(point);
    }
    corners
}
