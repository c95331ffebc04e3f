//! `nashveil._native`: the tool's commands and the core's vehicle, for the package in `../nashveil`.
//!
//! Values cross as JSON, and the package gives them their types. All work runs on a thread of its own,
//! while the caller lets go of the GIL.
#![cfg(feature = "extension")]

#[cfg(panic = "abort")]
compile_error!(
    "a panic would abort the interpreter: build with `--profile python`, not `--release`"
);

mod booted;
mod leg;
mod places;
mod setup;
mod store;
mod vehicle;
mod worker;

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::mpsc;

use nashveil::cli;
use nashveil::console::printable_lines;
use nashveil::failure::Failure;
use pyo3::prelude::*;

use worker::Worker;

/// What was made in code, each under the path by which the readers ask for it.
type Texts = HashMap<PathBuf, String>;

fn panicked() -> Failure {
    Failure::internal("a panic, whose message is on standard error")
}

fn exception(failure: Failure) -> PyErr {
    Python::attach(|py| {
        let details = (
            printable_lines(&failure.to_string()),
            failure.to_json().to_string(),
        );
        let errors = py.import("nashveil._errors");
        let made = errors.and_then(|errors| errors.call_method1("from_tool", details));
        made.map_or_else(|error| error, PyErr::from_value)
    })
}

/// What would have gone to standard error, each after its label.
type Asides = Vec<(String, String)>;

/// Runs a command, and gives its JSON, its lines for a person, and its asides.
#[pyfunction]
fn call(
    py: Python<'_>,
    arguments: Vec<OsString>,
    texts: Texts,
) -> PyResult<(String, Vec<String>, Asides)> {
    let output = py.detach(|| {
        let (answer, answered) = mpsc::channel();
        let work = move || cli::call(&arguments).map(|output| _ = answer.send(output));
        let (worker, output) = Worker::start(texts, work)?.wait_for(&answered)?;
        worker.join().map(|()| output).map_err(exception)
    })?;
    Ok((output.json, output.lines, output.asides))
}

/// Is the `nashveil` command, and gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cli::run(&arguments) as u8)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(call, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_class::<vehicle::Vehicle>()
}
