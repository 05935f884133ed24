//! A max-heap in an array. It is wide, because a store costs far more than a comparison.

use seniorobj::Stale;
use seniorobj::internal::{Held, Link, RawTx, Register, Segments};

const ARITY: usize = 8;

const FULL: &str = "positions below the length are full";

pub(crate) struct Heap<R, T> {
    len: R,
    /// The top is alone at the end of row 0, so the children of position `p` make up row `p + 1`.
    rows: Segments<[Link<T>; ARITY]>,
}

impl<R: Register, T> Heap<R, T> {
    pub(crate) const fn new(len: R) -> Self {
        Self { len, rows: Segments::new() }
    }

    #[inline(always)]
    fn link(&self, position: usize) -> &Link<T> {
        let index = position + ARITY - 1;
        &self.rows.at(index / ARITY)[index % ARITY]
    }

    #[inline]
    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.len.get(tx)? as usize)
    }

    #[inline]
    pub(crate) fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<&'s T>, Stale> {
        match self.rows.get(0) {
            Some(row) => Ok(row[ARITY - 1].load(tx)?.get()),
            None => Ok(None),
        }
    }

    /// Takes out every item, in no particular order. The heap must not be used afterwards.
    pub(crate) fn dismantle(&mut self) -> Vec<T> {
        let links = self.rows.take_segments().into_iter().flatten().flatten();
        links.filter_map(|mut link| Some(*link.take_exclusive()?)).collect()
    }
}

impl<R: Register, T: Ord> Heap<R, T> {
    #[inline(always)]
    pub(crate) fn push<'s>(&'s self, tx: &mut RawTx<'s>, item: Held<'s, T>) -> Result<(), Stale> {
        let mut position = self.len(tx)?;
        self.len.set(tx, position as u64 + 1);
        let mut hole = self.link(position);
        while position > 0 {
            position = (position - 1) / ARITY;
            let parent = self.link(position);
            if item.get() <= parent.load(tx)?.get().expect(FULL) {
                break;
            }
            parent.move_to(tx, hole)?;
            hole = parent;
        }
        hole.put(tx, item);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Held<'s, T>>, Stale> {
        let Some(len) = self.len(tx)?.checked_sub(1) else { return Ok(None) };
        self.len.set(tx, len as u64);
        let last = self.link(len).take(tx)?.expect(FULL);
        if len == 0 {
            return Ok(Some(last));
        }
        let (mut position, mut hole) = (0, self.link(0));
        let top = hole.take(tx)?;
        while let first_child = position * ARITY + 1
            && first_child < len
        {
            let children = &self.rows.at(position + 1)[..ARITY.min(len - first_child)];
            let (offset, greatest) = greatest_of(tx, children)?;
            if last.get() >= greatest {
                break;
            }
            children[offset].move_to(tx, hole)?;
            (position, hole) = (first_child + offset, &children[offset]);
        }
        hole.put(tx, last);
        Ok(top)
    }
}

#[inline(always)]
fn greatest_of<'s, T: Ord>(
    tx: &mut RawTx<'s>,
    links: &'s [Link<T>],
) -> Result<(usize, &'s T), Stale> {
    let mut greatest = (0, links[0].load(tx)?.get().expect(FULL));
    for (offset, link) in links.iter().enumerate().skip(1) {
        let item = link.load(tx)?.get().expect(FULL);
        greatest = std::hint::select_unpredictable(item > greatest.1, (offset, item), greatest);
    }
    Ok(greatest)
}
