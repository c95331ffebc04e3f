//! Nav2 route graphs: GeoJSON whose points are nodes and whose lines are one-way edges.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::json::{Reader, unquoted};
use super::roads::{Road, RoadMap};
use super::units::Units;
use crate::text::{Limits, Result, Source};

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON FeatureCollection")]
struct Collection<'a> {
    #[serde(borrow)]
    features: Vec<&'a RawValue>,
    crs: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON Feature")]
struct Feature<'a> {
    #[serde(borrow)]
    properties: Option<Properties<'a>>,
    geometry: Option<Geometry<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "an object of properties")]
struct Properties<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    startid: Option<&'a RawValue>,
    endid: Option<&'a RawValue>,
    frame: Option<String>,
    cost: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON geometry")]
struct Geometry<'a> {
    r#type: String,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
}

/// Each node's name is its id. Both players get every edge.
pub(super) fn read(source: &Source, limits: &Limits) -> Result<RoadMap> {
    let what = "a valid route graph";
    let reader = Reader { source, what };
    let collection: Collection = reader.whole()?;
    let is_geographic = |crs: &RawValue| ["CRS84", ":4326"].iter().any(|it| crs.get().contains(it));
    let mut map = RoadMap::default();
    if collection.crs.is_some_and(is_geographic) {
        map.units = Some(Units::Degrees);
    }
    let (mut edges, mut frame, mut ignored) = (Vec::new(), None, 0);
    for raw in collection.features {
        let feature: Feature = reader.parse(raw)?;
        let properties = feature.properties.unwrap_or_default();
        let shape = feature.geometry.as_ref();
        match shape.map(|shape| (shape.r#type.as_str(), shape.coordinates)) {
            Some(("Point", coordinates)) => {
                let id = id(reader, raw, "id", properties.id)?;
                let declared =
                    map.declare("node", &id, position(reader, raw, coordinates)?, limits);
                declared.map_err(|error| reader.locate(raw, error))?;
                let own = properties.frame.unwrap_or_else(|| "map".to_owned());
                let first = frame.get_or_insert_with(|| own.clone());
                if own != *first {
                    let cause = format!(
                        "node {id} is in the frame `{own}`, but the first node in `{first}`"
                    );
                    let hint = "transform all nodes to one frame";
                    return Err(reader.error(raw, cause).with_hint(hint));
                }
            }
            Some(("LineString" | "MultiLineString", _)) => edges.push((raw, properties)),
            _ => ignored += 1,
        }
    }
    if let Some((raw, _)) = edges.first().filter(|_| map.places.is_empty()) {
        let cause = "this is a GIS layer of lines, without the nodes of a route graph";
        let hint = "convert it with GDAL: ogr2ogr -f CSV -lco GEOMETRY=AS_WKT roads.csv FILE";
        return Err(reader.error(raw, cause).with_hint(hint));
    }
    // An edge may come before its nodes.
    let mut odd_cost = None;
    for (raw, properties) in edges {
        let node = |key: &str, value: Option<&RawValue>| {
            let id = id(reader, raw, key, value)?;
            let cause = || format!("`{key}` is {id}, but no node has that id");
            (map.places.get(&id)).ok_or_else(|| reader.error(value.unwrap_or(raw), cause()))
        };
        let mut road = Road::new(
            node("startid", properties.startid)?,
            node("endid", properties.endid)?,
        );
        match properties.cost.map(|cost| unquoted(cost).parse::<f64>()) {
            // To Nav2, a cost of 0 is none.
            None | Some(Ok(0.0)) => {}
            Some(Ok(cost)) if cost > 0.0 => road.cost = Some(cost),
            _ => odd_cost = odd_cost.or(properties.cost),
        }
        map.add_road(road);
    }
    if map.roads[0].is_empty() {
        return Err(source.error(0, "the route graph has no edges"));
    }
    if let Some(cost) = odd_cost {
        let cause = "a `cost` that is no number above 0 is ignored, and the edge's length counts";
        map.warnings.push(reader.error(cost, cause).to_string());
    }
    if ignored > 0 {
        let file = source.path().display();
        map.warnings.push(format!(
            "{file}: ignored {ignored} feature(s) that are neither points nor lines"
        ));
    }
    Ok(map)
}

/// An id as a place's name. GIS tools also write ids as `"7"` or `7.0`.
fn id(reader: Reader, feature: &RawValue, key: &str, id: Option<&RawValue>) -> Result<String> {
    let id =
        id.ok_or_else(|| reader.error(feature, format!("the feature lacks the property `{key}`")))?;
    let text = unquoted(id);
    match text.strip_suffix(".0").unwrap_or(text).parse::<u64>() {
        Ok(number) => Ok(number.to_string()),
        Err(_) => Err(reader.error(id, format!("`{key}` must be a whole number, 0 or more"))),
    }
}

fn position<'a>(
    reader: Reader<'a>,
    feature: &RawValue,
    coordinates: Option<&'a RawValue>,
) -> Result<[f64; 2]> {
    let numbers: Vec<f64> = coordinates.map_or(Ok(Vec::new()), |raw| reader.parse(raw))?;
    let position = numbers.first_chunk().copied();
    position.ok_or_else(|| reader.error(feature, "the node needs `coordinates` [x, y]"))
}
