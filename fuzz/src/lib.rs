//! Fuzz targets. Each takes any bytes, must not panic or hang, and says whether its reader took them.

mod frames;
mod stored;
mod text;
mod vehicles;

use std::sync::LazyLock;

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]) -> bool,
    /// Inputs that the reader takes.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub fn targets() -> impl Iterator<Item = Target> {
    (stored::TARGETS.into_iter())
        .chain(frames::TARGETS)
        .chain(vehicles::TARGETS)
        .chain(text::TARGETS)
}

/// libFuzzer's entry, for the target that `NASHVEIL_FUZZ` names.
///
/// # Safety
/// `data` must point at `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn LLVMFuzzerTestOneInput(data: *const u8, size: usize) -> i32 {
    static CHOSEN: LazyLock<Target> = LazyLock::new(|| {
        let name = std::env::var("NASHVEIL_FUZZ").unwrap_or_default();
        targets()
            .find(|it| it.name == name)
            .expect("NASHVEIL_FUZZ names a target")
    });
    (CHOSEN.run)(unsafe { std::slice::from_raw_parts(data, size) });
    0
}
