//! The arena with a route on it, or with a region.

use nashveil_core::plan::Then;
use nashveil_core::{Node, Plan, Player, Region};

use super::network::Network;
use super::raster;
use super::svg::{
    self, INK, Mark, PLAYER, Point, Svg, TINT, Taken, along, distance, short, width_of,
};
use crate::input::{Delivery, Grid, Layout, Place};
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

pub struct Scene<'a> {
    mission: &'a Mission<'a>,
    ground: Ground<'a>,
}

enum Ground<'a> {
    Grid(&'a Grid),
    Network(Network),
    TooLarge,
}

/// Where places are in one figure.
struct View<'a> {
    size: Point,
    locate: Box<dyn Fn(Place) -> Point + 'a>,
    /// On a network, every place's position.
    points: Vec<Point>,
}

impl<'a> Scene<'a> {
    pub fn of(mission: &'a Mission<'a>) -> Self {
        let ground = match mission.world.delivery().map(|it| &it.layout) {
            Some(Layout::Grid(grid)) => Ground::Grid(grid),
            _ => Network::of(mission.world).map_or(Ground::TooLarge, Ground::Network),
        };
        Self { mission, ground }
    }

    /// The arena, with the plan's route if there is one.
    pub fn map(&self, plan: Option<&Plan>) -> String {
        let (world, mut svg) = (self.mission.world, Svg::default());
        let conceders = plan.and_then(|it| self.mission.conceders(it));
        let mut warnings = Vec::from_iter(conceders.map(|players| {
            format!("the plan is conceded by {players}, and need not be an equilibrium")
        }));
        warnings.extend_from_slice(&world.warnings);
        let Some(view) = self.view(MAP_ROOM) else {
            let note = format!(
                "With {} states, the arena is too large to draw.",
                world.game.state_count()
            );
            svg.text([12.0, 20.0], "start", INK, &note);
            let height = svg::warnings(&mut svg, &warnings, 40.0, LEAST_WIDTH);
            return svg.finish([LEAST_WIDTH, height], &note);
        };
        let path: Vec<Node> = plan.into_iter().flat_map(Plan::path).collect();
        let legend = self.draw(&mut svg, &view, &path);
        let width = view.size[0].max(LEAST_WIDTH);
        let height = svg::legend(&mut svg, &legend, view.size[1], width);
        let height = svg::warnings(&mut svg, &warnings, height, width);
        let title = match plan {
            Some(plan) => format!("The route to {}", self.mission.outcome_name(plan.outcome())),
            None => "The arena".to_owned(),
        };
        svg.finish([width, height], &title)
    }

    /// The route of an offer, and where a vehicle would leave it.
    pub fn offer(&self, exchange: &Exchange, path: &[Node]) -> Option<String> {
        let (mission, view, mut svg) = (self.mission, self.view(OFFER_ROOM)?, Svg::default());
        let mut legend = self.draw(&mut svg, &view, path);
        if let Some(node) = exchange.answer.objection() {
            Mark::Objection.draw(&mut svg, (view.locate)(mission.place(node)));
            let player = short(mission.player_name(exchange.player));
            legend.push((Mark::Objection, format!("{player} would leave it here")));
        }
        let width = view.size[0].max(LEAST_WIDTH);
        let height = svg::legend(&mut svg, &legend, view.size[1], width);
        let title = format!(
            "An offer of {}",
            mission.outcome_name(exchange.query.outcome)
        );
        Some(svg.finish([width, height], &title))
    }

    /// Draws the arena with `path`, which may be empty, and gives the legend.
    fn draw(&self, svg: &mut Svg, view: &View, path: &[Node]) -> Vec<(Mark, String)> {
        let mut legend = self.draw_ground(svg, view);
        let course = Course::of(self.mission, path);
        if !path.is_empty() {
            self.draw_route(svg, view, &self.steps(path, course.as_ref()), &mut legend);
        }
        let end = match &course {
            Some(course) => course.legs.last().map(|leg| leg.to),
            None => path.last().map(|&node| self.mission.place(node)),
        };
        self.draw_landmarks(svg, view, course.as_ref(), end, &mut legend);
        legend
    }

    /// A losing region, with a panel for each holder of the parcel.
    pub fn region(&self, exchange: &Exchange, region: Region) -> Option<String> {
        let (mission, view) = (self.mission, self.view(PANEL_ROOM)?);
        let delivery = mission.world.delivery();
        let places = delivery.map_or(view.points.len(), |it| it.layout.access().len());
        let mut panels = vec![vec![0_u8; places]; 1 + usize::from(delivery.is_some())];
        let mut shades = vec![0_u8; mission.world.game.state_count()];
        for node in mission.nodes() {
            let is_inside = region.contains(mission.model.component(node));
            shades[mission.model.state(node).index()] |= 1 << u8::from(is_inside);
        }
        for (state, shade) in (0..).zip(shades) {
            let panel =
                usize::from(mission.world.game.owners[state as usize]).min(panels.len() - 1);
            match delivery.and_then(Delivery::zones) {
                Some(zones) => (zones.places_in(state))
                    .for_each(|it| panels[panel][it.start as usize..it.end as usize].fill(shade)),
                None => {
                    panels[panel][delivery.map_or(state, |it| it.place_of(state)) as usize] = shade
                }
            }
        }
        let (mut svg, pitch) = (Svg::default(), view.size[0].max(260.0) + 20.0);
        for (holder, shades) in panels.iter().enumerate() {
            let left = holder as f64 * pitch;
            svg.place(&self.panel(&view, holder, shades), [left, 28.0]);
            if delivery.is_some() {
                let heading = format!("while {} holds it", short(&mission.world.players[holder]));
                svg.text([left + 4.0, 14.0], "start", PLAYER[holder], &heading);
            }
        }
        let player = mission.player_name(exchange.player);
        let outcome = mission.outcome_name(exchange.query.outcome);
        let title = format!(
            "{} can force nothing {} than {}",
            short(player),
            exchange.better(),
            short(outcome)
        );
        let meanings = [
            (2, title.as_str()),
            (1, "it can"),
            (3, "it depends on the way there"),
            (0, "no play gets there"),
        ];
        let used = meanings
            .iter()
            .filter(|(shade, _)| *shade == 2 || panels.iter().any(|it| it.contains(shade)));
        let legend: Vec<_> = used
            .map(|&(shade, text)| (Mark::Swatch(SHADES[usize::from(shade)]), text.to_owned()))
            .collect();
        let width = (pitch * panels.len() as f64 - 20.0)
            .max(LEAST_WIDTH)
            .max(width_of(&title) + 50.0);
        let height = svg::legend(&mut svg, &legend, view.size[1] + 28.0, width);
        Some(svg.finish([width, height], &title))
    }

    fn panel(&self, view: &View, holder: usize, shades: &[u8]) -> Svg {
        let mut svg = Svg::default();
        match &self.ground {
            Ground::Grid(grid) => {
                let palette = [&SHADES[..], &[BLOCKED]].concat();
                raster::paint(&mut svg, grid, view.size, &palette, |place| {
                    match grid.access[place as usize] {
                        0 => SHADES.len() as u8,
                        _ => shades[place as usize],
                    }
                });
                Mark::Start.draw(&mut svg, (view.locate)(self.start()));
            }
            Ground::Network(network) => {
                let is_game = self.mission.world.delivery().is_none();
                network.draw_links(
                    &mut svg,
                    &view.points,
                    [0, 1].map(|it| is_game || it == holder),
                );
                network.draw_places(&mut svg, &view.points, |place| {
                    Some(SHADES[usize::from(shades[place])])
                });
                network.draw_names(&mut svg, &view.points);
            }
            Ground::TooLarge => {}
        }
        svg
    }

    fn start(&self) -> Place {
        self.mission.place(self.mission.model.start())
    }

    /// Each step of a path on the ground, with who takes it.
    fn steps(&self, path: &[Node], course: Option<&Course>) -> Vec<(Player, [Place; 2])> {
        let point = |&node: &Node| (self.mission.place(node), self.mission.model.owner(node));
        let points: Vec<(Place, Player)> = match course {
            Some(course) => course.route().collect(),
            None => path.iter().map(point).collect(),
        };
        let steps = points.windows(2);
        steps.map(|it| (it[0].1, [it[0].0, it[1].0])).collect()
    }

    fn view(&self, room: Point) -> Option<View<'a>> {
        match self.ground {
            Ground::Grid(grid) => {
                let cells = [grid.width, grid.height].map(f64::from);
                let side = (room[0] / cells[0])
                    .min(room[1] / cells[1])
                    .min(room[0] / 8.0);
                let centre = move |index: u32| (f64::from(index) + 0.5) * side;
                Some(View {
                    size: cells.map(|it| it * side),
                    locate: Box::new(move |place| <[u32; 2]>::from(grid.cell(place)).map(centre)),
                    points: Vec::new(),
                })
            }
            Ground::Network(ref network) => {
                let (points, size) = network.fit(room);
                let copy = points.clone();
                let locate = Box::new(move |place: Place| copy[place as usize]);
                Some(View {
                    size,
                    locate,
                    points,
                })
            }
            Ground::TooLarge => None,
        }
    }

    /// The labels that are on few enough places to be marked.
    fn small_labels(&self) -> impl Iterator<Item = &'a (String, Vec<Place>)> {
        let delivery = self.mission.world.delivery();
        let most = delivery
            .map_or(0, |it| it.layout.access().len() / 12)
            .max(1);
        (delivery.into_iter().flat_map(|it| &it.labels)).filter(move |it| it.1.len() <= most)
    }

    fn draw_ground(&self, svg: &mut Svg, view: &View) -> Vec<(Mark, String)> {
        let players = self.mission.world.players.each_ref().map(|it| short(it));
        let mut labelled: Vec<Place> = self.small_labels().flat_map(|it| it.1.clone()).collect();
        labelled.sort_unstable();
        let is_labelled = |place: Place| labelled.binary_search(&place).is_ok();
        let mut legend = Vec::new();
        match &self.ground {
            Ground::Grid(grid) => {
                let palette = [BLOCKED, TINT[0], TINT[1], "#ffffff", LABELLED];
                let colour = |place: Place| {
                    if is_labelled(place) {
                        4
                    } else {
                        grid.access[place as usize]
                    }
                };
                raster::paint(svg, grid, view.size, &palette, colour);
                svg.rectangle([0.0; 2], view.size, "none", BLOCKED);
                let meanings = [
                    "blocked".to_owned(),
                    format!("{} only", players[0]),
                    format!("{} only", players[1]),
                    "both".to_owned(),
                ];
                let used = (0..)
                    .zip(meanings)
                    .filter(|(access, _)| grid.access.contains(access));
                legend.extend(
                    used.map(|(access, text)| (Mark::Swatch(palette[usize::from(access)]), text)),
                );
            }
            Ground::Network(network) => {
                network.draw_links(svg, &view.points, [true; 2]);
                network.draw_places(svg, &view.points, |place| {
                    is_labelled(place as Place).then_some(LABELLED)
                });
                for (player, colour) in players.iter().zip(PLAYER) {
                    legend.push((Mark::Stroke(colour, 1.3), format!("{player} can move")));
                }
            }
            Ground::TooLarge => {}
        }
        if !labelled.is_empty() {
            legend.push((Mark::Swatch(LABELLED), "labelled".to_owned()));
        }
        legend
    }

    fn draw_route(
        &self,
        svg: &mut Svg,
        view: &View,
        steps: &[(Player, [Place; 2])],
        legend: &mut Vec<(Mark, String)>,
    ) {
        for turn in steps.chunk_by(|one, next| one.0 == next.0) {
            let (holder, [first, _]) = turn[0];
            let places = [first].into_iter().chain(turn.iter().map(|it| it.1[1]));
            let corners = corners(places.map(|place| (view.locate)(place)));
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
            legend.push((Mark::Stroke(colour, 5.0), meaning));
        }
    }

    fn draw_landmarks(
        &self,
        svg: &mut Svg,
        view: &View,
        course: Option<&Course>,
        end: Option<Place>,
        legend: &mut Vec<(Mark, String)>,
    ) {
        let delivery = self.mission.world.delivery();
        let destinations = delivery.map_or(&[][..], |it| &it.destinations);
        let few = |places: Vec<Place>| {
            Some(places)
                .filter(|it| it.len() <= MOST_NAMES)
                .unwrap_or_default()
        };
        let leg_ends = |then: Then| {
            let legs = course.iter().flat_map(|it| &it.legs);
            legs.filter(|leg| leg.then == then)
                .map(|leg| leg.to)
                .collect()
        };
        let (handovers, starts) = match (delivery, course) {
            (Some(it), None) => {
                let meetings = it.meetings.pairs().iter().flatten();
                let handovers = it.handovers.iter().flatten().chain(meetings);
                (few(handovers.copied().collect()), few(it.starts.clone()))
            }
            _ => (leg_ends(Then::HandOver), Vec::new()),
        };
        let closed = self.mission.model.closed();
        let closed = closed.map(|state| delivery.map_or(state.0, |it| it.place_of(state.0)));
        let mut taken = Taken::default();
        for (mark, meaning, places) in [
            (
                Mark::Destination,
                "destination",
                destinations.iter().map(|it| it.1).collect(),
            ),
            (Mark::Handover, "handover", handovers),
            (Mark::Stop, "other start", starts),
            (Mark::Stop, "end of a leg", few(leg_ends(Then::GoOn))),
            (Mark::Start, "start", vec![self.start()]),
            (Mark::End, "end", Vec::from_iter(end)),
            (Mark::Closed, "closed", closed.take(MOST_CLOSED).collect()),
        ] {
            for point in places.iter().map(|&place| (view.locate)(place)) {
                mark.draw(svg, point);
                taken.0.push((point, [14.0; 2]));
            }
            legend.extend((!places.is_empty()).then(|| (mark, meaning.to_owned())));
        }

        let has_names = matches!(&self.ground, Ground::Network(network) if network.has_names());
        if let Ground::Network(network) = &self.ground {
            network.draw_names(svg, &view.points);
        }
        let labels = self
            .small_labels()
            .map(|(name, places)| (name, places[places.len() / 2]));
        let named = destinations.iter().map(|(name, place)| (name, *place));
        let names: Vec<_> = named.chain(labels).collect();
        for &(name, place) in names.iter().filter(|_| names.len() <= MOST_NAMES) {
            if has_names && delivery.is_some_and(|it| it.layout.place_name(place) == *name) {
                continue;
            }
            let ([x, y], name) = ((view.locate)(place), short(name));
            let size = [width_of(&name), 16.0];
            let rises = if has_names { [17.0; 2] } else { [-15.0, 17.0] };
            let spots = rises
                .map(|rise| [1.0, -1.0].map(|side| [x + side * (8.0 + size[0] / 2.0), y + rise]));
            let is_inside = |spot: &Point| {
                (0..2).all(|at| {
                    (spot[at] - view.size[at] / 2.0).abs() + size[at] / 2.0 <= view.size[at] / 2.0
                })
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
