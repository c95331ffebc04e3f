//! The protocol over a lossy link: bytes in, bytes out, and time as an argument.

pub mod frame;
pub mod mediator;
pub mod serial;
pub mod vehicle;

use crate::responder::ask_error;
use crate::result::*;
use nashveil_core::link::ServeError;

fn serve_error(error: ServeError) -> nashveil_result {
    match error {
        ServeError::WrongResponder => NASHVEIL_ERROR_WRONG_RESPONDER,
        ServeError::Responder(error) => ask_error(error),
        _ => NASHVEIL_ERROR_INTERNAL,
    }
}
