//! A [`Booted`] vehicle as a Python object.
//!
//! The core's vehicle borrows its model, tables and memory. So they all live on the stack of one thread,
//! which runs the calls in turn, whichever Python thread makes them.

use std::path::PathBuf;
use std::process;
use std::sync::Mutex;
use std::sync::mpsc::{self, Sender};

use nashveil::failure::{Failure, Result};
use nashveil::text::Source;
use nashveil_core::vehicle::Report;
use pyo3::prelude::*;
use serde_json::Value;

use crate::booted::{Booted, Request};
use crate::setup::Setup;
use crate::worker::Worker;
use crate::{Asides, Texts, exception, panicked};

type Call = Box<dyn FnOnce(&mut Booted<'_>) + Send>;

struct Running {
    calls: Sender<Call>,
    worker: Worker,
}

impl Running {
    /// Waits until the stores are unlocked.
    fn stop(self) -> Result<()> {
        drop(self.calls);
        self.worker.join()
    }
}

#[pyclass(frozen, module = "nashveil._native")]
pub struct Vehicle {
    running: Mutex<Option<Running>>,
    /// A copy in a forked process has no thread, and would use the same nonces if it had.
    process: u32,
}

impl Vehicle {
    fn call<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Booted<'_>) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let result = py.detach(|| {
            if self.process != process::id() {
                return Err(Failure::input("the vehicle belongs to another process"));
            }
            let mut slot = self.running.lock().map_err(|_| panicked())?;
            let running = (slot.take()).ok_or_else(|| Failure::input("the vehicle is closed"))?;
            let (answer, answered) = mpsc::channel();
            // If the thread has ended, the call is dropped, and the sender of its answer with it.
            let _ = (running.calls).send(Box::new(move |booted| _ = answer.send(work(booted))));
            let Ok(result) = answered.recv() else {
                return Err(running.stop().err().unwrap_or_else(panicked));
            };
            *slot = Some(running);
            result
        });
        result.map_err(exception)
    }

    fn stop(&self) {
        if self.process == process::id()
            && let Some(running) = self.running.lock().ok().and_then(|mut slot| slot.take())
        {
            let _ = running.stop();
        }
    }
}

impl Drop for Vehicle {
    fn drop(&mut self) {
        self.stop();
        // Only a forked copy still has one, whose thread is not this process's to detach.
        std::mem::forget(self.running.get_mut().map(Option::take));
    }
}

#[pymethods]
impl Vehicle {
    #[new]
    fn new(py: Python<'_>, setup: Setup, texts: Texts) -> PyResult<Self> {
        let (calls, called) = mpsc::channel::<Call>();
        let (boot, booted) = mpsc::channel();
        let serve = move |booted: &mut Booted<'_>| {
            let _ = boot.send(());
            called.iter().for_each(|call| call(booted));
        };
        // The calls after this one are short, and Ctrl-C waits for them, so that the vehicle stays usable.
        let start = move || Worker::start(texts, move || setup.run(serve))?.wait_for(&booted);
        let (worker, ()) = py.detach(start)?;
        Ok(Self {
            running: Mutex::new(Some(Running { calls, worker })),
            process: process::id(),
        })
    }

    fn name(&self, py: Python<'_>) -> PyResult<String> {
        self.call(py, |booted| Ok(booted.name().to_owned()))
    }

    fn address(&self, py: Python<'_>) -> PyResult<u32> {
        self.call(py, |booted| Ok(booted.address()))
    }

    fn take_asides(&self, py: Python<'_>) -> PyResult<Asides> {
        self.call(py, |booted| Ok(booted.context.console.take().asides))
    }

    fn receive(&self, py: Python<'_>, frame: Vec<u8>) -> PyResult<()> {
        self.call(py, move |booted| booted.receive(&frame))
    }

    fn poll(&self, py: Python<'_>, now: u32) -> PyResult<(Option<Vec<u8>>, String)> {
        let (frame, duty) = self.call(py, move |booted| booted.poll(now))?;
        Ok((frame, duty.to_string()))
    }

    fn levels(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.call(py, |booted| Ok(booted.places.levels()))
    }

    fn way(
        &self,
        py: Python<'_>,
        origin: Option<[f64; 2]>,
        level: Option<String>,
    ) -> PyResult<String> {
        self.call(py, move |booted| {
            let way = booted.places.way(booted.leg()?, origin, level.as_deref());
            Ok(Value::from(way?).to_string())
        })
    }

    fn stray(
        &self,
        py: Python<'_>,
        position: [f64; 2],
        level: Option<String>,
        within: f64,
    ) -> PyResult<String> {
        self.call(py, move |booted| {
            let stray = (booted.places).stray(booted.leg()?, position, level.as_deref(), within);
            Ok(Value::from(stray?).to_string())
        })
    }

    fn propose(&self, py: Python<'_>, request: Request) -> PyResult<()> {
        self.call(py, move |booted| booted.propose(&request))
    }

    fn put(&self, py: Python<'_>, first: Option<String>, last: Option<String>) -> PyResult<()> {
        self.call(py, move |booted| {
            booted.put(first.as_deref(), last.as_deref())
        })
    }

    fn set_player(&self, py: Python<'_>, path: PathBuf, texts: Texts) -> PyResult<()> {
        self.call(py, move |booted| {
            Source::with_texts(texts, || booted.set_player(&path))
        })
    }

    fn done(&self, py: Python<'_>, ticket: u32) -> PyResult<()> {
        self.call(py, move |booted| booted.report(Report::Done(ticket)))
    }

    fn decline(&self, py: Python<'_>, ticket: u32) -> PyResult<()> {
        self.call(py, move |booted| booted.report(Report::Declined(ticket)))
    }

    fn abandon(&self, py: Python<'_>, ticket: u32) -> PyResult<()> {
        self.call(py, move |booted| booted.report(Report::Abandon(ticket)))
    }

    fn blocked(&self, py: Python<'_>, at: String) -> PyResult<()> {
        self.call(py, move |booted| booted.report_at(Report::Blocked, &at))
    }

    fn reached(&self, py: Python<'_>, at: String) -> PyResult<()> {
        self.call(py, move |booted| booted.report_at(Report::Reached, &at))
    }

    fn hands_over_at(&self, py: Python<'_>, at: String) -> PyResult<()> {
        self.call(py, move |booted| booted.report_at(Report::HandsOverAt, &at))
    }

    fn ended(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, |booted| booted.report(Report::Ended))
    }

    fn close(&self, py: Python<'_>) {
        py.detach(|| self.stop());
    }
}
