//! `include/nashveil.h` is what cbindgen makes of this crate. `make header` writes it anew.

use std::{env, fs, path::Path};

fn generate(root: &Path) -> String {
    let part = |name: &str| fs::read_to_string(root.join("header").join(name)).unwrap();
    let mut config = cbindgen::Config::from_file(root.join("header/cbindgen.toml")).unwrap();
    config.header = Some(part("preamble.h").trim_end().to_owned());
    config.trailer = Some(part("macros.h"));
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut header);
    String::from_utf8(header).unwrap()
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
