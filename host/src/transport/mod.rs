//! The sockets and serial lines that carry the link.
