//! The YAML file of a ROS occupancy map, and how Nav2's map server turns greys into occupancy.

use std::path::{Path, PathBuf};

use super::frame::Frame;
use super::grey::Image;
use super::occupancy::{OCCUPIED, Occupancy, UNKNOWN};
use super::ros_keys::{Keys, Mode};
use super::yaml::Yaml;
use crate::text::{Failure, Limits, Result, Source, read_bytes};

/// The grey in which ROS saves unknown space.
const UNKNOWN_GREY: u8 = 205;

/// The cost that Nav2's static layer takes for "the robot would touch an obstacle here".
const INSCRIBED: u8 = 99;

#[derive(Clone, Debug)]
pub struct MapYaml {
    /// The image's path as written, and where.
    image: (String, usize),
    frame: Frame,
    mode: Mode,
    negate: bool,
    free_thresh: f32,
    occupied_thresh: f32,
    warnings: Vec<String>,
}

impl Occupancy {
    /// Reads a map's YAML file and its image.
    pub fn load(path: &Path, limits: &Limits) -> Result<Self> {
        let source = Source::load_lossy(path, limits)?;
        let mut yaml = MapYaml::parse(&source, limits)?;
        let image_path = yaml.find_image(&source)?;
        let image = Image::decode(&read_bytes(&image_path, limits)?, limits);
        let image = image.map_err(|error| error.in_file(&image_path))?;
        Ok(yaml.apply(image, path))
    }
}

impl MapYaml {
    pub fn parse(source: &Source, limits: &Limits) -> Result<Self> {
        let yaml = Yaml::parse(source, limits)?;
        let keys = Keys(yaml.root());
        let lacks = |key| keys.0.get(key).is_none();
        if lacks("image") && lacks("origin") && lacks("resolution") {
            let cause = "this is neither a ROS map, which has `image`, nor an Open-RMF nav graph, which has `levels`";
            return Err(source.error(0, cause));
        }
        let mut warnings = Vec::new();
        let [x, y, yaw] = keys.origin(&mut warnings)?;
        let resolution = keys.number("resolution")?;
        if resolution < 1e-6 {
            let cause = "the resolution is in metres a pixel, and must be above 0";
            return Err(keys.error("resolution", cause));
        }
        let threshold = |key| match keys.number(key)? {
            value if (0.0..=1.0).contains(&value) => Ok(value as f32),
            _ => Err(keys.error(key, &format!("`{key}` must be from 0 to 1"))),
        };
        let free_thresh = threshold("free_thresh")?;
        let occupied_thresh = threshold("occupied_thresh")?;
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
            mode: keys.mode(&mut warnings)?,
            negate,
            free_thresh,
            occupied_thresh,
            warnings,
        })
    }

    /// ROS 1's saver writes the path that it was given, which leads nowhere on another machine.
    fn find_image(&mut self, source: &Source) -> Result<PathBuf> {
        let (written, offset) = &self.image;
        source.neighbour(written).or_else(|_| {
            let name = written.rsplit(['/', '\\']).next().unwrap_or_default();
            let Ok(path) = source.neighbour(name) else {
                let error = Failure::input(format!("there is no file `{written}`"));
                let hint = format!("put the image `{name}` beside this file");
                return Err(source.locate(*offset, error.with_hint(hint)));
            };
            let cause =
                format!("there is no file `{written}`, so `{name}` beside this file is read");
            let hint = format!("write `image: {name}`, which Nav2 finds on any machine");
            self.warnings
                .push(source.error(*offset, cause).with_hint(hint).to_string());
            Ok(path)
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

    /// The occupancy of each pixel. `path` is the YAML file's, for the warnings.
    pub fn apply(&self, image: Image, path: &Path) -> Occupancy {
        let file = path.display();
        let table: [u8; 256] = std::array::from_fn(|grey| self.occupancy(grey as u8));
        let mut warnings = self.warnings.clone();
        let disagreements = self.disagreements(&image, &table);
        warnings.extend(disagreements.map(|it| format!("{file}: {it}")));

        let mut values = image.grey;
        let hidden = match self.mode {
            Mode::Raw => &[][..],
            _ => &image.translucent,
        };
        let is_unknown = |&(pixel, &grey): &(usize, &u8)| {
            grey == UNKNOWN_GREY && hidden.get(pixel) != Some(&true)
        };
        let freed = match table[usize::from(UNKNOWN_GREY)] {
            0 => values.iter().enumerate().filter(is_unknown).count(),
            _ => 0,
        };
        for value in &mut values {
            *value = table[usize::from(*value)];
        }
        for (value, _) in values.iter_mut().zip(hidden).filter(|(_, hidden)| **hidden) {
            *value = UNKNOWN;
        }
        let inscribed = match self.mode {
            Mode::Trinary => 0,
            _ => values.iter().filter(|&&value| value == INSCRIBED).count(),
        };
        let freed = (freed > 0).then(|| {
            format!(
                "{file}: free_thresh {} turns unknown space (grey {UNKNOWN_GREY}, {freed} pixels) into free \
                 space; set it to 0.196 to keep that space unknown",
                self.free_thresh
            )
        });
        let inscribed = (inscribed > 0).then(|| {
            format!(
                "{file}: {inscribed} pixels have the cost {INSCRIBED}, which is free here but blocks a robot \
                 in Nav2's static layer; darken them to 100, or lighten them"
            )
        });
        Occupancy {
            width: image.width,
            height: image.height,
            frame: self.frame,
            values,
            warnings,
            freed,
            inscribed,
        }
    }

    /// How the robot's stack would see this image otherwise, as a map or as a mask.
    fn disagreements(&self, image: &Image, table: &[u8; 256]) -> impl Iterator<Item = String> {
        let (sin, cos) = self.frame.turn;
        let diagonal = libm::hypot(image.width.into(), image.height.into());
        let shift = diagonal * libm::hypot(sin, 1.0 - cos);
        let turned = (shift >= 0.1).then(|| {
            format!(
                "the yaw in `origin` turns the map here, but Nav2's costmaps and keep-out filter ignore it, \
                 and see its far corner {:.2} m away; rotate the image itself, and set the yaw to 0",
                shift * self.frame.cell_size
            )
        });
        let kind = |grey: u8| match table[usize::from(grey)] {
            0..INSCRIBED => 0,
            blocking => blocking,
        };
        let disputed = image.disputed.iter();
        let disputed = disputed.filter(|([ours, theirs], _)| kind(*ours) != kind(*theirs));
        let disputed: usize = disputed.map(|(_, count)| count).sum();
        let rounded = (disputed > 0).then(|| {
            format!(
                "{disputed} pixels lie so close to a threshold that Nav2, which rounds colours and deep \
                 greys down, puts them on its other side; save the image in 8-bit grey"
            )
        });
        let caveat = (image.caveat).map(|it| format!("{it}; save the image as 8-bit PGM or PNG"));
        [turned, rounded, caveat].into_iter().flatten()
    }
}
