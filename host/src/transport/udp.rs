//! One frame in each datagram.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::Duration;

use nashveil_core::link::MAX_FRAME;

use super::Line;
use crate::failure::{Failure, Result};

pub struct Udp {
    socket: UdpSocket,
    /// The address that the user gave.
    address: SocketAddr,
    /// Where frames go: the vehicle, or for a vehicle whoever sent the last frame.
    peer: SocketAddr,
    is_listening: bool,
    send_error: Option<io::Error>,
}

impl Udp {
    /// Listens on just this address. With port 0, the system picks one.
    pub fn listen(address: &str) -> Result<Self> {
        let address = resolve(address)?;
        let mut udp = Self::bind(address, address)?;
        udp.address = udp.socket.local_addr().unwrap_or(udp.address);
        udp.is_listening = true;
        Ok(udp)
    }

    /// Talks to the vehicle at this address.
    pub fn call(address: &str) -> Result<Self> {
        let peer = resolve(address)?;
        let own: IpAddr = match peer.ip() {
            IpAddr::V4(ip) if ip.is_loopback() => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V6(ip) if ip.is_loopback() => Ipv6Addr::LOCALHOST.into(),
            IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
            IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
        };
        Self::bind(SocketAddr::new(own, 0), peer)
    }

    fn bind(own: SocketAddr, peer: SocketAddr) -> Result<Self> {
        let socket = UdpSocket::bind(own)
            .map_err(|error| Failure::machine(format!("cannot listen on {own}: {error}")))?;
        Ok(Self {
            socket,
            address: peer,
            peer,
            is_listening: false,
            send_error: None,
        })
    }
}

fn resolve(address: &str) -> Result<SocketAddr> {
    match address.to_socket_addrs().map(|mut found| found.next()) {
        Ok(Some(found)) => Ok(found),
        Err(error) if error.kind() == ErrorKind::InvalidInput => {
            Err(Failure::input(format!("`{address}` is not ADDR:PORT"))
                .with_hint("write it as 127.0.0.1:7001, or as [::1]:7001"))
        }
        _ => Err(Failure::machine(format!(
            "cannot find the host of `{address}`"
        ))),
    }
}

impl Line for Udp {
    fn send(&mut self, frame: &[u8]) -> Result<()> {
        // A route that is down now may be up at the next try.
        self.send_error = self.socket.send_to(frame, self.peer).err();
        Ok(())
    }

    fn receive(&mut self, patience: Duration) -> Result<Option<Vec<u8>>> {
        // With one byte to spare, a datagram that is too long is not cut down to a frame.
        let mut buffer = [0; MAX_FRAME + 1];
        let received = (self.socket.set_read_timeout(Some(patience)))
            .and_then(|()| self.socket.recv_from(&mut buffer));
        match received {
            Ok((length, sender)) => {
                if self.is_listening {
                    self.peer = sender;
                }
                Ok(Some(buffer[..length].to_vec()))
            }
            Err(error) if super::is_silence(&error) => Ok(None),
            Err(error) => Err(Failure::machine(format!(
                "the link to {} failed: {error}",
                self.address
            ))),
        }
    }

    fn name(&self) -> String {
        self.address.to_string()
    }

    fn trouble(&self) -> Option<String> {
        (self.send_error.as_ref()).map(|error| format!("sending failed: {error}"))
    }
}
