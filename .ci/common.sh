# Sourced by every stage: moves to the root of the checkout, and holds what stages share.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")
export CARGO_TARGET_DIR
# Incremental state only slows a build that starts from nothing.
export CARGO_INCREMENTAL=${CARGO_INCREMENTAL:-0}
# So does debugging information. The sanitizers' profile keeps its line tables.
export CARGO_PROFILE_DEV_DEBUG=${CARGO_PROFILE_DEV_DEBUG:-false}
# Many tests panic on purpose, and a backtrace for each takes longer than the test.
export RUST_BACKTRACE=0
# Debian's libFuzzer, so that neither clippy nor the fuzzer has to compile one.
export CUSTOM_LIBFUZZER_PATH=/usr/lib/llvm-14/lib/libFuzzer.a
cd "$root"

X86=x86_64-unknown-linux-gnu
ARM=aarch64-unknown-linux-gnu

fail() {
    echo "error: $*" >&2
    exit 1
}

# Runs cargo with a build directory of its own, since other flags would evict the main build.
apart() {
    CARGO_TARGET_DIR=$CARGO_TARGET_DIR/$1 "${@:2}"
}

# Rebuilds the standard library too, without its code for naming the frames of a backtrace.
cargo_with_std() {
    RUSTC_BOOTSTRAP=1 cargo -Zbuild-std -Zbuild-std-features=panic-unwind "$@"
}

# Takes a cargo command and its arguments, and runs it for AArch64 with LSE.
cargo_for_arm() {
    local cargo=cargo
    [[ -d $(rustc --print target-libdir --target $ARM) ]] || cargo=cargo_with_std
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
        CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu" \
        RUSTFLAGS="-Ctarget-feature=+lse -Cdebuginfo=0" \
        apart arm $cargo "$1" --locked --profile checked --target $ARM "${@:2}"
}

# What both sanitizers run.
SANITIZED=(--locked --no-fail-fast --profile checked --target $X86 -p seniorobj-collections --test stress --test dropping)

# Every unoptimised test takes these, since other packages or features would rebuild the dependencies.
WORKSPACE=(--locked --workspace --features seniorobj-collections/serde)

# Loads plug-in $1 into the main build's tests, which must find its layout incompatible.
expect_refusal_of() {
    INCOMPATIBLE_PLUGIN=$1 cargo test "${WORKSPACE[@]}" --test hosts -- --ignored refusal
}
