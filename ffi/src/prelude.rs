//! What nearly every exported call uses to check its arguments and to report its errors.

pub(crate) use crate::argument::{self, Growable, Out};
pub(crate) use crate::detail::*;
pub(crate) use crate::handle::{self, Anchor, Basis, Handle, Kind, NASHVEIL_STAMP_WORDS, Tenancy};
pub(crate) use crate::model::{self, nashveil_model, nashveil_watchdog};
pub(crate) use crate::result::*;
pub(crate) use crate::room::{Room, Span};
