//! A grid as an image inside the SVG, since a shape for each cell would take megabytes.

use std::iter::repeat_n;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::svg::{Point, Svg};
use crate::input::{Grid, Place};

/// Draws each cell in the entry of `palette` that `colour` picks. An entry is `#rrggbb`.
pub fn paint(
    svg: &mut Svg,
    grid: &Grid,
    size: Point,
    palette: &[&str],
    colour: impl Fn(Place) -> u8,
) {
    // Viewers that ignore `image-rendering` blur the pixels, so small grids get several for a cell.
    let zoom = (size[0].max(size[1]) as u32).div_ceil(grid.width.max(grid.height));
    let zoom = zoom.max(1);
    let mut pixels = Vec::new();
    for row in 0..grid.height {
        let cells = (0..grid.width).map(|column| colour(row * grid.width + column));
        let line: Vec<u8> = cells.flat_map(|it| repeat_n(it, zoom as usize)).collect();
        (0..zoom).for_each(|_| pixels.extend(&line));
    }
    let channels =
        |hex: &&str| [1, 3, 5].map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap_or(0));
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, grid.width * zoom, grid.height * zoom);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.iter().flat_map(channels).collect::<Vec<u8>>());
    let written = encoder
        .write_header()
        .and_then(|mut out| out.write_image_data(&pixels));
    written.expect("the pixels fill the image, and memory takes any write");
    let ([width, height], data) = (size, BASE64_STANDARD.encode(file));
    svg.raw(&format!(
        r#"<image width="{width:.1}" height="{height:.1}" preserveAspectRatio="none" style="image-rendering:pixelated" xlink:href="data:image/png;base64,{data}"/>"#
    ));
}
