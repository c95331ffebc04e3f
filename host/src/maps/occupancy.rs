//! An occupancy grid, and what it says about the cells and roads laid over it.

use super::frame::{Frame, SLACK};

pub(super) const OCCUPIED: u8 = 100;
pub(super) const UNKNOWN: u8 = u8::MAX;

/// A map or a keep-out mask.
#[derive(Clone, Debug)]
pub struct Occupancy {
    pub width: u32,
    pub height: u32,
    pub frame: Frame,
    /// Row by row from the top left: 0 (free) to 100 (occupied), or 255 (unknown).
    pub values: Vec<u8>,
    pub warnings: Warnings,
}

/// What is doubtful about an occupancy grid depends on what it is used for.
#[derive(Clone, Debug)]
pub struct Warnings {
    pub always: Vec<String>,
    /// The thresholds turn unknown space into free space.
    pub freed: Option<String>,
    /// Some pixels have a cost that blocks in Nav2's map, though not in its masks.
    pub inscribed: Option<String>,
}

impl Warnings {
    /// Those that concern a vehicle's map.
    pub(crate) fn of_map(&self, enters_unknown: bool) -> impl Iterator<Item = &String> {
        let freed = self.freed.as_ref().filter(|_| !enters_unknown);
        self.always.iter().chain(freed).chain(&self.inscribed)
    }
}

impl Occupancy {
    /// The four corners, in metres.
    pub(crate) fn corners(&self) -> [[f64; 2]; 4] {
        (self.frame).corners([0.0; 2], [self.width.into(), self.height.into()])
    }

    /// The corners of the box around the occupied pixels, in metres, if there are any.
    pub(crate) fn occupied_corners(&self) -> Option<[[f64; 2]; 4]> {
        let is_occupied = |value: &u8| *value == OCCUPIED;
        let spans = (0..self.height as usize).filter_map(|up| {
            let row = self.row(up);
            let left = row.iter().position(is_occupied)?;
            Some([left, up, row.iter().rposition(is_occupied)? + 1, up + 1])
        });
        let whole = spans.reduce(|a, b| [a[0].min(b[0]), a[1], a[2].max(b[2]), b[3]])?;
        let [left, bottom, right, top] = whole.map(|it| it as f64);
        Some(self.frame.corners([left, bottom], [right, top]))
    }

    /// This map as seen from the cells of a grid.
    pub(crate) fn under(&self, grid: &Frame) -> Overlay<'_> {
        let in_pixels = |cells| self.frame.to_cells(grid.to_metres(cells));
        let origin = in_pixels([0.0, 0.0]);
        // Taken from the frames alone, as a difference of two far points would lose digits.
        let at_zero = |frame: &Frame| Frame {
            origin: [0.0; 2],
            ..*frame
        };
        let step = |cells| at_zero(&self.frame).to_cells(at_zero(grid).to_metres(cells));
        Overlay {
            map: self,
            origin,
            right: step([1.0, 0.0]),
            up: step([0.0, 1.0]),
        }
    }

    /// The pixels in a row, which is counted from the bottom.
    fn row(&self, up: usize) -> &[u8] {
        let width = self.width as usize;
        &self.values[(self.height as usize - 1 - up) * width..][..width]
    }

    /// Whether the straight line between two points, in metres, meets an occupied pixel.
    pub(crate) fn blocks_line(&self, from: [f64; 2], to: [f64; 2]) -> bool {
        let ([x0, y0], [x1, y1]) = (self.frame.to_cells(from), self.frame.to_cells(to));
        let pixels = |a: f64, b: f64, size: u32| {
            (a.min(b).floor() as usize)..((a.max(b).floor() + 1.0) as usize).min(size as usize)
        };
        pixels(y0, y1, self.height).any(|up| {
            let x_at = |y: f64| x0 + (x1 - x0) * ((y - y0) / (y1 - y0)).clamp(0.0, 1.0);
            let (enters, leaves) = match y0 == y1 {
                true => (x0, x1),
                false => (x_at(up as f64), x_at(up as f64 + 1.0)),
            };
            let crossed = self.row(up).get(pixels(enters, leaves, self.width));
            crossed.is_some_and(|crossed| crossed.contains(&OCCUPIED))
        })
    }
}

/// Finds the pixels under a grid's cells. A cell is given by its lower left corner, in cells.
pub(crate) struct Overlay<'a> {
    map: &'a Occupancy,
    /// The grid's origin and its two unit steps, in pixels.
    origin: [f64; 2],
    right: [f64; 2],
    up: [f64; 2],
}

impl Overlay<'_> {
    /// The first pixel and the one past the last, on each axis. If the grid is turned against the
    /// map, this is the box around the cell, which errs toward blocking it.
    fn bounds(&self, [right, up]: [u32; 2]) -> [[i64; 2]; 2] {
        [0, 1].map(|axis| {
            let (across, along) = (self.right[axis], self.up[axis]);
            let corner = self.origin[axis] + f64::from(right) * across + f64::from(up) * along;
            let low = corner + across.min(0.0) + along.min(0.0);
            let high = corner + across.max(0.0) + along.max(0.0);
            [(low + SLACK).floor() as i64, (high - SLACK).ceil() as i64]
        })
    }

    fn any_pixel(&self, [columns, rows]: [[i64; 2]; 2], test: impl Fn(u8) -> bool) -> bool {
        let clamp = |ends: [i64; 2], size: u32| {
            let [low, high] = ends.map(|end| end.clamp(0, size.into()) as usize);
            low..high.max(low)
        };
        let columns = clamp(columns, self.map.width);
        let mut rows = clamp(rows, self.map.height).map(|up| &self.map.row(up)[columns.clone()]);
        rows.any(|row| row.iter().any(|&value| test(value)))
    }

    /// Row by row from the top left, whether the whole cell is on the map, and a vehicle can be on each
    /// of its pixels.
    pub fn free_cells(&self, [width, height]: [u32; 2], enters_unknown: bool) -> Vec<bool> {
        let mut free = vec![true; width as usize * height as usize];
        let blocks = |value| value == OCCUPIED || (value == UNKNOWN && !enters_unknown);
        self.close(&mut free, width, true, blocks);
        free
    }

    /// Closes those of the cells that have an occupied pixel.
    pub fn close_occupied(&self, free: &mut [bool], width: u32) {
        self.close(free, width, false, |value| value == OCCUPIED);
    }

    fn close(&self, free: &mut [bool], width: u32, is_bounded: bool, blocks: impl Fn(u8) -> bool) {
        let map = self.map;
        let is_within = |[low, high]: [i64; 2], size: u32| low >= 0 && high <= size.into();
        // Most often a row of cells is a row of pixels.
        let is_level = self.right[1] == 0.0 && self.up[0] == 0.0;
        let columns = || (0..width).map(|right| self.bounds([right, 0])[0]);
        let left = self.bounds([0, 0])[0][0];
        let is_one_to_one = is_level
            && is_within([left, left + i64::from(width)], map.width)
            && (left..).zip(columns()).all(|(at, it)| it == [at, at + 1]);

        for (up, free) in (0..).zip(free.rchunks_exact_mut(width as usize)) {
            let rows @ [bottom, top] = self.bounds([0, up])[1];
            if is_one_to_one && top == bottom + 1 && is_within(rows, map.height) {
                let pixels = &map.row(bottom as usize)[left as usize..];
                (free.iter_mut().zip(pixels)).for_each(|(free, &value)| *free &= !blocks(value));
                continue;
            }
            for (right, free) in (0..).zip(free) {
                let bounds @ [columns, rows] = self.bounds([right, up]);
                let is_inside = is_within(columns, map.width) && is_within(rows, map.height);
                *free &= (is_inside || !is_bounded) && !self.any_pixel(bounds, &blocks);
            }
        }
    }
}
