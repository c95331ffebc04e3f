//! An image's pixels as greys, and where Nav2 would see other greys.

use rustc_hash::FxHashMap;

use crate::text::{Failure, Limit, Limits, Result};

/// An image in 8-bit grey, row by row from the top left.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub grey: Vec<u8>,
    /// Whether each pixel is less than fully opaque; empty without an alpha channel.
    pub translucent: Vec<bool>,
    /// How many pixels have the first grey here, and the second in Nav2.
    ///
    /// GraphicsMagick, which reads Nav2's images, rounds down where we round to the nearest. To follow it
    /// would change the models of stored worlds, and so make their ledgers void.
    pub(super) disputed: FxHashMap<[u8; 2], usize>,
    /// Why Nav2 may read other greys in ways that cannot be counted.
    pub(super) caveat: Option<&'static str>,
}

impl Image {
    /// A pixel is grey or red, green and blue, and then perhaps alpha.
    pub(super) fn of_bytes([width, height]: [u32; 2], channels: usize, samples: &[u8]) -> Self {
        match channels {
            1 => Self {
                width,
                height,
                grey: samples.to_vec(),
                ..Self::default()
            },
            _ => Self::of_samples([width, height], channels, samples, 255, |sample| sample),
        }
    }

    /// The same for samples from 0 to `white`, which `narrow` takes to 8 bits.
    pub(super) fn of_samples<T: Copy + Into<u32>>(
        [width, height]: [u32; 2],
        channels: usize,
        samples: &[T],
        white: u32,
        narrow: impl Fn(T) -> u8,
    ) -> Self {
        let mut image = Self {
            width,
            height,
            ..Self::default()
        };
        image.grey.reserve_exact(samples.len() / channels);
        let widen = 65_535 / white;
        for pixel in samples.chunks_exact(channels) {
            let colour = match *pixel {
                [red, green, blue, ..] => [red, green, blue],
                _ => [pixel[0]; 3],
            };
            let ours = luma(colour.map(|sample| narrow(sample).into())) as u8;
            let theirs = (luma(colour.map(|sample| sample.into() * widen)) / 257) as u8;
            if ours != theirs {
                *image.disputed.entry([ours, theirs]).or_default() += 1;
            }
            image.grey.push(ours);
            if channels.is_multiple_of(2) {
                let alpha = narrow(pixel[channels - 1]);
                image.translucent.push(alpha != u8::MAX);
            }
        }
        image
    }
}

/// The weights are those of Rec. 601.
fn luma([red, green, blue]: [u32; 3]) -> u32 {
    (299 * red + 587 * green + 114 * blue + 500) / 1000
}

/// Refuses an image by the size it claims, before any of it is unpacked.
pub(super) fn check_size(
    size: [impl Into<u64>; 2],
    pixel_bytes: u64,
    limits: &Limits,
) -> Result<()> {
    let [width, height]: [u64; 2] = size.map(Into::into);
    let bytes = width.saturating_mul(height).saturating_mul(pixel_bytes);
    if bytes == 0 {
        return Err(Failure::input("the image has no pixels"));
    }
    if bytes > limits.get(Limit::FileSize) as u64 {
        let finding =
            format!("the image claims {width} x {height} pixels, which unpack to {bytes} bytes");
        return Err(limits.exceeded(Limit::FileSize, &finding));
    }
    Ok(())
}
