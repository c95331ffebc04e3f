//! The frame around every exported call.

/// Runs the body of an exported call, or one that two of them share, in which `?` can then be used. With a
/// `detail` pointer, the body gets a detail to fill, which the caller receives if the body fails.
///
/// The body is an `unsafe` block. It may do one unsafe thing: give the call's own arguments, in the roles
/// that the header states for them, to helpers that ask for just that. Anything else goes in a function
/// of its own, with its own reason.
macro_rules! call {
    (|| $body:expr) => {
        // SAFETY: C's side of an exported call is to keep the rules in `nashveil_common.h`.
        $crate::result::run(|| unsafe { $body })
    };
    ($out:ident, |$detail:ident| $body:expr) => {
        // SAFETY: as above; those rules cover `detail` too.
        unsafe { $crate::detail::explain($out, |$detail| $body) }
    };
}
