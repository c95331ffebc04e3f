//! What leaves a zoned model as it is.

use nashveil::input::{Limits, World};
use nashveil::mission::Mission;

use crate::support::Sandbox;

const WORLD: &str = "players = ['p', 'q']
[delivery]
map = 'm.map'
zones = true
start = { at = '0,7', holder = 'p' }
destinations = { dock = '11,7', shelf = '5,3' }
labels.wet = { terrain = 'W' }
labels.drain = '11,0'
vehicles.p.terrain = '.WP'
vehicles.q.terrain = '.WQ'
";
const GOALS: &str = "[goals]\ndry = 'G !wet'\ndone = 'F(shelf & F G dock)'";

const FLOOR: [&str; 8] = [
    "WWW.....WWWW",
    "WWW..@@.WWWW",
    "WWW.....WWWW",
    "PP..........",
    "PP..@@@...QQ",
    "PP........QQ",
    "PPPP....QQQQ",
    "PPPP....QQQQ",
];

fn model(rows: &[String], world: &str) -> Vec<u8> {
    let sandbox = Sandbox::empty();
    let (height, width, cells) = (rows.len(), rows[0].len(), rows.join("\n"));
    sandbox.write(
        "m.map",
        format!("height {height}\nwidth {width}\nmap\n{cells}"),
    );
    let (limits, mut buffer) = (Limits::default(), Vec::new());
    let world = World::from_bytes(&sandbox.path("w.toml"), world.as_bytes(), &limits).unwrap();
    let mission = Mission::build(&world, &limits, &mut buffer).unwrap();
    mission.model.bytes().to_vec()
}

fn blocked(cells: impl IntoIterator<Item = (usize, usize)>) -> Vec<String> {
    let mut rows = FLOOR.map(String::from).to_vec();
    for (column, row) in cells {
        rows[row].replace_range(column..=column, "@");
    }
    rows
}

#[test]
fn an_obstacle_that_splits_no_zone_keeps_the_model() {
    for handovers in [
        "",
        "handovers = ['7,4']\n",
        "handovers = { from = '4,5', to = '7,7' }\n",
    ] {
        let world = format!("{WORLD}{handovers}{GOALS}");
        let open = model(&blocked([]), &world);
        let cells = (0..12).flat_map(|column| (0..8).map(move |row| (column, row)));

        // Landmarks, and two cells that would cut a corner off the dry floor of `p`.
        let needed = [(0, 7), (11, 7), (5, 3), (7, 4), (11, 0), (9, 3), (10, 3)];
        let cells = cells.filter(|cell| !needed.contains(cell));
        let changing: Vec<_> = cells
            .filter(|&it| model(&blocked([it]), &world) != open)
            .collect();
        assert_eq!(changing, [], "{handovers}");
        // The left puddle no longer comes first.
        assert!(model(&blocked([(0, 0), (1, 0), (2, 0)]), &world) == open);
        assert!(model(&blocked((0..8).map(|row| (6, row))), &world) != open);
    }
}

#[test]
fn any_number_of_sealed_pockets_is_one_state_for_each_holder() {
    let with_pockets = |count: usize| {
        let mut rows = blocked([]);
        for _ in 0..count {
            rows.extend(["@@@@@@@@@@@@", ".@..@P@QQ@.P"].map(String::from));
        }
        model(&rows, WORLD)
    };
    assert!(with_pockets(1) == with_pockets(200));
    assert!(with_pockets(1).len() > with_pockets(0).len());
}
