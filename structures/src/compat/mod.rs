//! The interfaces of dashmap and papaya, over [`HashMap`](crate::HashMap).
//!
//! Each module has the names, paths and result types of its crate, wherever they have a wait-free
//! meaning. The manual's page on migrating lists what is missing, with recipes.
//!
//! ```
//! use seniorobj_collections::compat::dashmap;
//!
//! let names = dashmap::DashMap::new();
//! names.insert(1, "one");
//! assert_eq!(names.remove(&1), Some((1, "one")));
//! ```

// Not at the crate's root, where a glob import would make their names clash with the crates'.
pub mod dashmap;
mod forward;
pub mod papaya;
