//! Encodings, and the form of an error.

use crate::support::*;

const CAFE: &str = "players = ['drone', 'truck']
[delivery]
start = { at = 'old mill', holder = 'drone' }
destinations = ['café']
vehicles.drone.roads = [['old mill', 'café']]
";

#[test]
fn every_saved_form_gives_the_same_world() {
    let clean = from_bytes(CAFE.as_bytes()).unwrap();
    for bytes in saved_forms(CAFE) {
        let world = from_bytes(&bytes).unwrap();
        assert_eq!(world.game, clean.game);
        assert_eq!(world.outcomes, ["café", "elsewhere"]);
    }
}

#[test]
fn accents_match_however_they_are_typed() {
    let escaped = CAFE.replace("['café']", r#"["cafe\u0301"]"#);
    let world = from_bytes(escaped.as_bytes()).unwrap();
    assert_eq!(world.find_outcome("cafe\u{301}"), Ok(0));
    assert_eq!(outcome(&world, "old mill@drone, cafe\u{301}@drone"), "café");
}

#[test]
fn a_legacy_code_page_is_named_with_its_line() {
    let latin1: Vec<u8> = CAFE
        .replace('\n', "\r\n")
        .chars()
        .map(|letter| letter as u8)
        .collect();
    let error = refused(from_bytes(&latin1), 4, "code page");
    assert_eq!(error.position.unwrap().column, 21);
}

#[test]
fn broken_utf16_is_refused() {
    let bytes = utf16(CAFE, u16::to_le_bytes);
    refused(from_bytes(&bytes[..bytes.len() - 1]), 5, "UTF-16");
}

#[test]
fn an_error_shows_the_line_and_has_fields() {
    let error = from_bytes(CAFE.replace("destinations", "destinatons").as_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "world.toml:4:1: unknown key `destinatons`\n  \
         4 | destinatons = ['café']\n    | ^\n  hint: did you mean `destinations`?"
    );
    let expected = serde_json::json!({
        "file": "world.toml", "line": 4, "column": 1, "quote": "destinatons = ['café']",
        "cause": "unknown key `destinatons`", "hint": "did you mean `destinations`?",
    });
    assert_eq!(serde_json::to_value(&error).unwrap(), expected);
}

#[test]
fn an_error_keeps_control_characters_and_long_lines_off_the_terminal() {
    let padding = " ".repeat(5000);
    let text = load(&format!("{padding}\"\\u001b[2J\" = 1{padding}"))
        .unwrap_err()
        .to_string();
    assert!(!text.contains('\u{1b}') && text.len() < 500, "{text}");
}
