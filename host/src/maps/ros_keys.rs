//! The keys of a ROS map's YAML file.

use super::coordinate;
use super::yaml::Item;
use crate::text::{Failure, Result, nearest, unknown};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mode {
    Trinary,
    Scale,
    Raw,
}

const MODES: [(&str, Mode); 3] = [
    ("trinary", Mode::Trinary),
    ("scale", Mode::Scale),
    ("raw", Mode::Raw),
];

/// The top level of a map's YAML file. Keys that the map server ignores are ignored here too.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a>(pub Item<'a>);

impl<'a> Keys<'a> {
    fn named(self, key: &str) -> impl Iterator<Item = [Item<'a>; 2]> {
        (self.0.entries()).filter(move |[name, _]| name.text() == Some(key))
    }

    pub fn offset(self, key: &str) -> usize {
        self.named(key).next().map_or(0, |[name, _]| name.offset())
    }

    pub fn error(self, key: &str, cause: &str) -> Failure {
        self.0.source().error(self.offset(key), cause)
    }

    /// Another key that looks like this absent one.
    fn misspelt(self, key: &str) -> Option<&'a str> {
        nearest(key, self.0.entries().filter_map(|[name, _]| name.text()))
    }

    fn scalars(self, key: &str) -> Result<Vec<&'a str>> {
        let mut entries = self.named(key);
        match (entries.next(), entries.next(), self.misspelt(key)) {
            (Some([_, value]), None, _) => Ok(value.scalars().unwrap_or_default()),
            (_, Some([again, _]), _) => Err(again.error(format!("`{key}` is given twice"))),
            (None, None, Some(written)) => Err(self
                .error(written, &format!("unknown key `{written}`"))
                .with_hint(format!("did you mean `{key}`?"))),
            (None, None, None) => Err(Failure::input(format!("the key `{key}` is missing"))
                .in_file(self.0.source().path())),
        }
    }

    pub fn text(self, key: &str) -> Result<&'a str> {
        match self.scalars(key)?[..] {
            [text] if !text.is_empty() => Ok(text),
            _ => Err(self.error(key, &format!("`{key}` must have one value"))),
        }
    }

    /// The error for a key whose numbers are not as `wanted`.
    fn not_numbers(self, key: &str, wanted: &str) -> Failure {
        let error = self.error(key, &format!("`{key}` must be {wanted}"));
        error.with_hint("decimals follow a point, as in 0.05")
    }

    pub fn number(self, key: &str) -> Result<f64> {
        match self.scalars(key)?[..] {
            [text] => coordinate(text),
            _ => None,
        }
        .ok_or_else(|| self.not_numbers(key, "a number"))
    }

    /// The savers write a yaw that is not a number for a map whose orientation was never set.
    pub fn origin(self, warnings: &mut Vec<String>) -> Result<[f64; 3]> {
        let wrong = || self.not_numbers("origin", "a list of 3 numbers");
        let [x, y, mut yaw] = self.scalars("origin")?[..] else {
            return Err(wrong());
        };
        if (yaw.trim_start_matches(['-', '+', '.'])).eq_ignore_ascii_case("nan") {
            let warning = self.error("origin", &format!("the yaw `{yaw}` is read as 0"));
            let hint = "write 0, or the map server may refuse the map";
            warnings.push(warning.with_hint(hint).to_string());
            yaw = "0";
        }
        let [x, y, yaw] = [x, y, yaw].map(|text| coordinate(text).ok_or_else(wrong));
        Ok([x?, y?, yaw?])
    }

    pub fn mode(self, warnings: &mut Vec<String>) -> Result<Mode> {
        let named = |text: &str| MODES.iter().find(|mode| mode.0.eq_ignore_ascii_case(text));
        if self.0.get("mode").is_some() {
            let text = self.text("mode")?;
            return named(text).map(|mode| mode.1).ok_or_else(|| {
                let error = unknown("mode", text, MODES.iter().map(|mode| mode.0));
                self.0.source().locate(self.offset("mode"), error)
            });
        }
        if let Some(written) = self.misspelt("mode")
            && self.text(written).is_ok_and(|text| named(text).is_some())
        {
            let cause =
                format!("`{written}` is ignored, here and in Nav2, so the mode is `trinary`");
            let warning = self.error(written, &cause);
            warnings.push(warning.with_hint("did you mean `mode`?").to_string());
        }
        Ok(Mode::Trinary)
    }
}
