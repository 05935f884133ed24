//! Programs written for other maps.

mod dashmap;
mod papaya;
