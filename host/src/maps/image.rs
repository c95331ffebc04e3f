//! The images of occupancy maps: PGM, its colour sibling PPM, and PNG.

use std::io::Cursor;

use crate::text::{InputError, Limit, Limits, Result};

/// An image in 8-bit grey, row by row from the top left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub grey: Vec<u8>,
    /// Whether each pixel is less than fully opaque; empty without an alpha channel.
    pub translucent: Vec<bool>,
}

impl Image {
    pub fn decode(bytes: &[u8], limits: &Limits) -> Result<Self> {
        match bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes) {
            [0x89, b'P', b'N', b'G', ..] => decode_png(bytes, limits),
            [b'P', kind @ (b'2' | b'3' | b'5' | b'6'), rest @ ..] => {
                decode_netpbm(*kind, rest, limits)
            }
            _ => Err(InputError::new("the image is neither PGM nor PNG")
                .with_hint("save it as PGM or PNG")),
        }
    }
}

/// Refuses an image by the size it claims, before any of it is unpacked.
fn check_size(width: u64, height: u64, bytes_a_pixel: u64, limits: &Limits) -> Result<()> {
    let bytes = width.saturating_mul(height).saturating_mul(bytes_a_pixel);
    if bytes == 0 {
        return Err(InputError::new("the image has no pixels"));
    }
    if bytes > limits.get(Limit::FileSize) as u64 {
        let finding =
            format!("the image claims {width} x {height} pixels, which unpack to {bytes} bytes");
        return Err(limits.exceeded(Limit::FileSize, &finding));
    }
    Ok(())
}

/// The grey of one sample or of three, weighted as in Rec. 601.
fn grey(samples: &[u8]) -> u8 {
    match *samples {
        [red, green, blue, ..] => {
            ((299 * u32::from(red) + 587 * u32::from(green) + 114 * u32::from(blue) + 500) / 1000)
                as u8
        }
        _ => samples[0],
    }
}

fn decode_png(bytes: &[u8], limits: &Limits) -> Result<Image> {
    let damaged =
        |error: png::DecodingError| InputError::new(format!("the PNG image is damaged: {error}"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    check_size(width.into(), height.into(), 1, limits)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let channels = reader.output_color_type().0.samples();
    check_size(width.into(), height.into(), channels as u64, limits)?;

    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    if (frame.width, frame.height) != (width, height) {
        return Err(InputError::new("the PNG image is an animation"));
    }
    let pixels = samples.chunks_exact(channels);
    let translucent = match channels {
        2 | 4 => pixels
            .clone()
            .map(|pixel| pixel[channels - 1] != u8::MAX)
            .collect(),
        _ => Vec::new(),
    };
    Ok(Image {
        width,
        height,
        grey: pixels.map(grey).collect(),
        translucent,
    })
}

/// Takes the next decimal number, after any white space and comments.
fn number(rest: &mut &[u8]) -> Option<u64> {
    *rest = rest.trim_ascii_start();
    while rest.starts_with(b"#") {
        skip_comment(rest);
        *rest = rest.trim_ascii_start();
    }
    let (digits, after) =
        rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    *rest = after;
    let append = |number: u64, digit: &u8| {
        number
            .saturating_mul(10)
            .saturating_add((digit - b'0').into())
    };
    (!digits.is_empty()).then(|| digits.iter().fold(0, append))
}

fn skip_comment(rest: &mut &[u8]) {
    *rest = &rest[rest
        .iter()
        .take_while(|byte| !b"\r\n".contains(byte))
        .count()..];
}

fn decode_netpbm(kind: u8, mut rest: &[u8], limits: &Limits) -> Result<Image> {
    let mut header = |what: &str| {
        number(&mut rest).ok_or_else(|| InputError::new(format!("the PGM header lacks its {what}")))
    };
    let (width, height, white) = (
        header("width")?,
        header("height")?,
        header("largest value")?,
    );
    if !(1..=u16::MAX.into()).contains(&white) {
        return Err(InputError::new(format!(
            "the PGM header's largest value is {white}, not 1 to 65535"
        )));
    }
    let channels = if matches!(kind, b'3' | b'6') { 3 } else { 1 };
    check_size(width, height, channels, limits)?;

    let count = (width * height * channels) as usize;
    let mismatch = |found: String| {
        InputError::new(format!(
            "the header says {width} x {height} pixels, but {found}"
        ))
    };
    let scale = |sample: u64| {
        if sample > white {
            return Err(InputError::new(format!(
                "a pixel is {sample}, past the largest value, {white}"
            )));
        }
        Ok(((sample * 255 + white / 2) / white) as u8)
    };
    let samples: Vec<u8> = if matches!(kind, b'2' | b'3') {
        let samples = std::iter::from_fn(|| number(&mut rest))
            .map(scale)
            .collect::<Result<Vec<u8>>>()?;
        if samples.len() != count {
            return Err(mismatch(format!("there are {} values", samples.len())));
        }
        samples
    } else {
        let size = if white > 255 { 2 } else { 1 };
        let raster = raster(rest, count * size).ok_or_else(|| {
            mismatch(format!(
                "{} bytes follow it in place of {}",
                rest.len().saturating_sub(1),
                count * size
            ))
            .with_hint("the file is cut short, or was changed as if it were text")
        })?;
        let big_endian = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(0, |high, &low| high << 8 | u64::from(low))
        };
        match white {
            255 => raster.to_vec(),
            _ => raster
                .chunks(size)
                .map(big_endian)
                .map(scale)
                .collect::<Result<_>>()?,
        }
    };
    Ok(Image {
        width: width as u32,
        height: height as u32,
        grey: if channels == 1 {
            samples
        } else {
            samples.chunks(3).map(grey).collect()
        },
        translucent: Vec::new(),
    })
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
