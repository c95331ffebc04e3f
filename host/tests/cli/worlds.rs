//! Small worlds that several tests share.

use crate::support::Sandbox;

/// A MovingAI map on which `rows` keeps to `directions[0]` and `columns` to `directions[1]`. Both want
/// the parcel to get from the top left to `goal`.
pub fn on_map(rows: &[String], directions: [&str; 2], goal: &str) -> Sandbox {
    let sandbox = Sandbox::empty();
    let (height, width, cells) = (rows.len(), rows[0].len(), rows.join("\n"));
    let map = format!("type octile\nheight {height}\nwidth {width}\nmap\n{cells}\n");
    sandbox.write("city.map", map);
    let [across, down] = directions;
    let world = format!(
        r#"players = ["rows", "columns"]
[delivery]
map = "city.map"
start = {{ at = "0,0", holder = "rows" }}
destinations = ["{goal}"]
vehicles.rows.directions = "{across}"
vehicles.columns.directions = "{down}"
"#
    );
    sandbox.write("world.toml", world);
    for player in ["rows", "columns"] {
        let file = format!("player = '{player}'\nprefers = ['{goal} > elsewhere']\n");
        sandbox.write(&format!("{player}.toml"), file);
    }
    sandbox
}

/// `left` should end the game in `fair`. If it goes on to `side`, `right` must answer with `low`,
/// since ending there gives `left` its favourite, `high`. From `back`, `left` can return to `side`.
pub fn with_punishment() -> Sandbox {
    let sandbox = Sandbox::empty();
    let world = r#"players = ["left", "right"]
[game]
start = "home"
[game.states]
home = { owner = "left", moves = ["side"] }
side = { owner = "right", labels = ["high"], moves = ["pit", "back"] }
back = { owner = "left", labels = ["low"], moves = ["side"] }
pit = { owner = "right", labels = ["low"] }
[automaton]
start = "fair"
states = ["fair", "high", "low"]
rules = [{ from = "*", when = "high", to = "high" }, { from = "*", when = "low", to = "low" }]
"#;
    sandbox.write("world.toml", world);
    let left = "player = 'left'\nprefers = ['high > fair > low']";
    sandbox.write("left.toml", left);
    sandbox.write("right.toml", "player = 'right'\nprefers = ['fair > low']");
    sandbox
}

/// The delivery scenario with statements about the drone that everyone knows.
pub fn delivery_with_known(statements: &str) -> Sandbox {
    let sandbox = Sandbox::scenario("delivery");
    let world = sandbox.read("world.toml");
    let known = format!("{world}\n[known]\ndrone = [{statements}]\n");
    sandbox.write("world.toml", known);
    sandbox
}
