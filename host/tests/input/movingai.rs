//! Deliveries on MovingAI maps.

use nashveil::input::{Result, World};

use crate::support::*;

pub const MAP: &str = "type octile\nheight 3\nwidth 4\nmap\n..T.\n.@T.\nG...\n";
pub const WORLD: &str = "[delivery]
map = 'wood.map'
start = { at = '1,0', holder = 'drone' }
destinations = ['3,0', [0, 2]]
vehicles.drone = { terrain = '.GT', directions = 'EWS' }
";

fn on(map: &[u8], world: &str) -> Result<World> {
    load_with(world, &[("wood.map", map)])
}

#[test]
fn terrain_and_directions_shape_the_moves() {
    let world = on(MAP.as_bytes(), WORLD).unwrap();
    assert_eq!(world.game.state_count(), 11 + 9);
    assert_eq!(world.outcomes, ["3,0", "0,2", "elsewhere"]);
    assert_eq!(moves(&world, "2,1@drone"), ["3,1@drone", "2,2@drone"]);
    assert_eq!(
        moves(&world, "3,1@truck"),
        ["3,0@truck", "3,1@drone", "3,2@truck"]
    );
    assert_eq!(moves(&world, "1,0@truck"), ["0,0@truck", "1,0@drone"]);
    for state in 0..world.game.state_count() as u32 {
        assert_eq!(world.find_state(&world.state_name(state)), Ok(state));
    }
}

#[test]
fn lists_are_split_although_names_hold_commas() {
    let world = on(MAP.as_bytes(), WORLD).unwrap();
    assert_eq!(outcome(&world, "1,0@drone,2,0@drone, 3, 0@drone"), "3,0");
    assert_eq!(world.resolve_order("0,2,elsewhere"), Ok(vec![1, 2, 0]));
    refused(
        world.split_states("1,0@drone,2,0@truck,3,0@truck"),
        0,
        "`2,0` is blocked for `truck`",
    );
    refused(world.split_states("1,0@drone,9,0@truck"), 0, "off the map");
}

#[test]
fn every_saved_form_gives_the_same_game() {
    let clean = on(MAP.as_bytes(), WORLD).unwrap().game;
    let mut forms = saved_forms(MAP);
    forms.push(MAP.replace("type octile\n", "").into());
    forms.push(
        MAP.replace("height 3\nwidth 4", "Width\t4\nHEIGHT  3")
            .into(),
    );
    for form in forms {
        assert_eq!(on(&form, WORLD).unwrap().game, clean);
    }
}

#[test]
fn a_map_must_match_its_header() {
    for (old, new, line, text) in [
        ("height 3", "height 4", 2, "there are 3 rows"),
        ("height 3", "height 2", 7, "more rows"),
        (".@T.", ".@T", 6, "this row has 3 cells"),
        (".@T.", ". T.", 6, "not a terrain character"),
        ("width 4\n", "", 3, "lacks its `width`"),
        ("width 4", "width -4", 3, "whole number"),
        ("width", "widht", 3, "did you mean `width`"),
    ] {
        refused(on(MAP.replace(old, new).as_bytes(), WORLD), line, text);
    }
}

#[test]
fn a_bad_place_says_where_it_is() {
    for (old, new, line, text) in [
        (
            "'1,0'",
            "'4,0'",
            4,
            "`4,0` is off the map, which runs from 0,0 to 3,2",
        ),
        ("'1,0'", "'0,-1'", 4, "off the map"),
        ("'1,0'", "'0.5,1'", 4, "whole numbers"),
        ("'1,0'", "'depot'", 4, "column and row"),
        (
            "'1,0', holder = 'drone'",
            "'2,0', holder = 'truck'",
            4,
            "terrain is `T`; the nearest open place is `1,0`",
        ),
        ("'3,0'", "'1,1'", 5, "`1,1` is blocked for both"),
        ("'EWS'", "'EWU'", 6, "`U` is not a direction"),
        ("terrain = '.GT'", "roads = []", 6, "goes with roads"),
        ("wood.map", "woods.map", 3, "there is no file"),
    ] {
        refused(on(MAP.as_bytes(), &WORLD.replace(old, new)), line, text);
    }
}

#[test]
fn areas_label_their_open_cells() {
    let extra = "handovers = [0, 0]\nlabels = { trees = { terrain = 'T' }, zone = [{ from = '2,2', to = '1,1' }, '0,0'] }";
    let world = on(MAP.as_bytes(), &format!("{WORLD}{extra}")).unwrap();
    let delivery = world.delivery().unwrap();
    assert_eq!(delivery.handovers.spots, Some(vec![0]));
    assert_eq!(delivery.labels[1], ("zone".to_owned(), vec![0, 6, 9, 10]));
    assert_eq!(labels(&world, "2,1@drone"), ["trees", "zone"]);
    assert_eq!(labels(&world, "2,0@drone"), ["trees"]);
}
