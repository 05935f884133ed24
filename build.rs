//! Names this build, so that a host and its plug-in can tell whether they may share an object.
//! Rust's layouts and calling convention hold for one compiler, and a version for many commits.
//! It also finds out whether ThreadSanitizer is on, which stable code cannot ask.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        paths.iter().try_for_each(|path| hash_files(path, hasher))?;
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        fs::read_to_string(path)?.lines().for_each(|line| line.hash(hasher));
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    let compiler = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    Command::new(compiler).arg("--version").output()?.stdout.trim_ascii().hash(&mut hasher);
    // In a checkout the collections' layouts change too. As packages, they pin this exact version.
    for source in ["src", "structures/src"].map(Path::new).into_iter().filter(|at| at.is_dir()) {
        hash_files(source, &mut hasher)?;
        println!("cargo::rerun-if-changed={}", source.display());
    }
    if env::var("CARGO_CFG_SANITIZE").is_ok_and(|sanitizers| sanitizers.contains("thread")) {
        println!("cargo::rustc-cfg=seniorobj_tsan");
    }
    println!(
        "cargo::rustc-env=SENIOROBJ_BUILD={}+{:x}",
        env!("CARGO_PKG_VERSION"),
        hasher.finish()
    );
    Ok(())
}
