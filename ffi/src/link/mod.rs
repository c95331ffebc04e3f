//! The link's calls. Their results are numbered from 100 to 149.

use crate::result::nashveil_result;
use core::ffi::CStr;

/// The text of one of the link's results.
pub(crate) fn result_text(_result: nashveil_result) -> Option<&'static CStr> {
    None
}
