//! PGM and its colour sibling PPM.
//!
//! The `image` crate refuses the late comments and Windows line ends that maps in the field have.

use super::grey::{Image, check_size};
use crate::text::{Failure, Limits, Result};

/// Takes the bytes at the front that pass `test`.
fn take<'a>(rest: &mut &'a [u8], test: impl Fn(&u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().take_while(|byte| test(byte)).count());
    taken
}

/// Takes the next decimal number, after any white space and comments.
fn number(rest: &mut &[u8]) -> Option<u64> {
    take(rest, u8::is_ascii_whitespace);
    while rest.starts_with(b"#") {
        take(rest, |byte| !b"\r\n".contains(byte));
        take(rest, u8::is_ascii_whitespace);
    }
    let digits = take(rest, u8::is_ascii_digit).iter();
    let digits = digits.map(|digit| u64::from(digit - b'0'));
    digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
}

/// Reads what follows `P2`, `P3`, `P5` or `P6`, whose digit is `kind`.
pub(super) fn decode(kind: u8, mut rest: &[u8], limits: &Limits) -> Result<Image> {
    let mut header = |what: &str| {
        number(&mut rest).ok_or_else(|| Failure::input(format!("the PGM header lacks its {what}")))
    };
    let (width, height) = (header("width")?, header("height")?);
    let white = header("largest value")?;
    if !(1..=u16::MAX.into()).contains(&white) {
        let cause = format!("the PGM header's largest value is {white}, not 1 to 65535");
        return Err(Failure::input(cause));
    }
    let channels = if matches!(kind, b'3' | b'6') { 3 } else { 1 };
    check_size([width, height], channels, limits)?;

    let count = (width * height * channels) as usize;
    let mismatch = |found: String| {
        let cause = format!("the header says {width} x {height} pixels, but {found}");
        Failure::input(cause)
    };
    let checked = |sample: u64| {
        if sample > white {
            let cause = format!("a pixel is {sample}, past the largest value, {white}");
            return Err(Failure::input(cause));
        }
        Ok(sample as u16)
    };
    let size = [width as u32, height as u32];
    let is_text = matches!(kind, b'2' | b'3');
    let samples: Vec<u16> = if is_text {
        let samples = std::iter::from_fn(|| number(&mut rest)).map(checked);
        let samples = samples.collect::<Result<Vec<u16>>>()?;
        if samples.len() != count {
            return Err(mismatch(format!("there are {} values", samples.len())));
        }
        samples
    } else {
        let depth = if white > 255 { 2 } else { 1 };
        let (found, wanted) = (rest.len().saturating_sub(1), count * depth);
        let raster = raster(rest, wanted).ok_or_else(|| {
            mismatch(format!("{found} bytes follow it in place of {wanted}"))
                .with_hint("the file is cut short, or was changed as if it were text")
        })?;
        if white == 255 {
            return Ok(Image::of_bytes(size, channels as usize, raster));
        }
        let big_endian = |bytes: &[u8]| bytes.iter().fold(0, |high, &low| high << 8 | low as u64);
        let samples = raster.chunks(depth).map(big_endian);
        samples.map(checked).collect::<Result<_>>()?
    };
    let white = white as u32;
    let narrow = |sample: u16| ((u32::from(sample) * 255 + white / 2) / white) as u8;
    let mut image = Image::of_samples(size, channels as usize, &samples, white, narrow);
    if !is_text && white != 65_535 {
        image.caveat = Some(
            "Nav2's image library misreads some binary images whose largest value is not 255 or 65535",
        );
    }
    Ok(image)
}

/// The `size` bytes of a binary image. The format puts one white-space byte before them, and a
/// pixel may look like a second, so a late comment counts as one only if the sizes then agree.
fn raster(mut rest: &[u8], size: usize) -> Option<&[u8]> {
    let blank = |bytes: &[u8]| bytes.trim_ascii().is_empty();
    let spare = rest.len().checked_sub(size).filter(|&spare| spare > 0)?;
    let separator = spare.min(if rest.starts_with(b"\r\n") { 2 } else { 1 });
    if blank(&rest[..separator]) && blank(&rest[separator + size..]) {
        return Some(&rest[separator..][..size]);
    }
    let raster = rest.split_off(spare..)?;
    let ends_a_line = rest.ends_with(b"\n");
    (ends_a_line && number(&mut rest).is_none() && rest.is_empty()).then_some(raster)
}
