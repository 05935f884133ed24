//! The collections in plug-ins, allocators, signal handlers, ending threads and forked processes.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod allocator;
#[cfg(not(seniorobj_std_threads))]
mod fork;
mod refusal;
mod sharing;
mod support;
mod threads;
#[cfg(not(seniorobj_std_threads))]
mod unloading;

// These replace or step through the C library, as a sanitizer does itself.
#[cfg(not(any(seniorobj_sanitized, seniorobj_std_threads)))]
mod first_calls;
#[cfg(all(target_arch = "x86_64", not(any(seniorobj_sanitized, seniorobj_std_threads))))]
mod interruptions;
