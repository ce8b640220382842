//! Tests through the binary and the public API. They are one program, so that polars is linked once.

#![cfg(all(feature = "cli", feature = "polars"))]

mod batch;
mod captures;
mod commands;
mod forms;
mod generators;
mod manual;
mod meaning;
mod output;
mod refusals;
mod support;
mod traces;
