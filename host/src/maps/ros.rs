//! The YAML file of a ROS occupancy map, and how Nav2's map server turns greys into occupancy.

use std::path::Path;

use yaml_rust2::parser::{Event, Parser};

use super::frame::Frame;
use super::image::Image;
use super::occupancy::{OCCUPIED, Occupancy, UNKNOWN};
use crate::text::{InputError, Limits, Result, Source, nearest, read_bytes, unknown};

/// The grey in which ROS saves unknown space.
const UNKNOWN_GREY: u8 = 205;

/// A map's YAML file has seven keys. This keeps another kind of file from filling the memory.
const MOST_EVENTS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

#[derive(Clone, Debug)]
pub struct MapYaml {
    /// The image's path as written, and where.
    image: (String, usize),
    frame: Frame,
    mode: Mode,
    negate: bool,
    free_thresh: f32,
    occupied_thresh: f32,
}

impl Occupancy {
    /// Reads a map's YAML file and its image.
    pub fn load(path: &Path, limits: &Limits) -> Result<Self> {
        let source = Source::load(path, limits)?;
        let yaml = MapYaml::parse(&source)?;
        let (written, offset) = &yaml.image;
        let image_path = source
            .neighbour(written)
            .map_err(|error| source.locate(*offset, error))?;
        let image = Image::decode(&read_bytes(&image_path, limits)?, limits);
        Ok(yaml.apply(
            image.map_err(|error| error.in_file(image_path.display()))?,
            path,
        ))
    }
}

impl MapYaml {
    pub fn parse(source: &Source) -> Result<Self> {
        let keys = Keys::parse(source)?;
        let [x, y, yaw] = keys.numbers("origin")?;
        let [resolution] = keys.numbers("resolution")?;
        if resolution < 1e-6 {
            return Err(keys.error(
                "resolution",
                "the resolution is in metres a pixel, and must be above 0",
            ));
        }
        let threshold = |key| match keys.numbers(key)? {
            [value] if (0.0..=1.0).contains(&value) => Ok(value as f32),
            _ => Err(keys.error(key, &format!("`{key}` must be from 0 to 1"))),
        };
        let (free_thresh, occupied_thresh) =
            (threshold("free_thresh")?, threshold("occupied_thresh")?);
        if free_thresh > occupied_thresh {
            return Err(keys.error("free_thresh", "`free_thresh` is above `occupied_thresh`"));
        }
        let negate = match keys.text("negate")?.to_lowercase().as_str() {
            "true" | "yes" | "on" | "y" => true,
            "false" | "no" | "off" | "n" => false,
            number => match number.parse::<i64>() {
                Ok(number) => number != 0,
                Err(_) => return Err(keys.error("negate", "`negate` must be 0, 1, false or true")),
            },
        };
        Ok(Self {
            image: (keys.text("image")?.to_owned(), keys.offset("image")),
            frame: Frame {
                origin: [x, y],
                cell_size: resolution,
                turn: libm::sincos(yaw),
            },
            mode: keys.mode()?,
            negate,
            free_thresh,
            occupied_thresh,
        })
    }

    /// The map server compares in single precision, and a grey on a threshold counts as past it.
    fn occupancy(&self, grey: u8) -> u8 {
        let shade = f32::from(grey) / 255.0;
        let darkness = if self.negate { shade } else { 1.0 - shade };
        let (free, occupied) = (self.free_thresh, self.occupied_thresh);
        match self.mode {
            Mode::Raw if grey <= OCCUPIED => grey,
            Mode::Raw => UNKNOWN,
            _ if darkness <= free => 0,
            _ if darkness >= occupied => OCCUPIED,
            Mode::Trinary => UNKNOWN,
            Mode::Scale => ((darkness - free) / (occupied - free) * 100.0).round() as u8,
        }
    }

    /// The occupancy of each pixel. `path` is the YAML file's, for the warning.
    pub fn apply(&self, image: Image, path: &Path) -> Occupancy {
        let table: [u8; 256] = std::array::from_fn(|grey| self.occupancy(grey as u8));
        let mut values = image.grey;
        let mut freed = 0_usize;
        for (pixel, value) in values.iter_mut().enumerate() {
            let hidden = self.mode != Mode::Raw && image.translucent.get(pixel) == Some(&true);
            let occupancy = if hidden {
                UNKNOWN
            } else {
                table[usize::from(*value)]
            };
            freed += usize::from(*value == UNKNOWN_GREY && occupancy == 0);
            *value = occupancy;
        }
        let warning = (freed > 0).then(|| {
            format!(
                "{}: free_thresh {} turns unknown space (grey {UNKNOWN_GREY}, {freed} pixels) into free \
                 space; set it to 0.196 to keep that space unknown",
                path.display(),
                self.free_thresh
            )
        });
        Occupancy {
            width: image.width,
            height: image.height,
            frame: self.frame,
            values,
            warning,
        }
    }
}

/// A top-level key, with the scalars of its value in order.
struct Entry {
    key: String,
    line: usize,
    scalars: Vec<String>,
}

/// The top level of a YAML file. Keys that the map server ignores are ignored here too.
struct Keys<'a> {
    source: &'a Source,
    entries: Vec<Entry>,
}

fn line_offset(source: &Source, line: usize) -> usize {
    let start = source.lines().nth(line.saturating_sub(1));
    start.map_or(source.text().len(), |(offset, _)| offset)
}

impl<'a> Keys<'a> {
    /// Works on events, because building the document would expand its aliases without bound.
    fn parse(source: &'a Source) -> Result<Self> {
        let fail = |line: usize, cause: &str| source.error(line_offset(source, line), cause);
        let mut parser = Parser::new_from_str(source.text());
        let mut entries: Vec<Entry> = Vec::new();
        let (mut depth, mut in_value) = (0_usize, false);
        for _ in 0..MOST_EVENTS {
            let (event, mark) = parser.next_token().map_err(|error| {
                fail(
                    error.marker().line(),
                    &format!("not valid YAML: {}", error.info()),
                )
            })?;
            match event {
                Event::StreamEnd | Event::DocumentEnd => return Ok(Self { source, entries }),
                Event::Scalar(..) | Event::SequenceStart(..) if depth == 0 => {
                    return Err(fail(
                        mark.line(),
                        "expected lines such as `resolution: 0.05`",
                    ));
                }
                Event::MappingStart(..) | Event::SequenceStart(..) => depth += 1,
                Event::MappingEnd | Event::SequenceEnd => {
                    depth = depth.saturating_sub(1);
                    in_value &= depth > 1;
                }
                Event::Scalar(key, ..) if depth == 1 && !in_value => {
                    entries.push(Entry {
                        key,
                        line: mark.line(),
                        scalars: Vec::new(),
                    });
                    in_value = true;
                }
                Event::Scalar(text, ..) => {
                    if let Some(entry) = entries.last_mut() {
                        entry.scalars.push(text);
                    }
                    in_value &= depth > 1;
                }
                Event::Alias(_) => {
                    return Err(fail(
                        mark.line(),
                        "write the value out: aliases are not read",
                    ));
                }
                _ => {}
            }
        }
        Err(fail(1, "the file is too long to describe a map"))
    }

    fn find(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    fn offset(&self, key: &str) -> usize {
        self.find(key)
            .map_or(0, |entry| line_offset(self.source, entry.line))
    }

    fn error(&self, key: &str, cause: &str) -> InputError {
        self.source.error(self.offset(key), cause)
    }

    /// The error for a key that is absent, if another one looks like it.
    fn misspelt(&self, key: &str) -> Option<InputError> {
        let written = nearest(key, self.entries.iter().map(|entry| entry.key.as_str()))?;
        Some(
            self.error(written, &format!("unknown key `{written}`"))
                .with_hint(format!("did you mean `{key}`?")),
        )
    }

    fn scalars(&self, key: &str) -> Result<&[String]> {
        let mut entries = self.entries.iter().filter(|entry| entry.key == key);
        match (entries.next(), entries.next()) {
            (Some(entry), None) => Ok(&entry.scalars),
            (_, Some(again)) => Err(self.source.error(
                line_offset(self.source, again.line),
                format!("`{key}` is given twice"),
            )),
            (None, None) => Err(self.misspelt(key).unwrap_or_else(|| {
                InputError::new(format!("the key `{key}` is missing"))
                    .in_file(self.source.path().display())
            })),
        }
    }

    fn text(&self, key: &str) -> Result<&str> {
        match self.scalars(key)? {
            [text] if !text.trim().is_empty() => Ok(text.trim()),
            _ => Err(self.error(key, &format!("`{key}` must have one value"))),
        }
    }

    fn numbers<const N: usize>(&self, key: &str) -> Result<[f64; N]> {
        let number = |text: &String| {
            text.trim()
                .parse()
                .ok()
                .filter(|number: &f64| number.abs() < 1e12)
        };
        let scalars = self.scalars(key)?;
        let numbers: Option<Vec<f64>> = scalars.iter().map(number).collect();
        numbers
            .and_then(|numbers| numbers.try_into().ok())
            .ok_or_else(|| {
                let wanted = if N == 1 {
                    "a number".to_owned()
                } else {
                    format!("a list of {N} numbers")
                };
                self.error(key, &format!("`{key}` must be {wanted}"))
                    .with_hint("decimals follow a point, as in 0.05")
            })
    }

    fn mode(&self) -> Result<Mode> {
        if self.find("mode").is_none() {
            return self.misspelt("mode").map_or(Ok(Mode::Trinary), Err);
        }
        match self.text("mode")?.to_lowercase().as_str() {
            "trinary" => Ok(Mode::Trinary),
            "scale" => Ok(Mode::Scale),
            "raw" => Ok(Mode::Raw),
            other => {
                let error = unknown("mode", other, ["trinary", "scale", "raw"].into_iter());
                Err(self.source.locate(self.offset("mode"), error))
            }
        }
    }
}
