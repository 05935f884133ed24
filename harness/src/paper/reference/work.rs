//! Two ways to serve a fetch-and-increment.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::Register;
use super::keys::Token;

/// What a tenure is for.
pub(super) trait Work {
    /// The most steps that [`Work::serve`] takes.
    fn service_steps(&self) -> u64;
    fn is_done(&self, x: Token) -> bool;
    fn serve(&self, x: Token, generation: u64);
    fn result(&self, x: Token) -> u64;
}

/// An idempotent thunk that adds one to a shared count.
#[derive(Default)]
pub(super) struct Increment {
    count: Register<u64>,
    /// Fresh for every call and never freed, as the paper assumes.
    descriptors: RefCell<BTreeMap<Token, Rc<Descriptor>>>,
}

#[derive(Default)]
struct Descriptor {
    /// The count that the first run saw.
    log: Register<Option<u64>>,
    done: Register<bool>,
}

impl Increment {
    fn descriptor(&self, x: Token) -> Rc<Descriptor> {
        Rc::clone(self.descriptors.borrow_mut().entry(x).or_default())
    }
}

impl Work for Increment {
    fn service_steps(&self) -> u64 {
        5
    }

    fn is_done(&self, x: Token) -> bool {
        self.descriptor(x).done.read()
    }

    fn serve(&self, x: Token, _: u64) {
        let descriptor = self.descriptor(x);
        descriptor.log.cas(&None, Some(self.count.read()));
        let before = self.result(x);
        self.count.cas(&before, before + 1);
        descriptor.done.write(true);
    }

    fn result(&self, x: Token) -> u64 {
        self.descriptor(x).log.read().expect("a run has logged the count")
    }
}

/// The latest call of a process that has been answered, and the answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reply<T> {
    pub(super) sequence: u64,
    pub(super) result: T,
}

/// Algorithm 2: all replies in one register, and the owner's generation as the count.
pub(super) struct Replies(Register<Vec<Reply<u64>>>);

impl Replies {
    pub(super) fn new(processes: usize) -> Self {
        Self(Register::new(vec![Reply::default(); processes]))
    }
}

impl Work for Replies {
    /// A failed CAS means that another helper has answered, which the next read shows.
    fn service_steps(&self) -> u64 {
        3
    }

    fn is_done(&self, Token { caller, .. }: Token) -> bool {
        self.0.view(|replies| replies[caller.process].sequence >= caller.sequence)
    }

    fn serve(&self, Token { caller, .. }: Token, generation: u64) {
        while let seen = self.0.read()
            && seen[caller.process].sequence < caller.sequence
        {
            let mut answered = seen.clone();
            answered[caller.process] = Reply { sequence: caller.sequence, result: generation };
            if self.0.cas(&seen, answered) {
                return;
            }
        }
    }

    fn result(&self, x: Token) -> u64 {
        self.0.view(|replies| replies[x.caller.process].result)
    }
}
