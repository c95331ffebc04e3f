//! Keeping a vehicle's `radius` clear of obstacles.

use crate::maps::SLACK;

/// Closes each free cell whose centre is nearer than `radius` cells to some part of a cell that is not
/// free. The time does not depend on the radius.
pub(super) fn keep_clear(free: &mut [bool], width: usize, radius: f64) {
    let height = free.len() / width;
    // For an obstacle that is `rows` away: how many columns are too near, counted from the obstacle's own.
    let reach = |rows: usize| {
        let (radius, across) = (radius - SLACK, (rows as f64 - 0.5).max(0.0));
        let along = libm::sqrt(radius * radius - across * across);
        (across < radius).then(|| (along + 0.5).ceil().min(width as f64) as u32)
    };
    let reach: Vec<u32> = (0..height).map_while(reach).collect();

    // Obstacles above a cell and below it are taken in turn, each by the nearest one in a column.
    let obstacles: Vec<bool> = free.iter().map(|free| !free).collect();
    let mut reaches = vec![0; width];
    for is_upward in [false, true] {
        let mut rows_since = vec![reach.len(); width];
        for row in (0..height).map(|row| if is_upward { height - 1 - row } else { row }) {
            let cells = row * width..(row + 1) * width;
            let columns = rows_since.iter_mut().zip(&mut reaches);
            for ((since, columns), &is_obstacle) in columns.zip(&obstacles[cells.clone()]) {
                *since = if is_obstacle { 0 } else { *since + 1 };
                *columns = reach.get(*since).copied().unwrap_or(0);
            }
            let free = &mut free[cells];
            close(free.iter_mut().zip(&reaches));
            close(free.iter_mut().zip(&reaches).rev());
        }
    }
}

/// Each cell closes as many cells as its reach says, beginning with itself.
fn close<'a>(cells: impl Iterator<Item = (&'a mut bool, &'a u32)>) {
    let mut left = 0_u32;
    for (free, &reach) in cells {
        left = left.saturating_sub(1).max(reach);
        *free &= left == 0;
    }
}
