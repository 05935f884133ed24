//! The searches that know their model: that they are right, and that they decide hard histories.

mod brute;
mod hard;
#[path = "../support/mod.rs"]
mod support;
