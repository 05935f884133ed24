//! The depth-first walk.
//!
//! A node is a state and the set of calls not yet placed. That set is stored as the open calls and
//! the index from which none has been opened, so its size follows the overlap in the history, not
//! its length.
//!
//! These rules prune without changing how far the search can get:
//! - an open read that the state allows is placed at once;
//! - of calls that can stand in for each other, the one that returns first goes first;
//! - an optional call is placed only if it makes a difference to what comes next;
//! - a node is skipped if an earlier one differs only by having more pending calls left to use.

use super::machine::{Machine, Move, Slot};
use super::open::Agenda;
use super::size::hash_and_size;
use crate::budget::{Meter, Stop};
use crate::finding::DeadEnd;
use crate::history::NEVER;
use hashbrown::HashTable;
use std::ops::Range;

/// What an allocator adds to each block, roughly.
const ALLOCATION_OVERHEAD: usize = 16;

/// One of the moves from a node. The choice after its last open call leaves the first one out.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub from: usize,
    pub choice: u32,
    way: u32,
}

pub(super) struct Node<S> {
    pub state: S,
    hash: u64,
    /// Where in `Search::open_lists` its open calls are.
    open: Range<usize>,
    unopened: usize,
    pub reached_by: Edge,
}

/// How far a node has got.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    deadline: u64,
    placed: usize,
    pub node: usize,
}

/// A node on the current path.
struct Frame {
    next: Edge,
    /// It was reached by an optional call that nothing has noticed yet.
    is_speculative: bool,
}

pub(crate) struct Search<X: Machine> {
    pub(super) machine: X,
    pub(super) agenda: Agenda,
    /// The calls that return by this time must be placed.
    horizon: u64,
    /// Pending calls that may take effect any number of times, by position.
    repeatable: Vec<bool>,
    pub(super) nodes: Vec<Node<X::State>>,
    open_lists: Vec<usize>,
    seen: HashTable<usize>,
    path: Vec<Frame>,
    /// The open calls of the node being built.
    open: Vec<usize>,
    state_bytes: usize,
    unpaid_work: usize,
    pub(super) best: Reach,
}

impl<X: Machine> Search<X> {
    pub fn new(machine: X, slots: Vec<Slot>) -> Self {
        let expected_nodes = slots.len().min(64);
        Self {
            machine,
            agenda: Agenda::new(slots),
            horizon: NEVER - 1,
            repeatable: Vec::new(),
            nodes: Vec::with_capacity(expected_nodes),
            open_lists: Vec::with_capacity(4 * expected_nodes),
            seen: HashTable::with_capacity(expected_nodes),
            path: Vec::with_capacity(expected_nodes),
            open: Vec::new(),
            state_bytes: 0,
            unpaid_work: 0,
            best: Reach::default(),
        }
    }

    /// Makes it enough to place the calls that return by `horizon`.
    pub fn until(self, horizon: u64) -> Self {
        Self { horizon: horizon.min(NEVER - 1), ..self }
    }

    /// Lets the pending calls at the marked positions repeat. Only a dead end then means anything.
    pub fn repeating(self, repeatable: Vec<bool>) -> Self {
        Self { repeatable, ..self }
    }

    pub fn machine(&self) -> &X {
        &self.machine
    }

    /// Where every order fails, unless one works. After `Stop::Work` it can be run on.
    pub fn run(&mut self, meter: &mut Meter<'_>) -> Result<Option<DeadEnd>, Stop> {
        let placed_before = meter.progress.placed;
        let outcome = self.walk(placed_before, meter);
        meter.progress.placed = placed_before;
        outcome.map(|()| self.dead_end())
    }

    /// The call that no order so far has got past.
    pub fn dead_end(&self) -> Option<DeadEnd> {
        let Reach { deadline: time, node, .. } = self.best;
        let mut open = self.open_of(node).iter().map(|&index| &self.agenda.slots[index]);
        let slot = open.find(|slot| !slot.optional).filter(|_| time <= self.horizon)?;
        Some(DeadEnd { position: slot.position, time })
    }

    fn walk(&mut self, placed_before: usize, meter: &mut Meter<'_>) -> Result<(), Stop> {
        if self.nodes.is_empty() {
            self.enter(self.machine.init(), 0, Edge::default(), false);
        }
        while self.best.deadline <= self.horizon && !self.path.is_empty() {
            meter.progress.placed = placed_before + self.best.placed;
            meter.spend(1 + std::mem::take(&mut self.unpaid_work))?;
            if self.memory() > meter.memory_limit {
                return Err(Stop::Memory);
            }
            self.try_next_move();
        }
        Ok(())
    }

    fn try_next_move(&mut self) {
        let top = self.path.len() - 1;
        let Frame { next: edge, is_speculative } = self.path[top];
        let (node, choice) = (&self.nodes[edge.from], edge.choice as usize);
        let open = &self.open_lists[node.open.clone()];
        self.path[top].next = Edge { choice: edge.choice + 1, way: 0, ..edge };

        let (state, removed, is_optional) = match self.move_along(edge) {
            Some(step) => {
                let slot = &self.agenda.slots[open[choice]];
                // `enter` has already placed every read that this state allows.
                if slot.read_only || self.agenda.has_earlier_twin(open, choice) {
                    return;
                }
                if step.way + 1 < self.machine.ways(&node.state, step) {
                    self.path[top].next = Edge { way: edge.way + 1, ..edge };
                }
                let Some(state) = self.machine.step(&node.state, step) else { return };
                let before = &self.nodes[node.reached_by.from];
                let is_needless = (slot.optional && state == node.state)
                    || (is_speculative
                        && open[choice] < before.unopened
                        && self.machine.step(&before.state, step).as_ref() == Some(&state));
                if is_needless {
                    return;
                }
                let repeats = self.repeatable.get(slot.position) == Some(&true);
                (state, (!repeats).then_some(choice), slot.optional)
            }
            None if choice == open.len() && self.agenda.slots[open[0]].optional => {
                (node.state.clone(), Some(0), false)
            }
            None => return self.path.truncate(top),
        };
        self.open.clear();
        self.open.extend_from_slice(open);
        if let Some(choice) = removed {
            self.agenda.remove(&mut self.open, choice, node.unopened);
        }
        self.enter(state, node.unopened, edge, is_optional);
    }

    /// Moves to the node with `state` and `self.open`, unless it is known.
    fn enter(&mut self, state: X::State, unopened: usize, reached_by: Edge, is_optional: bool) {
        let mut is_speculative = is_optional;
        let opened = self
            .agenda
            .refill(&self.machine, &state, &mut self.open, unopened, |_| is_speculative = false);
        let (returning, pending) = self.agenda.split(&self.open);
        let (hash, state_bytes) = hash_and_size(&state, returning);
        self.unpaid_work += (opened - unopened) + self.open.len() / 8 + state_bytes / 64;
        let known = self.seen.find(hash, |&other| {
            let other = &self.nodes[other];
            self.unpaid_work += usize::from(other.hash == hash);
            other.hash == hash && other.unopened == opened && {
                let theirs = self.agenda.split(&self.open_lists[other.open.clone()]);
                theirs.0 == returning
                    && self.agenda.offers_all_of(theirs.1, pending)
                    && other.state == state
            }
        });
        if known.is_some() {
            return;
        }

        let (node, start) = (self.nodes.len(), self.open_lists.len());
        let reach = Reach {
            deadline: self.agenda.deadline(&self.open),
            placed: opened - returning.len(),
            node,
        };
        if (reach.deadline, reach.placed) > (self.best.deadline, self.best.placed) {
            self.best = reach;
        }
        self.open_lists.extend_from_slice(&self.open);
        let open = start..self.open_lists.len();
        self.nodes.push(Node { state, hash, open, unopened: opened, reached_by });
        self.seen.insert_unique(hash, node, |&other| self.nodes[other].hash);
        self.path.push(Frame { next: Edge { from: node, choice: 0, way: 0 }, is_speculative });
        self.state_bytes += state_bytes + ALLOCATION_OVERHEAD;
    }

    pub(super) fn open_of(&self, node: usize) -> &[usize] {
        &self.open_lists[self.nodes[node].open.clone()]
    }

    /// The call that `edge` places, if it places one.
    pub(super) fn move_along(&self, edge: Edge) -> Option<Move> {
        let open = self.open_of(edge.from);
        let position = self.agenda.slots[*open.get(edge.choice as usize)?].position;
        Some(Move { position, way: edge.way as usize, deadline: self.agenda.deadline(open) })
    }

    pub fn memory(&self) -> usize {
        self.state_bytes
            + size_of_val(self.nodes.as_slice())
            + size_of_val(self.open_lists.as_slice())
            + size_of_val(self.path.as_slice())
            + self.seen.allocation_size()
    }
}
