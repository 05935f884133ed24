//! The formats that other tools write, and what is said about a file.

mod edn;
mod explanations;
mod formats;
mod keys;
mod limits;
mod warnings;
mod words;
