//! `include/nashveil.h` is what cbindgen makes of this crate. `make header` writes it anew.

use std::{env, fs, path::Path};

fn generate(root: &Path) -> String {
    let part = |name: &str| fs::read_to_string(root.join("header").join(name)).unwrap();
    let mut config = cbindgen::Config::from_file(root.join("header/cbindgen.toml")).unwrap();
    config.header = Some(part("preamble.h").trim_end().to_owned());
    config.after_includes = Some(version_macros());
    config.trailer = Some(part("macros.h"));
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut header);
    vehicle_first(root, &String::from_utf8(header).unwrap())
}

fn version_macros() -> String {
    let version = env!("CARGO_PKG_VERSION");
    let parts = version.split('.').map(|part| part.parse::<u32>().unwrap());
    let number = parts.fold(0, |number, part| 1000 * number + part);
    format!(
        "/* The release that this header is from, and for #if the same as major * 1000000 + minor * 1000 + patch. */
#define NASHVEIL_VERSION \"{version}\"
#define NASHVEIL_VERSION_NUMBER {number}"
    )
}

/// cbindgen lists all constants, then all types, then all calls. This moves the vehicle's to the front,
/// calls first. The lines of one item stand together, with a blank line after them.
fn vehicle_first(root: &Path, header: &str) -> String {
    let files = fs::read_dir(root.join("src/vehicle")).unwrap();
    let source: String = files
        .map(|file| fs::read_to_string(file.unwrap().path()).unwrap())
        .collect();
    let mut items: Vec<&str> = header.split("\n\n").collect();
    let mut take = |wanted: &dyn Fn(&str) -> bool| {
        let taken: Vec<&str> = items.extract_if(.., |item| wanted(name_of(item))).collect();
        taken.join("\n\n")
    };
    let declares = |kind: &str, name: &str| {
        [':', '(', ' ']
            .iter()
            .any(|end| source.contains(&format!("{kind} {name}{end}")))
    };
    let front = [
        take(&|name| ["nashveil_result", "NASHVEIL_OK"].contains(&name)),
        [
            "vehicle",
            "vehicle_config",
            "board",
            "duty",
            "proposal",
            "job_info",
            "detail",
            "traffic",
            "veil",
        ]
        .map(|name| format!("struct nashveil_{name};"))
        .join("\n"),
        "#ifdef __cplusplus\nextern \"C\" {\n#endif".to_owned(),
        take(&|name| declares("extern \"C\" fn", name)),
        "#ifdef __cplusplus\n}\n#endif".to_owned(),
        take(&|name| ["NASHVEIL_MAX_FRAME", "nashveil_frame"].contains(&name)),
        take(&|name| declares("pub struct", name)),
        take(&|name| declares("pub const", name)),
        "/* What the vehicle's calls share with the low-level ones, and then those. */".to_owned(),
    ];
    let after_includes = items.iter().position(|item| item.starts_with("#include"));
    let (preamble, rest) = items.split_at(after_includes.unwrap() + 1);
    [preamble.join("\n\n"), front.join("\n\n"), rest.join("\n\n")].join("\n\n")
}

/// What an item of cbindgen's declares: a macro, a type or a call.
fn name_of(item: &str) -> &str {
    let code = item
        .strip_prefix("/**")
        .and_then(|it| it.split_once("*/\n"));
    let code = code.map_or("", |(_comment, code)| code);
    let name = match code.split_once(' ') {
        Some(("#define", rest)) => rest.split(' ').next(),
        Some(("typedef", _)) => code.trim_end_matches(';').rsplit(' ').next(),
        _ => code
            .split('(')
            .next()
            .and_then(|it| it.rsplit([' ', '*']).next()),
    };
    name.unwrap_or_default()
}

#[test]
fn the_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (path, header) = (root.join("../include/nashveil.h"), generate(root));
    if env::var_os("NASHVEIL_WRITE_HEADER").is_some() {
        fs::write(&path, &header).unwrap();
    }
    assert!(
        fs::read_to_string(&path).unwrap() == header,
        "include/nashveil.h is stale: run `make header`"
    );
}
