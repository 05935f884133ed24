//! A max-heap in an array. It is wide, because a store costs far more than a comparison.

use seniorobj::Stale;
use seniorobj::internal::{Held, Link, RawTx, Register, Seen, Segments, Word};

const ARITY: usize = 8;

const FULL: &str = "positions below the length are full";

pub(crate) struct Heap<T> {
    len: Word,
    /// The top is alone at the end of row 0, so the children of position `p` make up row `p + 1`.
    rows: Segments<[Link<T>; ARITY]>,
}

impl<T> Heap<T> {
    pub(crate) const fn new() -> Self {
        Self { len: Word::new(0), rows: Segments::new() }
    }

    #[inline]
    fn link(&self, position: usize) -> &Link<T> {
        let index = position + ARITY - 1;
        &self.rows.at(index / ARITY)[index % ARITY]
    }

    #[inline]
    pub(crate) fn len<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<usize, Stale> {
        Ok(self.len.get(tx)? as usize)
    }

    #[inline]
    pub(crate) fn peek<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Seen<'s, T>>, Stale> {
        match self.rows.get(0) {
            Some(row) => row[ARITY - 1].load(tx),
            None => Ok(None),
        }
    }

    /// Takes out every item, in no particular order. The heap must not be used afterwards.
    pub(crate) fn dismantle(&mut self) -> Vec<T> {
        let links = self.rows.take_segments().into_iter().flatten().flatten();
        links.filter_map(|mut link| link.take_exclusive()).collect()
    }
}

/// Where a new item belongs, in a heap that has not changed since.
pub(crate) struct Place {
    position: usize,
    len: usize,
}

#[inline]
fn parent_of(position: usize) -> usize {
    (position - 1) / ARITY
}

/// All comparisons come before the first store. Loads are cheapest then, and a panic in `Ord`
/// leaves the heap as it was, even if the closure catches it.
impl<T: Ord> Heap<T> {
    #[inline]
    pub(crate) fn place_for<'s>(&'s self, tx: &mut RawTx<'s>, item: &T) -> Result<Place, Stale> {
        let len = self.len(tx)?;
        let mut position = len;
        while position > 0 && item > self.link(parent_of(position)).load(tx)?.expect(FULL).get() {
            position = parent_of(position);
        }
        Ok(Place { position, len })
    }

    #[inline]
    pub(crate) fn insert<'s>(
        &'s self,
        tx: &mut RawTx<'s>,
        place: Place,
        item: Held<'s, T>,
    ) -> Result<(), Stale> {
        let mut hole = place.len;
        while hole > place.position {
            let sinking = self.link(parent_of(hole)).take(tx)?.expect(FULL);
            self.link(hole).put(tx, sinking);
            hole = parent_of(hole);
        }
        self.link(hole).put(tx, item);
        self.len.set(tx, place.len as u64 + 1);
        Ok(())
    }

    #[inline]
    pub(crate) fn pop<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<Option<Held<'s, T>>, Stale> {
        let Some(len) = self.len(tx)?.checked_sub(1) else { return Ok(None) };
        let last = self.link(len);
        let (sinking, mut position) = (last.load(tx)?.expect(FULL).get(), 0);
        while let first_child = position * ARITY + 1
            && first_child < len
        {
            let row = self.rows.at(position + 1);
            let (offset, greatest) = match len - first_child {
                ARITY.. => greatest_of(tx, row)?,
                children => greatest_of(tx, &row[..children])?,
            };
            if sinking >= greatest {
                break;
            }
            position = first_child + offset;
        }
        self.len.set(tx, len as u64);
        // The last item goes there, and everything on the way moves up, which pushes out the top.
        let mut displaced = last.take(tx)?;
        if len > 0 {
            displaced = self.link(position).replace(tx, displaced)?;
            while position > 0 {
                position = parent_of(position);
                displaced = self.link(position).replace(tx, displaced)?;
            }
        }
        Ok(displaced)
    }
}

#[inline]
fn greatest_of<'s, T: Ord>(
    tx: &mut RawTx<'s>,
    links: &'s [Link<T>],
) -> Result<(usize, &'s T), Stale> {
    let mut greatest = (0, links[0].load(tx)?.expect(FULL).get());
    for (offset, link) in links.iter().enumerate().skip(1) {
        let item = link.load(tx)?.expect(FULL).get();
        greatest = std::hint::select_unpredictable(item > greatest.1, (offset, item), greatest);
    }
    Ok(greatest)
}
