//! LIF, the Layout Interchange Format that goes with VDA 5050: nodes, one-way edges and stations,
//! with the vehicle types that may use each.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::json::{Reader, number};
use super::roads::{Road, RoadMap, VehicleTypes};
use super::units::Units;
use crate::text::{InputError, Limits, Result, Source, composed};

#[derive(Deserialize)]
struct File<'a> {
    #[serde(borrow)]
    layouts: Vec<Layout<'a>>,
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

/// One vehicle type's leave to use a node or an edge.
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
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Station<'a> {
    #[serde(borrow)]
    station_id: &'a RawValue,
    interaction_node_ids: Vec<&'a RawValue>,
}

pub(super) fn read(source: &Source, limits: &Limits) -> Result<RoadMap> {
    let reader = Reader {
        source,
        what: "a valid LIF layout",
    };
    let file: File = reader.whole()?;
    let map = RoadMap {
        is_whole: true,
        units: Some(Units::Metres),
        ..RoadMap::default()
    };
    let mut lif = Lif {
        reader,
        map,
        types: VehicleTypes::default(),
    };
    for layout in &file.layouts {
        for node in layout.nodes.iter().flatten() {
            lif.add_node(node, layout, limits)?;
        }
    }
    // An edge may end in a later layout.
    for layout in &file.layouts {
        (layout.edges.iter().flatten()).try_for_each(|edge| lif.add_edge(edge))?;
        (layout.stations.iter().flatten()).try_for_each(|station| lif.add_station(station))?;
    }
    let Lif { mut map, types, .. } = lif;
    if map.roads[0].is_empty() {
        return Err(source.error(0, "the layout has no edges"));
    }
    map.roads[1] = map.roads[0].clone();
    if let Some(pair) = types.names.lookalikes().next() {
        let ([first, second], file) = (pair.map(|it| &types.names[it]), source.path().display());
        map.warnings.push(format!(
            "{file}: `{first}` and `{second}` are read as two vehicle types"
        ));
    }
    map.types = Some(types);
    Ok(map)
}

struct Lif<'a> {
    reader: Reader<'a>,
    map: RoadMap,
    types: VehicleTypes,
}

impl<'a> Lif<'a> {
    /// An id is a string, though some tools write a whole number.
    fn id(&self, value: &'a RawValue) -> Result<String> {
        if value.get().parse::<i64>().is_ok() {
            return Ok(value.get().to_owned());
        }
        Ok(composed(self.reader.parse::<String>(value)?.trim()).into_owned())
    }

    fn node(&self, id: &'a RawValue) -> Result<u32> {
        let place = self.map.places.find("node", &self.id(id)?);
        place.map_err(|error| self.reader.locate(id, error))
    }

    fn add_node(&mut self, raw: &'a RawValue, layout: &Layout<'a>, limits: &Limits) -> Result<()> {
        let reader = self.reader;
        let node: Node = reader.parse(raw)?;
        let [x, y] = [node.node_position.x, node.node_position.y].map(|value| {
            let metres = number(value).filter(|metres| metres.abs() < 1e12);
            metres.ok_or_else(|| reader.error(value, "a position is a number, in metres"))
        });
        let place = self
            .map
            .declare("node", &self.id(node.node_id)?, [x?, y?], limits);
        let place = place.map_err(|error| reader.locate(node.node_id, error))?;

        // A level's name is only shown, so its start will do.
        let level = [layout.layout_level_id, node.map_id, layout.layout_id]
            .into_iter()
            .flatten();
        let level = level
            .map(|id| id.get().trim_matches('"'))
            .find(|id| !id.is_empty());
        let level: String = level.unwrap_or_default().chars().take(200).collect();
        self.map.level_of.push(self.map.levels.intern(&level));
        for permit in node.vehicle_type_node_properties.into_iter().flatten() {
            let kind = self.types.names.intern(&self.id(permit.vehicle_type_id)?);
            self.types.places.push((kind, place));
        }
        Ok(())
    }

    fn add_edge(&mut self, raw: &'a RawValue) -> Result<()> {
        let edge: Edge = self.reader.parse(raw)?;
        let road = Road::new(self.node(edge.start_node_id)?, self.node(edge.end_node_id)?);
        self.map.roads[0].push(road);
        for permit in edge.vehicle_type_edge_properties.into_iter().flatten() {
            let kind = self.types.names.intern(&self.id(permit.vehicle_type_id)?);
            let takes_a_load = permit.load_restriction.and_then(|it| it.loaded);
            self.types
                .roads
                .push((kind, road, takes_a_load.unwrap_or(true)));
        }
        Ok(())
    }

    fn add_station(&mut self, raw: &'a RawValue) -> Result<()> {
        let station: Station = self.reader.parse(raw)?;
        let name = self.id(station.station_id)?;
        let nodes = station.interaction_node_ids.iter().map(|id| self.node(id));
        let nodes = nodes.collect::<Result<Vec<u32>>>()?;
        let fail = |cause: &str| InputError::new(format!("the station `{name}` {cause}"));
        let problem = match self.map.places.get(&name) {
            _ if self.map.stations.contains_key(&name) => {
                return Err(self
                    .reader
                    .locate(station.station_id, fail("is listed twice")));
            }
            _ if nodes.is_empty() => Some("has no node, so it is no place"),
            Some(node) if nodes != [node] => {
                Some("has the id of a node, which that name stands for")
            }
            _ => None,
        };
        match problem {
            Some(problem) if self.map.warnings.len() < 8 => {
                let warning = self.reader.locate(station.station_id, fail(problem));
                self.map.warnings.push(warning.to_string());
            }
            Some(_) => {}
            None => _ = self.map.stations.insert(name, nodes),
        }
        Ok(())
    }
}
