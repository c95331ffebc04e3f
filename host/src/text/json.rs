//! JSON, with errors that point into the file and speak of JSON's own types.

use serde::Deserialize;

use super::Result;
use super::source::Source;

impl Source {
    /// Reads `part` of the text. `what` the file should be, such as "a plan", is for the error.
    pub(crate) fn json<'a, T: Deserialize<'a>>(&self, part: &'a str, what: &str) -> Result<T> {
        serde_json::from_str(part).map_err(|error| {
            let (line, column) = (error.line(), error.column());
            let before = part.split_inclusive('\n').take(line.saturating_sub(1));
            let within = before.map(str::len).sum::<usize>() + column.saturating_sub(1);
            let text = error.to_string();
            let cause =
                reworded(text.trim_end_matches(&format!(" at line {line} column {column}")));
            let offset = self.offset_of(part) + within;
            self.error(offset, format!("not {what}: {cause}"))
        })
    }
}

/// One of serde's messages, without the names of Rust's types.
fn reworded(message: &str) -> String {
    let short = |text: &str| format!("{text:.200}");
    if let Some(key) = message.strip_prefix("missing field ") {
        return format!("the key {key} is missing");
    }
    if let Some(key) = message.strip_prefix("duplicate field ") {
        return format!("the key {key} is given twice");
    }
    if let Some(rest) = message.strip_prefix("unknown field ") {
        return format!("unknown key {}", short(rest));
    }
    let mismatch = message
        .strip_prefix("invalid ")
        .and_then(|rest| rest.rsplit_once(", expected "));
    let Some((found, wanted)) = mismatch else {
        return short(message);
    };
    let found = match found.split_once(": ").map_or(found, |(_, found)| found) {
        "map" => "an object".to_owned(),
        "sequence" => "a list".to_owned(),
        other => {
            let (kind, value) = other.split_once([' ']).unwrap_or((other, ""));
            match kind {
                "length" => format!("a list of {value}"),
                "floating" => short(value.trim_start_matches("point ")),
                "string" | "integer" | "boolean" => short(value),
                _ => short(other),
            }
        }
    };
    let wanted = match wanted {
        "f32" | "f64" => "a number".to_owned(),
        "u8" | "u16" | "u32" | "u64" | "usize" => "a whole number, 0 or more".to_owned(),
        "a boolean" => "true or false".to_owned(),
        "a sequence" => "a list".to_owned(),
        _ if wanted == "a map" || wanted.starts_with("struct ") => "an object".to_owned(),
        _ => (wanted.replace("an array of length", "a list of"))
            .replace("a tuple of size", "a list of"),
    };
    format!("expected {wanted}, found {found}")
}
