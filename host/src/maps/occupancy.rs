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
    /// What is doubtful about it, both as a map and as a mask.
    pub warnings: Vec<String>,
    /// A warning that the thresholds turn unknown space into free space.
    pub(super) freed: Option<String>,
    /// A warning that some pixels have a cost that blocks in Nav2's map, though not in its masks.
    pub(super) inscribed: Option<String>,
}

impl Occupancy {
    pub(crate) fn warnings_as_map(&self, enters_unknown: bool) -> impl Iterator<Item = &String> {
        let freed = self.freed.as_ref().filter(|_| !enters_unknown);
        self.warnings.iter().chain(freed).chain(&self.inscribed)
    }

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

    /// For each cell of a grid, row by row from the top left, whether the whole cell is on the map, and a
    /// vehicle can be on each of its pixels.
    pub(crate) fn free_cells(
        &self,
        grid: &Frame,
        [width, height]: [u32; 2],
        enters_unknown: bool,
    ) -> Vec<bool> {
        let mut free = vec![true; width as usize * height as usize];
        let blocks = |value| value == OCCUPIED || (value == UNKNOWN && !enters_unknown);
        self.close(grid, &mut free, width, true, blocks);
        free
    }

    /// Closes those of a grid's cells that have an occupied pixel.
    pub(crate) fn close_occupied(&self, grid: &Frame, free: &mut [bool], width: u32) {
        self.close(grid, free, width, false, |value| value == OCCUPIED);
    }

    fn any_pixel(&self, [columns, rows]: [[i64; 2]; 2], test: impl Fn(u8) -> bool) -> bool {
        let clamp = |ends: [i64; 2], size: u32| {
            let [low, high] = ends.map(|end| end.clamp(0, size.into()) as usize);
            low..high.max(low)
        };
        let columns = clamp(columns, self.width);
        let mut rows = clamp(rows, self.height).map(|up| &self.row(up)[columns.clone()]);
        rows.any(|row| row.iter().any(|&value| test(value)))
    }

    /// Closes each cell with a pixel that `blocks`. If the map `is_bounded`, so does all that lies off it.
    fn close(
        &self,
        grid: &Frame,
        free: &mut [bool],
        width: u32,
        is_bounded: bool,
        blocks: impl Fn(u8) -> bool,
    ) {
        // The grid's origin and its two unit steps, in pixels. The steps are taken from the frames alone, as a
        // difference of two far points would lose digits.
        let origin = self.frame.to_cells(grid.to_metres([0.0; 2]));
        let [mut own, mut grid] = [self.frame, *grid];
        (own.origin, grid.origin) = ([0.0; 2], [0.0; 2]);
        let [across, along] = [[1.0, 0.0], [0.0, 1.0]].map(|it| own.to_cells(grid.to_metres(it)));
        // A cell's first pixel and the one past its last, on each axis. If the grid is turned against the
        // map, this is the box around the cell, which errs toward blocking it.
        let bounds = |[right, up]: [u32; 2]| {
            [0, 1].map(|axis| {
                let (across, along) = (across[axis], along[axis]);
                let corner = origin[axis] + f64::from(right) * across + f64::from(up) * along;
                let low = corner + across.min(0.0) + along.min(0.0);
                let high = corner + across.max(0.0) + along.max(0.0);
                [(low + SLACK).floor() as i64, (high - SLACK).ceil() as i64]
            })
        };

        let is_within = |[low, high]: [i64; 2], size: u32| low >= 0 && high <= size.into();
        // Most often a row of cells is a row of pixels.
        let is_level = across[1] == 0.0 && along[0] == 0.0;
        let columns = || (0..width).map(|right| bounds([right, 0])[0]);
        let left = bounds([0, 0])[0][0];
        let is_one_to_one = is_level
            && is_within([left, left + i64::from(width)], self.width)
            && (left..).zip(columns()).all(|(at, it)| it == [at, at + 1]);

        for (up, free) in (0..).zip(free.rchunks_exact_mut(width as usize)) {
            let rows @ [bottom, top] = bounds([0, up])[1];
            if is_one_to_one && top == bottom + 1 && is_within(rows, self.height) {
                let pixels = &self.row(bottom as usize)[left as usize..];
                (free.iter_mut().zip(pixels)).for_each(|(free, &value)| *free &= !blocks(value));
                continue;
            }
            for (right, free) in (0..).zip(free) {
                let pixels @ [columns, rows] = bounds([right, up]);
                let is_inside = is_within(columns, self.width) && is_within(rows, self.height);
                *free &= (is_inside || !is_bounded) && !self.any_pixel(pixels, &blocks);
            }
        }
    }
}
