//! `draw`, and `negotiate --report`.

use std::os::unix::fs::PermissionsExt;

use roxmltree::Document;

use crate::support::Sandbox;

/// A page is well-formed XML once its doctype is gone.
fn parse(text: &str) -> Document<'_> {
    Document::parse(text.trim_start_matches("<!doctype html>")).unwrap()
}

fn texts(document: &Document, tag: &str) -> Vec<String> {
    let found = document.descendants().filter(|it| it.has_tag_name(tag));
    found
        .map(|it| it.text().unwrap_or_default().to_owned())
        .collect()
}

#[test]
fn a_report_has_the_route_each_region_the_transcript_and_the_automaton() {
    for (scenario, players, handovers) in [
        ("delivery", "drone.toml truck.toml", 1),
        ("hospital", "courier.toml tug.toml", 2),
        ("warehouse", "picker.toml carrier.toml", 1),
    ] {
        let sandbox = Sandbox::scenario(scenario);
        let record = sandbox.json(
            &format!("negotiate world.toml {players} --report r.html --figures f"),
            0,
        );
        let text = sandbox.read("r.html");
        let asked = record["transcript"].as_array().unwrap().iter();
        let (page, queries) = (
            parse(&text),
            asked.filter(|it| it["ask"] == "region").count(),
        );
        assert_eq!(texts(&page, "svg").len(), queries + 2);
        assert!(
            texts(&page, "pre")[0]
                .contains(&format!("agreed: {}", record["outcome"].as_str().unwrap()))
        );
        let links = page
            .descendants()
            .flat_map(|it| it.attributes())
            .filter(|it| ["href", "src"].contains(&it.name()));
        assert!(
            links.clone().all(|it| it.value().starts_with("data:")) && !text.contains("prefers")
        );

        assert_eq!(
            std::fs::read_dir(sandbox.path("f")).unwrap().count(),
            queries + 2
        );
        // The legend has one more of each.
        let map = sandbox.read("f/map.svg");
        let count = |name: &str, value: &str| {
            parse(&map)
                .descendants()
                .filter(|it| it.attribute(name) == Some(value))
                .count()
        };
        assert_eq!(count("class", "handover"), handovers + 1);
        assert_eq!(count("stroke-width", "5.0"), handovers + 1 + 2);
    }
}

#[test]
fn a_region_is_drawn_where_ask_has_it() {
    let sandbox = Sandbox::scenario("delivery");
    sandbox.json("negotiate world.toml drone.toml truck.toml --figures f", 0);
    let losing =
        &sandbox.json("ask world.toml drone.toml --queries elsewhere", 0)["replies"][0]["losing"];
    let figure = sandbox.read("f/query-1.svg");
    let figure = parse(&figure);
    let mut drawn = Vec::new();
    for (panel, holder) in figure
        .descendants()
        .filter(|it| it.has_tag_name("g"))
        .zip(["drone", "truck"])
    {
        let of = |tag: &'static str| panel.children().filter(move |it| it.has_tag_name(tag));
        let green = of("circle")
            .zip(of("text"))
            .filter(|it| it.0.attribute("fill") == Some("#1b8a6b"));
        drawn.extend(green.map(|it| format!("{}@{holder}", it.1.text().unwrap())));
    }
    let mut expected: Vec<&str> = losing
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it[0].as_str().unwrap())
        .collect();
    drawn.sort();
    expected.sort();
    assert_eq!(drawn, expected);
}

#[test]
fn preferences_appear_only_on_request_and_make_the_page_private() {
    let sandbox = Sandbox::scenario("delivery");
    sandbox
        .run("draw world.toml")
        .exits(0)
        .prints("wrote world.html");
    assert!(!sandbox.read("world.html").contains("prefers"));
    sandbox
        .run("draw world.toml --preferences truck.toml")
        .exits(0);
    let page = sandbox.read("world.html");
    assert!(page.contains("What truck prefers") && !page.contains("What drone prefers"));
    assert_eq!(
        sandbox
            .path("world.html")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o600
    );
}

#[test]
fn a_stored_plan_is_drawn_and_a_game_without_a_map_too() {
    let sandbox = Sandbox::scenario("woods");
    sandbox.json(
        "negotiate world.toml drone.toml truck.toml --plan plan.json --report one.svg",
        0,
    );
    sandbox
        .run("draw world.toml --plan plan.json --out other.svg")
        .exits(0);
    assert_eq!(sandbox.read("one.svg"), sandbox.read("other.svg"));
    sandbox
        .run("draw world.toml --plan plan.json --out plan.json")
        .exits(2);

    let cycle = Sandbox::scenario("cycle");
    cycle.json(
        "negotiate world.toml left.toml right.toml --report r.html",
        3,
    );
    assert_eq!(
        texts(&parse(&cycle.read("r.html")), "h1"),
        ["left and right: no equilibrium"]
    );
    cycle.write("plan.json", sandbox.read("plan.json"));
    cycle
        .run("draw world.toml --plan plan.json")
        .exits(2)
        .says("does not fit this world");
}

#[test]
fn names_stay_text() {
    let (sandbox, name) = (Sandbox::empty(), "</svg><script>'&amp;]]>");
    let world = format!(
        "players = [{name:?}, \"b\\u0007\"]\n[delivery]\nstart = {{ at = 'x', holder = {name:?} }}\n\
        destinations = [{name:?}]\nvehicles.{name:?}.roads = [['x', {name:?}]]"
    );
    sandbox.write("world.toml", world);
    sandbox.write("a.toml", format!("player = {name:?}"));
    sandbox.write("b.toml", "player = \"b\\u0007\"");
    sandbox.json(
        "negotiate world.toml a.toml b.toml --report r.html --show-preferences",
        0,
    );
    let text = sandbox.read("r.html");
    let page = parse(&text);
    assert!(texts(&page, "script").is_empty() && texts(&page, "text").contains(&name.to_owned()));
}

#[test]
fn a_level_without_places_takes_no_room() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "world.toml",
        "players = ['a', 'b']\n[delivery]\nstart = { at = 'x', holder = 'a' }\n\
        destinations = ['y']\nvehicles.a.roads = [['x', 'y']]\n\
        coordinates = { x = [0, 0], y = [1, 1] }\n\
        levels = { ground = ['x'], first = ['y'], roof = [] }",
    );
    sandbox.run("draw world.toml --out map.svg").exits(0);
    let text = sandbox.read("map.svg");
    let figure = parse(&text);
    let width = figure.root_element().attribute("width").unwrap();
    assert!(width.parse::<f64>().unwrap() < 2000.0, "{width}");
    let headings = texts(&figure, "text");
    let headings = headings.iter().filter(|it| it.starts_with("level "));
    assert!(headings.eq(["level ground", "level first"].iter()));
}
