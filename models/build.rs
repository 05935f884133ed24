//! Copies the queues' sources for `tests/queues`, since their crate cannot be built under loom:
//! its constructors are `const`, and loom's atomics are made at run time.

use std::path::{Path, PathBuf};
use std::{env, fs};

const MODULES: [&str; 6] = ["arena", "carriers", "drop_all", "linear", "parcels", "sequential"];

/// The modules of `sequential` that the queues and the stack use.
const SEQUENTIAL: [&str; 9] =
    ["boxes", "ends", "fifo", "laps", "lifo", "loan", "parcelled", "ring", "slots"];

/// Blocks of two slots are reused within a few calls, and few spare buffers are quick to make.
const EDITS: [(&str, &str); 3] = [
    ("const fn", "fn"),
    ("CELLS_PER_BLOCK: usize = 64", "CELLS_PER_BLOCK: usize = 2"),
    ("SPARE: usize = 256", "SPARE: usize = 1"),
];

fn copy(from: &Path, to: &Path, edits_made: &mut [bool; EDITS.len()]) {
    if from.is_dir() {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            copy(&entry.path(), &to.join(entry.file_name()), edits_made);
        }
        return;
    }
    let mut source = fs::read_to_string(from).unwrap();
    for ((old, new), made) in EDITS.into_iter().zip(edits_made) {
        *made |= source.contains(old);
        source = source.replace(old, new);
    }
    if from.ends_with("sequential/mod.rs") {
        let names = |line: &str, module| {
            line == format!("mod {module};") || line.contains(&format!("use {module}::"))
        };
        let kept =
            source.lines().filter(|line| SEQUENTIAL.iter().any(|module| names(line, module)));
        source = kept.collect::<Vec<_>>().join("\n");
    }
    fs::write(to, source).unwrap();
}

fn main() {
    let (from, to) =
        (Path::new("../structures/src"), PathBuf::from(env::var_os("OUT_DIR").unwrap()));
    println!("cargo::rerun-if-changed={}", from.display());
    let mut edits_made = [false; EDITS.len()];
    copy(from, &to, &mut edits_made);
    assert_eq!(edits_made, [true; EDITS.len()], "the sources no longer match {EDITS:?}");
    let declare = |module| {
        let file = if to.join(module).is_dir() {
            format!("{module}/mod.rs")
        } else {
            format!("{module}.rs")
        };
        format!("#[path = {:?}] #[allow(unused, clippy::all)] mod {module};\n", to.join(file))
    };
    fs::write(to.join("modules.rs"), MODULES.map(declare).concat()).unwrap();
}
