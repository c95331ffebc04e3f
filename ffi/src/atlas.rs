//! Where a model's states are, and how far apart.

use crate::argument::array;
use crate::prelude::*;
use core::ffi::c_char;
use core::mem::offset_of;
use nashveil_core::{Atlas, Site, Way};

/// In place of a number: there is none.
pub const NASHVEIL_NONE: u32 = 0xffff_ffff;

/// Where a state of the game is.
#[repr(C)]
pub struct nashveil_site {
    /// The number of its landmark. The states of both holders at one place share it. A handover between two
    /// places leads from one landmark to another.
    pub landmark: u32,
    /// The node at which a mission from this state begins, or `NASHVEIL_NONE` if none can.
    pub start: u32,
    /// 1 if the state stands for the whole inside of a zone; else 0. Legs pass through such states.
    pub inside: u32,
}

/// The length of one move, or of two moves through the inside of a zone.
#[repr(C)]
pub struct nashveil_way {
    /// The state where it begins.
    pub from: u32,
    /// The inside that it passes through, or `from` again for a single move.
    pub via: u32,
    /// The state where it ends.
    pub to: u32,
    /// In any unit. Sums stop at `UINT32_MAX`.
    pub length: u32,
}

// The core reads the caller's arrays in place.
const _: () = {
    assert!(size_of::<nashveil_site>() == size_of::<Site>());
    assert!(offset_of!(nashveil_site, start) == offset_of!(Site, start));
    assert!(offset_of!(nashveil_site, inside) == offset_of!(Site, inside));
    assert!(size_of::<nashveil_way>() == size_of::<Way>());
    assert!(offset_of!(nashveil_way, via) == offset_of!(Way, via));
    assert!(offset_of!(nashveil_way, to) == offset_of!(Way, to));
    assert!(offset_of!(nashveil_way, length) == offset_of!(Way, length));
};

/// Public tables that go with a model, and are no part of its fingerprint. `nashveil compile` writes them.
/// With a null atlas each state is a landmark of its own, and every move has length 1.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct nashveil_atlas {
    /// One for each state of the game, or none.
    pub sites: *const nashveil_site,
    /// How many entries `sites` has.
    pub site_count: usize,
    /// Sorted by their fields. A move that is not listed has length 1, or 0 if it is a handover.
    pub ways: *const nashveil_way,
    /// How many entries `ways` has.
    pub way_count: usize,
}

/// The pointer may be null.
pub(crate) unsafe fn read<'a>(atlas: *const nashveil_atlas) -> Checked<Atlas<'a>> {
    if atlas.is_null() {
        return Ok(Atlas::default());
    }
    // SAFETY: passed on. The entries are laid out as the core's, which take any numbers.
    let (sites, ways) = unsafe {
        let given = argument::read(atlas)?;
        (
            array(given.sites.cast(), given.site_count)?,
            array(given.ways.cast(), given.way_count)?,
        )
    };
    Ok(Atlas::new(sites, ways))
}

/// A place that missions and legs name. `nashveil compile` writes a table of them for your navigation;
/// the library reads only their numbers.
#[repr(C)]
pub struct nashveil_landmark {
    /// In UTF-8.
    pub name: *const c_char,
    /// Its x and y, in the units that the table's comment states.
    pub position: [f64; 2],
}

/// A rectangle that the holder must not enter on a leg in `zone`, but at the leg's own two ends.
/// `nashveil compile` writes a table of them. Walls and the vehicle's own mask are not in it.
#[repr(C)]
pub struct nashveil_keep_out {
    /// The state that is the zone's inside.
    pub zone: u32,
    /// What is there, in UTF-8.
    pub name: *const c_char,
    /// The centres of two opposite corner cells, or twice a node of a graph, in the units of the landmarks.
    pub corners: [[f64; 2]; 2],
}
