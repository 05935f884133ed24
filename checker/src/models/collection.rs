//! The queue, the stack and the priority queue, which differ only in where a push goes.

use crate::model::{Families, Model};
use crate::vocabulary::{CollectionOp, CollectionOutput, Discipline};
use std::collections::VecDeque;
use std::hash::Hash;

dataless_model! {
    /// An unbounded first-in, first-out queue.
    ///
    /// ```
    /// use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Queue};
    /// use seniorobj_check::{History, ProcessId, check};
    ///
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(0), Push('a'), Pushed, 0..=1);
    /// history.add_completed(ProcessId(0), Push('b'), Pushed, 2..=3);
    /// history.add_completed(ProcessId(1), Pop, Value(Some('a')), 4..=5);
    /// history.add_completed(ProcessId(1), Len, Length(1), 6..=7);
    /// assert!(check(&Queue::new(), &history).is_linearizable());
    /// ```
    Queue<T>
}

dataless_model! {
    /// An unbounded last-in, first-out stack.
    ///
    /// ```
    /// # use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, Stack};
    /// # use seniorobj_check::{History, ProcessId, check};
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(0), Push('a'), Pushed, 0..=1);
    /// history.add_completed(ProcessId(0), Push('b'), Pushed, 2..=3);
    /// history.add_completed(ProcessId(1), Peek, Value(Some('b')), 4..=5);
    /// assert!(check(&Stack::new(), &history).is_linearizable());
    /// ```
    Stack<T>
}

dataless_model! {
    /// An unbounded priority queue. The greatest value leaves first, and duplicates are kept.
    ///
    /// ```
    /// # use seniorobj_check::models::{CollectionOp::*, CollectionOutput::*, PriorityQueue};
    /// # use seniorobj_check::{History, ProcessId, check};
    /// let mut history = History::new();
    /// history.add_completed(ProcessId(0), Push(9), Pushed, 0..=1);
    /// history.add_completed(ProcessId(0), Push(2), Pushed, 2..=3);
    /// history.add_completed(ProcessId(1), Pop, Value(Some(9)), 4..=5);
    /// assert!(check(&PriorityQueue::new(), &history).is_linearizable());
    /// ```
    PriorityQueue<T>
}

impl<T: Clone + Eq + Hash> Model for Discipline<T> {
    type State = VecDeque<T>;
    type Input = CollectionOp<T>;
    type Output = CollectionOutput<T>;

    fn init(&self) -> VecDeque<T> {
        VecDeque::new()
    }

    fn step(
        &self,
        values: &VecDeque<T>,
        input: &Self::Input,
        output: Option<&Self::Output>,
    ) -> Option<VecDeque<T>> {
        use {CollectionOp::*, CollectionOutput::*};
        let allowed = match (input, output) {
            (_, None) | (Push(_), Some(Pushed)) => true,
            (Pop | Peek, Some(Value(found))) => found.as_ref() == values.front(),
            (PopAtLeast(floor), Some(Value(found))) => {
                self.at_least(floor, values) == Some(found.as_ref())
            }
            (Len, Some(Length(length))) => *length == values.len(),
            _ => false,
        };
        allowed.then(|| match input {
            Push(value) => {
                let ahead = self.place_for(value, values, |value| value);
                values.range(..ahead).chain([value]).chain(values.range(ahead..)).cloned().collect()
            }
            PopAtLeast(floor) if self.at_least(floor, values).flatten().is_none() => values.clone(),
            Pop | PopAtLeast(_) => values.iter().skip(1).cloned().collect(),
            Peek | Len => values.clone(),
        })
    }

    fn expected_output(&self, values: &VecDeque<T>, input: &Self::Input) -> Option<Self::Output> {
        use {CollectionOp::*, CollectionOutput::*};
        Some(match input {
            Push(_) => Pushed,
            Pop | Peek => Value(values.front().cloned()),
            PopAtLeast(floor) => Value(self.at_least(floor, values)?.cloned()),
            Len => Length(values.len()),
        })
    }

    fn is_read_only(&self, input: &Self::Input, output: Option<&Self::Output>) -> bool {
        use {CollectionOp::*, CollectionOutput::*};
        matches!((input, output), (Peek | Len, _) | (Pop | PopAtLeast(_), Some(Value(None))))
    }
}

macro_rules! model_with_discipline {
    ($name:ident, $bound:ident, $discipline:expr) => {
        impl<T: Clone + $bound + Hash> Model for $name<T> {
            type State = VecDeque<T>;
            type Input = CollectionOp<T>;
            type Output = CollectionOutput<T>;

            fn init(&self) -> VecDeque<T> {
                VecDeque::new()
            }

            fn step(
                &self,
                values: &VecDeque<T>,
                input: &Self::Input,
                output: Option<&Self::Output>,
            ) -> Option<VecDeque<T>> {
                $discipline.step(values, input, output)
            }

            fn is_read_only(&self, input: &Self::Input, output: Option<&Self::Output>) -> bool {
                $discipline.is_read_only(input, output)
            }

            fn expected_output(
                &self,
                values: &VecDeque<T>,
                input: &Self::Input,
            ) -> Option<Self::Output> {
                $discipline.expected_output(values, input)
            }

            fn __family<'m, F: Families<'m>>(&'m self) -> Option<F::Of<Self::Input, Self::Output>> {
                Some(F::collection($discipline))
            }
        }
    };
}

model_with_discipline!(Queue, Eq, Discipline::Oldest);
model_with_discipline!(Stack, Eq, Discipline::Newest);
model_with_discipline!(PriorityQueue, Ord, Discipline::Greatest(T::cmp));
