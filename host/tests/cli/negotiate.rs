use serde_json::{Value, json};

use crate::support::Sandbox;

const DELIVERY: &str = "negotiate world.toml drone.toml truck.toml";

fn asked(record: &Value) -> Vec<String> {
    let spell = |entry: &Value| {
        let fields = ["player", "ask", "outcome", "reply"].map(|key| entry[key].as_str().unwrap());
        fields.join(" ")
    };
    let transcript = record["transcript"].as_array().unwrap();
    transcript.iter().map(spell).collect()
}

#[test]
fn the_delivery_ends_at_d_under_closure() {
    let sandbox = Sandbox::scenario("delivery");
    let command = format!("{DELIVERY} --order elsewhere,b,d --privacy closure");
    let lean = sandbox.json(&command, 0);
    let plain = sandbox.json(&format!("{command} --plain"), 0);
    for record in [&lean, &plain] {
        assert_eq!(record["result"], "agreed");
        assert_eq!(record["outcome"], "d");
        assert_eq!(record["stopped_by"], Value::Null);
        let path = json!([
            ["depot@drone", "elsewhere"],
            ["ridge@drone", "elsewhere"],
            ["ridge@truck", "elsewhere"],
            ["d@truck", "d"]
        ]);
        assert_eq!(record["path"], path);
    }
    let algorithm_1 = [
        "drone region elsewhere answered",
        "truck region elsewhere answered",
        "drone region b answered",
        "truck region b answered",
        "drone region d answered",
        "truck region d answered",
        "drone punishment d answered",
        "truck punishment d answered",
    ];
    assert_eq!(asked(&plain), algorithm_1);
    assert!(asked(&lean).len() < algorithm_1.len());
}
