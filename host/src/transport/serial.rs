//! Frames on a serial device: 8 data bits, no parity, one stop bit, no flow control.

use std::collections::VecDeque;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use nashveil_core::link::serial::{Decoder, MAX_ENCODED, encode};
use serial2::SerialPort;

use super::Line;
use crate::failure::{Failure, Result};

pub struct Serial {
    port: SerialPort,
    path: PathBuf,
    decoder: Decoder,
    frames: VecDeque<Vec<u8>>,
}

impl Serial {
    pub fn open(path: &Path, baud: u32) -> Result<Self> {
        let port = SerialPort::open(path, baud)
            .map_err(|error| Failure::io(path, "open the serial device", &error))?;
        Ok(Self {
            port,
            path: path.to_owned(),
            decoder: Decoder::new(),
            frames: VecDeque::new(),
        })
    }

    fn read(&mut self, patience: Duration) -> io::Result<()> {
        let mut buffer = [0; 512];
        self.port.set_read_timeout(patience)?;
        let length = self.port.read(&mut buffer)?;
        if length == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        for &byte in &buffer[..length] {
            let frame = self.decoder.push(byte);
            self.frames.extend(frame.map(<[u8]>::to_vec));
        }
        Ok(())
    }

    fn unless_silence(&self, result: io::Result<()>) -> Result<()> {
        match result {
            Err(error) if !super::is_silence(&error) => {
                Err(Failure::io(&self.path, "use the serial link", &error))
            }
            _ => Ok(()),
        }
    }
}

impl Line for Serial {
    fn send(&mut self, frame: &[u8]) -> Result<()> {
        let mut buffer = [0; MAX_ENCODED];
        let line =
            encode(frame, &mut buffer).ok_or_else(|| Failure::internal("a frame is too long"))?;
        self.unless_silence(self.port.write_all(line))
    }

    fn receive(&mut self, patience: Duration) -> Result<Option<Vec<u8>>> {
        if self.frames.is_empty() {
            let result = self.read(patience);
            self.unless_silence(result)?;
        }
        Ok(self.frames.pop_front())
    }

    fn name(&self) -> String {
        self.path.display().to_string()
    }

    fn trouble(&self) -> Option<String> {
        let dropped = self.decoder.dropped();
        (dropped > 0).then(|| format!("{dropped} runs of noise came in: check --baud"))
    }
}
