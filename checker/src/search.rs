//! The general search: Wing and Gong's backtracking with Lowe's memoisation.
//!
//! A node is a model state and the set of calls not yet placed. That set is stored as the *open*
//! calls, which nothing unplaced precedes, and the index from which no call has been opened. So a
//! node's size follows the overlap in the history, not its length.
//!
//! Two rules prune without changing how far the search can get:
//! - an open read-only call that the state allows is placed at once;
//! - a node is skipped if an earlier one differs only by having more pending calls left to use.

use crate::budget::{Meter, Stop};
use crate::finding::{Decision, Finding};
use crate::history::{Call, NEVER};
use crate::model::Model;
use hashbrown::HashTable;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

pub(crate) type CallOf<'h, M> = Call<'h, <M as Model>::Input, <M as Model>::Output>;

/// What an allocator adds to each block, roughly.
const ALLOCATION_OVERHEAD: usize = 16;

struct Node<S> {
    state: S,
    hash: u64,
    /// Where in `Search::open_lists` its open calls are, earliest return first.
    open: Range<usize>,
    unopened: usize,
}

/// A node on the current path, and how many of its moves have been tried.
struct Frame {
    node: usize,
    tried: usize,
}

struct Search<'a, 'h, M: Model + ?Sized> {
    model: &'a M,
    calls: &'a [CallOf<'h, M>],
    read_only: Vec<bool>,
    nodes: Vec<Node<M::State>>,
    open_lists: Vec<usize>,
    seen: HashTable<usize>,
    path: Vec<Frame>,
    /// The open calls of the node being built.
    open: Vec<usize>,
    state_bytes: usize,
    /// The latest return time that any node has had to meet.
    furthest: u64,
    placed_before: usize,
}

pub(crate) fn search<'h, M: Model + ?Sized>(
    model: &M,
    calls: &[CallOf<'h, M>],
    meter: &mut Meter<'_>,
) -> Decision<'h, M::Input, M::Output> {
    let expected_nodes = calls.len().min(64);
    let mut search = Search {
        model,
        calls,
        read_only: calls.iter().map(|call| model.is_read_only(call.input, call.output)).collect(),
        nodes: Vec::with_capacity(expected_nodes),
        open_lists: Vec::with_capacity(4 * expected_nodes),
        seen: HashTable::with_capacity(expected_nodes),
        path: Vec::with_capacity(expected_nodes),
        open: Vec::new(),
        state_bytes: 0,
        furthest: 0,
        placed_before: meter.progress.placed,
    };
    let found = search.run(meter);
    meter.progress.placed = search.placed_before;
    if found? {
        return Ok(Finding::Linearizable);
    }
    // Nothing got past `furthest`, so a call that returned later cannot be to blame.
    let furthest = search.furthest;
    let reached = calls.iter().take_while(|call| call.called <= furthest);
    let excuse = |call: &CallOf<'h, M>| Call {
        optional: call.optional || call.returned > furthest,
        ..*call
    };
    Ok(Finding::Suspects(reached.map(excuse).collect()))
}

impl<M: Model + ?Sized> Search<'_, '_, M> {
    /// Whether there is a linearization.
    fn run(&mut self, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        if self.enter(self.model.init(), 0, meter)? {
            return Ok(true);
        }
        while let Some(frame) = self.path.last_mut() {
            let node = &self.nodes[frame.node];
            let open = &self.open_lists[node.open.clone()];
            let choice = frame.tried;
            frame.tried += 1;
            meter.spend(1)?;

            let (removed, state) = match open.get(choice) {
                // `enter` has already placed every read that this state allows.
                Some(&index) if self.read_only[index] => continue,
                Some(&index) => {
                    let call = &self.calls[index];
                    match self.model.step(&node.state, call.input, call.output) {
                        Some(state) => (choice, state),
                        None => continue,
                    }
                }
                // The last move is to leave out an optional call whose time is up.
                None if choice == open.len() && self.calls[open[0]].optional => {
                    (0, node.state.clone())
                }
                None => {
                    self.path.pop();
                    continue;
                }
            };
            self.open.clear();
            self.open.extend_from_slice(open);
            self.open.remove(removed);
            if self.enter(state, node.unopened, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Moves to the node with `state` and `self.open`, unless it is known. True if it is the goal.
    fn enter(
        &mut self,
        state: M::State,
        unopened: usize,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let opened = self.open_calls(&state, unopened);
        let deadline = self.deadline();
        if deadline == NEVER {
            return Ok(true);
        }
        self.furthest = self.furthest.max(deadline);
        let placed = self.placed_before + opened - self.open.len();
        meter.progress.placed = meter.progress.placed.max(placed);

        let returning = self.open.partition_point(|&index| self.calls[index].returned != NEVER);
        let (returning, pending) = self.open.split_at(returning);
        let (hash, state_bytes) = hash_and_size(&state, returning);
        let mut work = (opened - unopened) + self.open.len() / 8 + state_bytes / 64;
        let known = self.seen.find(hash, |&other| {
            let other = &self.nodes[other];
            work += usize::from(other.hash == hash);
            other.hash == hash
                && other.unopened == opened
                && self.open_lists[other.open.clone()].strip_prefix(returning).is_some_and(|rest| {
                    rest.first().is_none_or(|&index| self.calls[index].returned == NEVER)
                        && is_subsequence(pending, rest)
                })
                && other.state == state
        });
        meter.spend(work)?;
        if known.is_some() {
            return Ok(false);
        }

        let (node, start) = (self.nodes.len(), self.open_lists.len());
        self.open_lists.extend_from_slice(&self.open);
        self.nodes.push(Node { state, hash, open: start..self.open_lists.len(), unopened: opened });
        self.seen.insert_unique(hash, node, |&other| self.nodes[other].hash);
        self.path.push(Frame { node, tried: 0 });
        self.state_bytes += state_bytes + ALLOCATION_OVERHEAD;
        if self.memory() > meter.memory_limit { Err(Stop::Memory) } else { Ok(false) }
    }

    /// Opens every call that nothing unplaced precedes, placing the reads that `state` allows.
    /// Returns the first call still unopened.
    fn open_calls(&mut self, state: &M::State, mut unopened: usize) -> usize {
        let (model, calls, read_only) = (self.model, self.calls, &self.read_only);
        let needs_no_move = |index: usize| {
            let call = &calls[index];
            read_only[index]
                && (call.optional || model.step(state, call.input, call.output).is_some())
        };
        self.open.retain(|&index| !needs_no_move(index));
        while let Some(call) = calls.get(unopened).filter(|call| call.called <= self.deadline()) {
            if !needs_no_move(unopened) {
                let at = self.open.partition_point(|&other| calls[other].returned <= call.returned);
                self.open.insert(at, unopened);
            }
            unopened += 1;
        }
        unopened
    }

    /// The earliest return among the open calls.
    fn deadline(&self) -> u64 {
        self.open.first().map_or(NEVER, |&index| self.calls[index].returned)
    }

    fn memory(&self) -> usize {
        self.state_bytes
            + size_of_val(self.nodes.as_slice())
            + size_of_val(self.open_lists.as_slice())
            + size_of_val(self.path.as_slice())
            + self.seen.allocation_size()
    }
}

fn is_subsequence(part: &[usize], whole: &[usize]) -> bool {
    let mut whole = whole.iter();
    part.iter().all(|wanted| whole.any(|item| item == wanted))
}

/// The hash of a node, and the bytes its state hashed, which stand in for its size on the heap.
fn hash_and_size(state: &impl Hash, returning: &[usize]) -> (u64, usize) {
    let inner = foldhash::fast::FixedState::default().build_hasher();
    let mut hasher = CountingHasher { inner, bytes: 0 };
    state.hash(&mut hasher);
    returning.hash(&mut hasher.inner);
    (hasher.finish(), hasher.bytes)
}

struct CountingHasher<H> {
    inner: H,
    bytes: usize,
}

impl<H: Hasher> Hasher for CountingHasher<H> {
    fn write(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len();
        self.inner.write(bytes);
    }

    fn finish(&self) -> u64 {
        self.inner.finish()
    }
}
