//! One channel that all robots share.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

#[derive(Clone)]
pub struct Link {
    /// The chance that one listener misses one frame.
    pub loss: f64,
    pub latency_ms: Range<u64>,
    /// The chance for each of these: a frame is seconds late, it comes twice, and an old one is played back.
    pub disorder: f64,
    /// How long so many bytes take to send.
    pub airtime_ms: fn(usize) -> f64,
    /// With a half-duplex radio, the share of the time for which it may send. Frames that overlap are then
    /// all lost, and a radio that may not send drops the frame. Without one, frames queue.
    pub duty_cycle: Option<f64>,
}

impl Link {
    pub const PERFECT: Link = Link {
        loss: 0.0,
        latency_ms: 5..6,
        disorder: 0.0,
        airtime_ms: |_| 0.0,
        duty_cycle: None,
    };

    pub fn bad(loss: f64) -> Link {
        Link {
            loss,
            latency_ms: 1..40,
            disorder: 0.03,
            ..Link::PERFECT
        }
    }

    pub fn lora(duty_cycle: f64) -> Link {
        Link {
            airtime_ms: lora_airtime_ms,
            duty_cycle: Some(duty_cycle),
            ..Link::PERFECT
        }
    }
}

/// At SF7 and 125 kHz, with coding rate 4/5, eight symbols of preamble, a header and a CRC.
fn lora_airtime_ms(bytes: usize) -> f64 {
    let payload_symbols = 8 + 5 * (8 * bytes + 16).div_ceil(4 * 7);
    (12.25 + payload_symbols as f64) * 1.024
}

#[test]
fn the_airtime_is_that_of_the_usual_tables() {
    // LoRaWAN's shortest and longest frames at SF7.
    assert_eq!(
        [13, 235].map(|it| lora_airtime_ms(it).round()),
        [46.0, 369.0]
    );
}

#[derive(Clone)]
pub struct Flight {
    pub from: usize,
    pub bytes: Rc<[u8]>,
}

pub struct Channel {
    pub link: Link,
    /// Every frame that a vehicle has given out.
    pub recording: Vec<Flight>,
    pub collisions: usize,
    /// By the time of arrival, and then the order of sending.
    air: BTreeMap<(u64, usize), Flight>,
    launched: usize,
    /// When each robot's radio may send again.
    free_at: BTreeMap<usize, u64>,
    /// When the latest frame on a half-duplex channel ends, and its key in `air`.
    latest: (u64, (u64, usize)),
}

impl Channel {
    pub fn new(link: Link) -> Channel {
        Channel {
            link,
            recording: Vec::new(),
            collisions: 0,
            air: BTreeMap::new(),
            launched: 0,
            free_at: BTreeMap::new(),
            latest: Default::default(),
        }
    }

    pub fn send(&mut self, now: u64, flight: Flight, is_in_range: bool, rng: &mut Pcg64) {
        self.recording.push(flight.clone());
        let airtime = (self.link.airtime_ms)(flight.bytes.len());
        let free_at = self.free_at.entry(flight.from).or_default();
        if !is_in_range || self.link.duty_cycle.is_some() && now < *free_at {
            return;
        }
        let begins = now.max(*free_at);
        let ends = begins + airtime.ceil() as u64;
        *free_at = begins + (airtime / self.link.duty_cycle.unwrap_or(1.0)).ceil() as u64;

        let key = self.launch(ends, flight.clone(), rng);
        if self.link.duty_cycle.is_some() {
            if begins < self.latest.0 {
                self.collisions += 1;
                self.air.remove(&self.latest.1);
                self.air.remove(&key);
            }
            self.latest = self.latest.max((ends, key));
        }
        if rng.random_bool(self.link.disorder) {
            self.launch(ends, flight, rng);
        }
        if rng.random_bool(self.link.disorder) {
            self.launch(ends, self.recording.choose(rng).unwrap().clone(), rng);
        }
    }

    fn launch(&mut self, time: u64, flight: Flight, rng: &mut Pcg64) -> (u64, usize) {
        let latency = match rng.random_bool(self.link.disorder) {
            true => rng.random_range(0..5000),
            false => rng.random_range(self.link.latency_ms.clone()),
        };
        self.launched += 1;
        let key = (time + latency, self.launched);
        self.air.insert(key, flight);
        key
    }

    /// Loses all frames that are on their way.
    pub fn clear(&mut self) {
        self.air.clear();
    }

    pub fn next_arrival(&self) -> Option<u64> {
        self.air.first_key_value().map(|(key, _)| key.0)
    }

    pub fn arrive(&mut self) -> Flight {
        self.air.pop_first().unwrap().1
    }
}
