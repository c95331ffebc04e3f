//! Decoding the image of an occupancy map.

use std::error::Error;
use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::grey::{Image, check_size};
use super::netpbm;
use crate::text::{Failure, Limit, Limits, Result};

impl Image {
    pub fn decode(bytes: &[u8], limits: &Limits) -> Result<Self> {
        if let [b'P', kind @ (b'2' | b'3' | b'5' | b'6'), rest @ ..] =
            bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
        {
            return netpbm::decode(*kind, rest, limits);
        }
        let cause = match image::guess_format(bytes) {
            Ok(ImageFormat::Png) => return decode_png(bytes, limits),
            Ok(format) if format.reading_enabled() => return decode_other(bytes, format, limits),
            Ok(format) => format!("this is a {} image, which is not read", name(format)),
            Err(_) => "the image is not PGM, PNG, BMP or JPEG".to_owned(),
        };
        Err(Failure::input(cause).with_hint("convert it, as in: gm convert FILE map.png"))
    }
}

fn name(format: ImageFormat) -> String {
    format!("{format:?}").to_uppercase()
}

fn decode_other(bytes: &[u8], format: ImageFormat, limits: &Limits) -> Result<Image> {
    let name = name(format);
    let damaged = |error: image::ImageError| {
        let cause = error.source().unwrap_or(&error).to_string();
        Failure::input(format!("the {name} image is damaged: {}", cause.trim()))
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut bounds = image::Limits::default();
    bounds.max_alloc = Some(limits.get(Limit::FileSize) as u64);
    reader.limits(bounds);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (size, colour) = (<[u32; 2]>::from(decoder.dimensions()), decoder.color_type());
    check_size(size, colour.bytes_per_pixel().into(), limits)?;
    let channels = colour.channel_count();
    let pixels = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    if colour.bytes_per_pixel() != channels {
        let cause = format!("a {name} image of more than 8 bits is not read");
        return Err(Failure::input(cause).with_hint("save it as PGM or PNG"));
    }
    let mut image = Image::of_bytes(size, channels.into(), pixels.as_bytes());
    if format == ImageFormat::Jpeg {
        image.caveat = Some("JPEG blurs the greys, and each decoder in its own way");
    }
    Ok(image)
}

/// This is the decoder inside the `image` crate. Used directly, it tells a header's claim before it
/// reads on, and passes over text and colour profiles, which may be damaged or unpack without bound.
fn decode_png(bytes: &[u8], limits: &Limits) -> Result<Image> {
    let damaged =
        |error: png::DecodingError| Failure::input(format!("the PNG image is damaged: {error}"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let size = <[u32; 2]>::from(decoder.read_header_info().map_err(damaged)?.size());
    check_size(size, 1, limits)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (colour, depth) = reader.output_color_type();
    let channels = colour.samples();
    check_size(size, channels as u64, limits)?;

    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    if [frame.width, frame.height] != size {
        return Err(Failure::input("the PNG image is an animation"));
    }
    if depth != png::BitDepth::Sixteen {
        return Ok(Image::of_bytes(size, channels, &samples));
    }
    let pairs = samples.as_chunks().0.iter();
    let wide: Vec<u16> = pairs.map(|&it| u16::from_be_bytes(it)).collect();
    let narrow = |sample: u16| (sample >> 8) as u8;
    Ok(Image::of_samples(size, channels, &wide, 65_535, narrow))
}
