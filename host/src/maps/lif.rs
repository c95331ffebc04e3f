//! LIF, the Layout Interchange Format that goes with VDA 5050: nodes, one-way edges and stations,
//! with the vehicle types that may use each.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::coordinate;
use super::json::{Reader, unquoted};
use super::roads::{Leave, Road, RoadKind, RoadMap};
use crate::text::{Failure, Limits, MOST_WARNINGS, Names, Result, Source, composed};

#[derive(Deserialize)]
struct File<'a> {
    #[serde(borrow)]
    layouts: Vec<Layout<'a>>,
}

/// The part of a file that gives its version.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Draft<'a> {
    #[serde(borrow)]
    meta_information: Option<MetaInformation<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct MetaInformation<'a> {
    #[serde(borrow)]
    lif_version: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Layout<'a> {
    #[serde(borrow)]
    layout_id: Option<&'a RawValue>,
    layout_level_id: Option<&'a RawValue>,
    nodes: Option<Vec<&'a RawValue>>,
    edges: Option<Vec<&'a RawValue>>,
    stations: Option<Vec<&'a RawValue>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Node<'a> {
    #[serde(borrow)]
    node_id: &'a RawValue,
    map_id: Option<&'a RawValue>,
    node_position: Position<'a>,
    vehicle_type_node_properties: Option<Vec<Permit<'a>>>,
    mobile_robot_type_node_properties: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Position<'a> {
    #[serde(borrow)]
    x: &'a RawValue,
    y: &'a RawValue,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Edge<'a> {
    #[serde(borrow)]
    start_node_id: &'a RawValue,
    end_node_id: &'a RawValue,
    vehicle_type_edge_properties: Option<Vec<Permit<'a>>>,
}

/// A vehicle type's permission to use a node or an edge.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Permit<'a> {
    #[serde(borrow)]
    vehicle_type_id: &'a RawValue,
    load_restriction: Option<LoadRestriction>,
}

#[derive(Deserialize)]
struct LoadRestriction {
    loaded: Option<bool>,
    unloaded: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Station<'a> {
    #[serde(borrow)]
    station_id: &'a RawValue,
    interaction_node_ids: Vec<&'a RawValue>,
}

const WHAT: &str = "a valid LIF layout";

/// The error for a file with the keys of version 2, whose draft still changes them.
pub(super) fn refuse_version_2(source: &Source) -> Failure {
    let reader = Reader { source, what: WHAT };
    let draft = reader.whole::<Draft>().ok();
    let stated = draft.and_then(|it| it.meta_information?.lif_version);
    let stated = stated.filter(|it| it.get().starts_with("\"2") && it.get().len() < 32);
    let version = stated.map_or("2", |it| it.get().trim_matches('"'));
    let cause = format!("this is LIF {version}, and only version 1 of LIF is read");
    let offset = stated.map_or(0, |it| source.offset_of(it.get()));
    (source.error(offset, cause)).with_hint("export the layout as LIF 1.0.0")
}

pub(super) fn read(source: &Source, limits: &Limits) -> Result<RoadMap> {
    let reader = Reader { source, what: WHAT };
    let file: File = reader.whole()?;
    let mut lif = Lif {
        reader,
        map: RoadMap::of_fleet(),
        map_ids: Names::default(),
        map_of: Vec::new(),
    };
    for layout in &file.layouts {
        let titles = [layout.layout_level_id, layout.layout_id].map(|id| lif.title(id));
        for node in layout.nodes.iter().flatten() {
            lif.add_node(node, &titles, limits)?;
        }
    }
    // An edge may end in a later layout.
    for layout in &file.layouts {
        (layout.edges.iter().flatten()).try_for_each(|edge| lif.add_edge(edge))?;
        (layout.stations.iter().flatten()).try_for_each(|station| lif.add_station(station))?;
    }
    let mut map = lif.map;
    if map.roads[0].is_empty() {
        return Err(source.error(0, "the layout has no edges"));
    }
    let doubt = |names: &Names, kind: &str| {
        let [first, second] = names.lookalikes().next()?.map(|it| &names[it]);
        let file = source.path().display();
        Some(format!(
            "{file}: `{first}` and `{second}` are read as two {kind}"
        ))
    };
    let floors = doubt(&map.levels, "levels").or_else(|| doubt(&lif.map_ids, "maps"));
    let types = doubt(&map.types.names, "vehicle types");
    map.warnings.extend(types.into_iter().chain(floors));
    Ok(map)
}

struct Lif<'a> {
    reader: Reader<'a>,
    map: RoadMap,
    map_ids: Names,
    /// Each node's `mapId`, if it has one.
    map_of: Vec<Option<u32>>,
}

impl<'a> Lif<'a> {
    /// An id is a string, though some tools write a whole number.
    fn id(&self, value: &'a RawValue) -> Result<String> {
        if value.get().parse::<i64>().is_ok() {
            return Ok(value.get().to_owned());
        }
        Ok(composed(self.reader.parse::<String>(value)?.trim()).into_owned())
    }

    /// The name of a level, map or layout. It is looked up for each node, so a long one loses its end.
    fn title(&self, id: Option<&'a RawValue>) -> Option<String> {
        let text = id.map(|id| self.id(id).unwrap_or_else(|_| id.get().to_owned()))?;
        (!text.is_empty()).then(|| text.chars().take(200).collect())
    }

    fn node(&self, id: &'a RawValue) -> Result<u32> {
        let place = self.map.places.find("node", &self.id(id)?);
        place.map_err(|error| self.reader.locate(id, error))
    }

    fn leave<T>(&mut self, permit: &Permit<'a>, to_use: T) -> Result<Leave<T>> {
        let restriction = permit.load_restriction.as_ref();
        let name = self.id(permit.vehicle_type_id)?;
        Ok(Leave {
            kind: self.map.types.names.intern(&name),
            to_use,
            loaded: restriction.and_then(|it| it.loaded).unwrap_or(true),
            unloaded: restriction.and_then(|it| it.unloaded).unwrap_or(true),
        })
    }

    fn add_node(
        &mut self,
        raw: &'a RawValue,
        [level_id, layout_id]: &[Option<String>; 2],
        limits: &Limits,
    ) -> Result<()> {
        let reader = self.reader;
        let node: Node = reader.parse(raw)?;
        if node.mobile_robot_type_node_properties.is_some() {
            return Err(refuse_version_2(reader.source));
        }
        let [x, y] = [node.node_position.x, node.node_position.y].map(|value| {
            let metres = coordinate(unquoted(value));
            metres.ok_or_else(|| reader.error(value, "a position is a number, in metres"))
        });
        let name = self.id(node.node_id)?;
        let place = self.map.declare("node", &name, [x?, y?], limits);
        let place = place.map_err(|error| reader.locate(node.node_id, error))?;

        let map_id = self.title(node.map_id);
        let level = level_id.as_ref().or(map_id.as_ref()).or(layout_id.as_ref());
        let level = self.map.levels.intern(level.map_or("", String::as_str));
        self.map.level_of.push(level);
        self.map.names_levels &= level_id.is_some();
        self.map_of.push(map_id.map(|id| self.map_ids.intern(&id)));
        for permit in node.vehicle_type_node_properties.iter().flatten() {
            let leave = self.leave(permit, place)?;
            self.map.types.places.push(leave);
        }
        Ok(())
    }

    fn add_edge(&mut self, raw: &'a RawValue) -> Result<()> {
        let edge: Edge = self.reader.parse(raw)?;
        let mut road = Road::new(self.node(edge.start_node_id)?, self.node(edge.end_node_id)?);
        let [from, to] = [road.from, road.to].map(|node| self.map_of[node as usize]);
        if from.zip(to).is_some_and(|(from, to)| from != to) {
            road.kind = RoadKind::Seam;
        }
        let road = self.map.add_road(road);
        for permit in edge.vehicle_type_edge_properties.iter().flatten() {
            let leave = self.leave(permit, road)?;
            self.map.types.roads.push(leave);
        }
        Ok(())
    }

    fn add_station(&mut self, raw: &'a RawValue) -> Result<()> {
        let station: Station = self.reader.parse(raw)?;
        let name = self.id(station.station_id)?;
        let nodes = station.interaction_node_ids.iter().map(|id| self.node(id));
        let nodes = nodes.collect::<Result<Vec<u32>>>()?;
        let (reader, id) = (self.reader, station.station_id);
        let fail = |cause: &str| reader.error(id, format!("the station `{name}` {cause}"));
        let problem = match self.map.places.get(&name) {
            _ if self.map.stations.contains_key(&name) => return Err(fail("is listed twice")),
            _ if nodes.is_empty() => "has no node, so it is no place",
            Some(node) if nodes != [node] => "has the id of a node, which that name stands for",
            _ => {
                self.map.stations.insert(name, nodes);
                return Ok(());
            }
        };
        if self.map.warnings.len() < MOST_WARNINGS {
            self.map.warnings.push(fail(problem).to_string());
        }
        Ok(())
    }
}
