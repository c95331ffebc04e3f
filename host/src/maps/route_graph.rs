//! Nav2 route graphs: GeoJSON whose points are nodes and whose lines are one-way edges.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Road, RoadMap};
use crate::text::{InputError, Limit, Limits, Result, Source};

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON FeatureCollection")]
struct Collection<'a> {
    #[serde(borrow)]
    features: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON Feature")]
struct Feature<'a> {
    #[serde(borrow)]
    properties: Option<Properties<'a>>,
    #[serde(borrow)]
    geometry: Option<Geometry<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(expecting = "an object of properties")]
struct Properties<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
    #[serde(borrow)]
    startid: Option<&'a RawValue>,
    #[serde(borrow)]
    endid: Option<&'a RawValue>,
    #[serde(borrow)]
    cost: Option<&'a RawValue>,
    frame: Option<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "a GeoJSON geometry")]
struct Geometry<'a> {
    r#type: String,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
}

/// Parses parts of one file, and points at them.
struct Reader<'a>(&'a Source);

impl<'a> Reader<'a> {
    fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.0.text().as_ptr().addr()
    }

    fn error(&self, part: &RawValue, cause: impl Into<String>) -> InputError {
        self.0.error(self.offset(part.get()), cause)
    }

    fn parse<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T> {
        serde_json::from_str(part).map_err(|error| {
            let lines = part
                .split_inclusive('\n')
                .take(error.line().saturating_sub(1));
            let within = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            let message = message
                .rsplit_once(" at line ")
                .map_or(&*message, |(cause, _)| cause);
            self.0.error(
                self.offset(part) + within,
                format!("not a valid route graph: {message}"),
            )
        })
    }

    /// An id as a place's name. GIS tools also write ids as `"7"` or `7.0`.
    fn id(&self, feature: &RawValue, key: &str, id: Option<&RawValue>) -> Result<String> {
        let id = id.ok_or_else(|| {
            self.error(feature, format!("the feature lacks the property `{key}`"))
        })?;
        let text = id.get().trim_matches('"').trim();
        match text.strip_suffix(".0").unwrap_or(text).parse::<u64>() {
            Ok(number) => Ok(number.to_string()),
            Err(_) => Err(self.error(id, format!("`{key}` must be a whole number, 0 or more"))),
        }
    }

    fn position(&self, feature: &RawValue, coordinates: Option<&'a RawValue>) -> Result<[f64; 2]> {
        let numbers: Vec<f64> = coordinates.map_or(Ok(Vec::new()), |raw| self.parse(raw.get()))?;
        let position = numbers.first_chunk().copied();
        position.ok_or_else(|| self.error(feature, "the node needs `coordinates` [x, y]"))
    }
}

impl RoadMap {
    /// Each node's name is its id. Both players get every edge.
    pub fn parse_route_graph(source: &Source, limits: &Limits) -> Result<Self> {
        let reader = Reader(source);
        let collection: Collection = reader.parse(source.text())?;
        let mut map = Self::default();
        let (mut edges, mut frame, mut ignored) = (Vec::new(), None, 0);
        for raw in collection.features {
            let feature: Feature = reader.parse(raw.get())?;
            let properties = feature.properties.unwrap_or_default();
            match feature
                .geometry
                .as_ref()
                .map(|shape| (shape.r#type.as_str(), shape.coordinates))
            {
                Some(("Point", coordinates)) => {
                    let id = reader.id(raw, "id", properties.id)?;
                    map.places
                        .declare("node", &id)
                        .and_then(|_| {
                            limits.check(Limit::Nodes, map.places.len(), "places or more")
                        })
                        .map_err(|error| source.locate(reader.offset(raw.get()), error))?;
                    map.coordinates.push(reader.position(raw, coordinates)?);
                    let own = properties.frame.unwrap_or_else(|| "map".to_owned());
                    let first = frame.get_or_insert_with(|| own.clone());
                    if own != *first {
                        let cause = format!(
                            "node {id} is in the frame `{own}`, but the first node in `{first}`"
                        );
                        return Err(reader
                            .error(raw, cause)
                            .with_hint("transform all nodes to one frame"));
                    }
                }
                Some(("LineString" | "MultiLineString", _)) => {
                    edges.push((
                        raw,
                        [("startid", properties.startid), ("endid", properties.endid)],
                        properties.cost,
                    ));
                }
                _ => ignored += 1,
            }
        }
        // An edge may come before its nodes.
        for (raw, ends, cost) in edges {
            let [from, to] = ends.map(|(key, value)| {
                let id = reader.id(raw, key, value)?;
                let cause = || format!("`{key}` is {id}, but no node has that id");
                map.places
                    .get(&id)
                    .ok_or_else(|| reader.error(value.unwrap_or(raw), cause()))
            });
            // Nav2's editors write a cost of 0 for none.
            let cost = cost.and_then(|cost| cost.get().parse().ok());
            let cost = cost.filter(|cost: &f64| cost.is_finite() && *cost > 0.0);
            map.roads[0].push(Road {
                from: from?,
                to: to?,
                cost,
            });
        }
        if map.roads[0].is_empty() {
            return Err(source.error(0, "the route graph has no edges"));
        }
        map.roads[1] = map.roads[0].clone();
        if ignored > 0 {
            let file = source.path().display();
            map.warnings.push(format!(
                "{file}: ignored {ignored} feature(s) that are neither points nor lines"
            ));
        }
        Ok(map)
    }
}
