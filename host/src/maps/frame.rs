//! From cells to metres and back.

/// Where a grid of square cells lies in the map's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The lower left corner, in metres.
    pub origin: [f64; 2],
    /// The side of a cell, in metres.
    pub cell_size: f64,
    /// The sine and cosine of the grid's counter-clockwise rotation.
    pub turn: (f64, f64),
}

/// Keeps a point that is on a cell's border in decimals from falling short of it in binary.
pub(crate) const SLACK: f64 = 1e-6;

/// Rounds to a millionth, and turns -0 into 0.
pub(crate) fn rounded(number: f64) -> f64 {
    (number * 1e6).round() / 1e6 + 0.0
}

impl Frame {
    /// The corners, in metres, of a rectangle of cells from `[left, bottom]` to `[right, top]`.
    pub(crate) fn corners(
        &self,
        [left, bottom]: [f64; 2],
        [right, top]: [f64; 2],
    ) -> [[f64; 2]; 4] {
        [[left, bottom], [right, bottom], [left, top], [right, top]].map(|it| self.to_metres(it))
    }

    /// From cells right of and above the origin to metres.
    pub fn to_metres(&self, [right, up]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.turn;
        [
            self.origin[0] + (right * cos - up * sin) * self.cell_size,
            self.origin[1] + (right * sin + up * cos) * self.cell_size,
        ]
    }

    /// From metres to cells right of and above the origin.
    pub fn to_cells(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.turn;
        let (x, y) = (x - self.origin[0], y - self.origin[1]);
        [
            (x * cos + y * sin) / self.cell_size,
            (y * cos - x * sin) / self.cell_size,
        ]
    }

    /// A point as `X,Y`, with enough decimals to tell this frame's cells apart.
    pub(crate) fn spell(&self, point: [f64; 2]) -> String {
        let decimals = (1.0 - libm::log10(self.cell_size)).ceil().clamp(3.0, 17.0) as usize;
        let numbers = point.map(|metres| format!("{metres:.decimals$}"));
        let trimmed = (numbers.each_ref()).map(|it| it.trim_end_matches('0').trim_end_matches('.'));
        trimmed
            .map(|it| if it == "-0" { "0" } else { it })
            .join(",")
    }
}
