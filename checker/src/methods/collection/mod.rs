//! The method for queues, stacks and priority queues: the monitors, and then a search.

mod blame;
mod decide;
mod method;
mod pairs;

pub(super) use method::Collection;
