//! An arena of roads, or a `[game]`, as dots and lines.

use std::collections::BTreeSet;

use super::layout;
use super::svg::{FAINT, INK, PLAYER, Point, Svg, along, distance, short, widest};
use crate::input::{Graph, Layout, World};

/// A larger arena is not drawn.
const MOST_PLACES: usize = 5000;
const MOST_LINKS: usize = 40_000;
/// Past this many, places are small and have no name.
const MOST_NAMES: usize = 60;

const LEVEL: &str = "#5b3a94";

/// A level's name, and its places.
type Heading = (String, Vec<usize>);

#[derive(Clone)]
pub struct Network {
    pub points: Vec<Point>,
    /// How far the points may be enlarged.
    zoom: f64,
    /// Each player's moves between places.
    links: [BTreeSet<(usize, usize)>; 2],
    names: Vec<String>,
    headings: Vec<Heading>,
    /// In a `[game]`, each state's owner. Otherwise empty.
    owners: Vec<u8>,
}

impl Network {
    pub fn of(world: &World) -> Option<Self> {
        let (game, layout) = (&world.game, world.delivery().map(|it| &it.layout));
        let graph = match layout {
            Some(Layout::Graph(graph)) => Some(graph),
            _ => None,
        };
        let count = graph.map_or(game.state_count(), |it| it.places.len());
        let roads = graph.map(|it| it.roads.iter().map(Vec::len).sum());
        if count > MOST_PLACES || roads.unwrap_or(game.moves.len()) > MOST_LINKS {
            return None;
        }
        let mut links = [BTreeSet::new(), BTreeSet::new()];
        for (player, links) in links.iter_mut().enumerate() {
            for from in 0..count as u32 {
                let targets: Vec<u32> = match layout {
                    Some(layout) if layout.allows(from, player) => (layout.steps(from, player))
                        .filter(|&to| to != from && layout.allows(to, player))
                        .collect(),
                    None if usize::from(game.owners[from as usize]) == player => {
                        game.moves_from(from).to_vec()
                    }
                    _ => Vec::new(),
                };
                links.extend(targets.into_iter().map(|to| (from as usize, to as usize)));
            }
        }
        let (given, headings) = graph.and_then(true_to_scale).unzip();
        let name = |place: u32| match graph {
            Some(graph) if is_named_after_position(graph, place) => String::new(),
            Some(graph) => short(&graph.places[place]),
            None => short(&world.state_name(place)),
        };
        let moves = links.iter().flatten();
        let edges: BTreeSet<_> = moves.map(|&(a, b)| (a.min(b), a.max(b))).collect();
        let named = if count <= MOST_NAMES { count } else { 0 };
        Some(Self {
            zoom: if given.is_some() { f64::MAX } else { 150.0 },
            points: given.unwrap_or_else(|| layout::spread(count, &Vec::from_iter(edges))),
            links,
            headings: headings.unwrap_or_default(),
            names: (0..named as u32).map(name).collect(),
            owners: graph.map_or_else(|| game.owners.clone(), |_| Vec::new()),
        })
    }

    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    /// Scales the points into a figure that fits `room`, and gives its size.
    pub fn fit(&mut self, room: Point) -> Point {
        let margin = [
            (widest(&self.names) + 20.0).clamp(40.0, room[0] / 4.0),
            44.0,
        ];
        let (low, size) = layout::bounds(&self.points);
        let scale = |at: usize| (room[at] - 2.0 * margin[at]) / size[at].max(1e-9);
        let scale = scale(0).min(scale(1)).min(self.zoom * room[0] / 900.0);
        for point in &mut self.points {
            *point = [0, 1].map(|at| margin[at] + (point[at] - low[at]) * scale);
        }
        [0, 1].map(|at| size[at] * scale + 2.0 * margin[at])
    }

    /// Draws the links, those of the players in `coloured` in their colour.
    pub fn draw_links(&self, svg: &mut Svg, coloured: [bool; 2]) {
        let points = &self.points;
        for (player, links) in self.links.iter().enumerate() {
            let colour = match coloured[player] {
                true => PLAYER[player],
                false => FAINT,
            };
            let others = &self.links[1 - player];
            for &(from, to) in links {
                let is_two_way = links.contains(&(to, from));
                let shares = others.contains(&(from, to)) || others.contains(&(to, from));
                let aside = match (shares, player == 0, from < to) {
                    (false, ..) => 0.0,
                    (true, first, forward) if first == forward => 3.0,
                    _ => -3.0,
                };
                let [start, end] = [0.0, 1.0].map(|it| along(points[from], points[to], it, aside));
                if from == to {
                    svg.circle([start[0] - 10.0, start[1] + 10.0], 10.0, "none", colour);
                } else if from < to || !is_two_way {
                    svg.line(&[start, end], colour, 1.3);
                }
                if !is_two_way && distance(start, end) > 24.0 {
                    svg.arrowhead(start, along(start, end, 0.72, 0.0), colour, 9.0);
                }
            }
        }
    }

    /// Draws the places, filled as `fill` says, or else white or in their owner's colour.
    pub fn draw_places(&self, svg: &mut Svg, fill: impl Fn(usize) -> Option<&'static str>) {
        let radius = if self.has_names() { 7.0 } else { 3.0 };
        for (place, &point) in self.points.iter().enumerate() {
            let owner = self.owners.get(place).map(|&it| PLAYER[usize::from(it)]);
            let fill = fill(place).or(owner).unwrap_or("#ffffff");
            svg.circle(point, radius, fill, owner.unwrap_or("#6b7480"));
        }
    }

    pub fn draw_names(&self, svg: &mut Svg) {
        for (name, places) in &self.headings {
            let points: Vec<Point> = places.iter().map(|&it| self.points[it]).collect();
            let ([left, top], _) = layout::bounds(&points);
            svg.text([left - 8.0, top - 36.0], "start", LEVEL, name);
        }
        for (name, [x, y]) in self.names.iter().zip(&self.points) {
            if !name.is_empty() {
                svg.text([x + 11.0, y - 15.0], "start", INK, name);
            }
        }
    }
}

/// The places in metres with north up, if all have coordinates. Levels lie side by side.
fn true_to_scale(graph: &Graph) -> Option<(Vec<Point>, Vec<Heading>)> {
    let origin = (*graph.coordinates.first()?)?;
    let upright = |point: &Option<Point>| {
        let [east, north] = graph.units.offset(origin, (*point)?);
        Some([east, -north])
    };
    let points = graph.coordinates.iter().map(upright);
    let mut points: Vec<Point> = points.collect::<Option<_>>()?;
    if graph.levels.len() < 2 {
        return Some((points, Vec::new()));
    }
    let (_, size) = layout::bounds(&points);
    let gap = 0.35 * size[0].max(size[1]).max(1.0);
    let columns = (graph.levels.len() as f64).sqrt().ceil() as u32;
    let mut headings: Vec<Heading> = (graph.levels.iter())
        .map(|it| (format!("level {}", short(it)), Vec::new()))
        .collect();
    for (place, (point, &level)) in points.iter_mut().zip(&graph.level_of).enumerate() {
        let panel = [level % columns, level / columns];
        *point = [0, 1].map(|at| point[at] + f64::from(panel[at]) * (size[at] + gap));
        headings[level as usize].1.push(place);
    }
    headings.retain(|(_, places)| !places.is_empty());
    Some((points, headings))
}

/// A nav graph's vertices without a name are called `LEVEL:X,Y`, which the picture shows already.
fn is_named_after_position(graph: &Graph, place: u32) -> bool {
    let parts = graph.places[place].rsplit_once(':');
    parts.is_some_and(|(level, position)| {
        graph.levels.get(level).is_some() && position.contains(',')
    })
}
