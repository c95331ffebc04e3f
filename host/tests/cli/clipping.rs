//! Nothing in a picture is cut off at its edge.

use roxmltree::{Document, Node};

use crate::support::Sandbox;

fn number(node: Node, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

#[test]
fn markers_and_labels_at_the_edge_are_whole() {
    let sandbox = Sandbox::scenario("delivery");
    let (wide, row) = ("W".repeat(40), ".".repeat(300));
    let map = format!("height 2\nwidth 300\nmap\n{row}\n{row}\n");
    std::fs::write(sandbox.path("strip.map"), map).unwrap();
    for keys in [
        format!(
            "map = 'strip.map'\nstart = {{ at = '0,0', holder = 'a' }}\ndestinations = {{ {wide} = '299,0', {wide}W = '0,1' }}"
        ),
        format!(
            "start = {{ at = 's', holder = 'a' }}\ndestinations = ['{wide}']\nvehicles.a.roads = [['s', '{wide}']]"
        ),
    ] {
        let world = format!("players = ['a', 'b']\n[delivery]\n{keys}");
        std::fs::write(sandbox.path("edge.toml"), world).unwrap();
        sandbox.json("draw edge.toml --out edge.svg", 0);
        let text = sandbox.read("edge.svg");
        let figure = Document::parse(&text).unwrap();
        let frame = figure
            .root_element()
            .attribute("viewBox")
            .unwrap()
            .split(' ');
        let frame: Vec<f64> = frame.map(|it| it.parse().unwrap()).collect();
        let mut labels = 0;
        for node in figure.descendants() {
            let (centre, reach) = match node.tag_name().name() {
                "circle" => (
                    ["cx", "cy"].map(|it| number(node, it)),
                    [number(node, "r"); 2],
                ),
                "text" if node.text() == Some(&wide) => {
                    labels += 1;
                    // DejaVu Sans sets a W 0.989 em wide.
                    let half = 40.0 * 0.989 * 14.0 / 2.0;
                    let shift = if node.attribute("text-anchor") == Some("start") {
                        half
                    } else {
                        0.0
                    };
                    (
                        [number(node, "x") + shift, number(node, "y") - 5.0],
                        [half, 7.0],
                    )
                }
                _ => continue,
            };
            let is_inside = |at: usize| {
                centre[at] - reach[at] >= frame[at]
                    && centre[at] + reach[at] <= frame[at] + frame[at + 2]
            };
            assert!(is_inside(0) && is_inside(1), "{node:?} leaves {frame:?}");
        }
        assert_eq!(labels, 1);
    }
}
