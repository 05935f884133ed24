use seniorobj_collections::{Stale, Tx, TxBox, TxCell, TxHeap, TxMap, TxQueue, TxStack, TxVec};

use crate::items::{Item, Owning};

/// One of each building block. An item passes through all that can hold one.
#[derive(Default)]
pub struct Parts {
    queue: TxQueue<Owning>,
    stack: TxStack<Owning>,
    heap: TxHeap<Owning>,
    map: TxMap<u64, Owning>,
    vec: TxVec<Owning>,
    /// With padding.
    latest: TxCell<(u8, u32)>,
    visits: TxBox<u64>,
}

impl Parts {
    pub(crate) fn put<'s>(&'s self, tx: &mut Tx<'s>, item: &Owning) -> Result<(), Stale> {
        self.visit(tx)?;
        self.queue.push(tx, item.clone())?;
        self.map.insert(tx, item.number(), item.clone()).map(drop)
    }

    pub(crate) fn take<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Option<Owning>, Stale> {
        let Some(item) = self.queue.pop(tx)? else { return Ok(None) };
        // An equal number may have replaced it there, and left.
        let item = self.map.remove(tx, &item.number())?.unwrap_or(item);
        self.stack.push(tx, item.clone())?;
        let item = self.stack.pop(tx)?.expect("it was just pushed");
        self.heap.push(tx, item.clone())?;
        let item = self.heap.pop(tx)?.expect("it was just pushed");
        self.vec.push(tx, item.clone())?;
        Ok(self.vec.pop(tx)?.cloned())
    }

    pub(crate) fn visit<'s>(&'s self, tx: &mut Tx<'s>) -> Result<u64, Stale> {
        let visits = *self.visits.get(tx)?;
        assert_eq!(tx.load(&self.latest)?, (visits as u8, visits as u32));
        let visits = visits + 1;
        tx.store(&self.latest, (visits as u8, visits as u32))?;
        self.visits.replace(tx, visits)?;
        Ok(visits)
    }
}
