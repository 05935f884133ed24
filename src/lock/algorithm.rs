//! Algorithm 1 of Tong Che, *Wait-Free Locks Should Not Fear Later Arrivals*, over the paper's
//! own abstractions. `X` is a descriptor whose key is already fixed.

/// The paper's `Cand`: a resettable minimum of the published descriptors.
pub trait Candidate<X> {
    /// `Cand.MinUpdate(x)`.
    fn min_update(&self, x: X);
    /// `Cand.Read()`, with `None` for INF.
    fn read(&self) -> Option<X>;
    /// `Cand.CAS(x, INF)`.
    fn reset(&self, x: X);
}

/// The paper's `Owner`: the descriptor being served, if any, and a generation that never recurs.
pub trait Owner<X> {
    /// Tells one tenure, or one idle spell, from every other.
    type Generation: Copy;
    /// `Owner.Read()`.
    fn read(&self) -> (Option<X>, Self::Generation);
    /// `Owner.Read() == (x, g)`.
    fn holds(&self, x: X, g: Self::Generation) -> bool;
    /// `Owner.CAS((⊥, g), (x, g))`, giving the new tenure's generation if it succeeded.
    fn install(&self, x: X, g: Self::Generation) -> Option<Self::Generation>;
    /// `Owner.CAS((x, g), (⊥, g + 1))`.
    fn release(&self, x: X, g: Self::Generation);
}

/// The rest of an *ordered service instance*: a monotone done test and a bounded service.
pub trait Service<X, Generation> {
    /// `x.done`. Once true, it stays true.
    fn is_done(&self, x: X) -> bool;
    /// `x.run()`. It returns within a bounded number of steps, and only once `x` is done.
    fn run(&self, x: X, g: Generation);
}

/// One caller's view of the three objects.
#[derive(Debug)]
pub struct Algorithm<'a, C: ?Sized, O, S> {
    /// `Cand`.
    pub candidate: &'a C,
    /// `Owner`.
    pub owner: &'a O,
    /// What it means to serve a descriptor.
    pub service: &'a S,
}

impl<C: ?Sized, O, S> Algorithm<'_, C, O, S> {
    /// `Lock(D)`, from just after the ticket until `d` is done.
    pub fn lock<X: Copy>(&self, d: X)
    where
        C: Candidate<X>,
        O: Owner<X>,
        S: Service<X, O::Generation>,
    {
        while !self.service.is_done(d) {
            self.candidate.min_update(d);
            self.assist();
        }
    }

    fn assist<X: Copy>(&self)
    where
        C: Candidate<X>,
        O: Owner<X>,
        S: Service<X, O::Generation>,
    {
        // The handshake: the owner is read before the done test, so if `x` finishes after the
        // test, the generation has moved and the installation fails.
        let (w, g) = self.owner.read();
        if let Some(w) = w {
            return self.help_owner(w, g);
        }
        let Some(x) = self.candidate.read() else {
            return;
        };
        if self.service.is_done(x) {
            return self.candidate.reset(x);
        }
        if let Some(g) = self.owner.install(x, g) {
            self.help_owner(x, g);
        }
    }

    fn help_owner<X: Copy>(&self, x: X, g: O::Generation)
    where
        C: Candidate<X>,
        O: Owner<X>,
        S: Service<X, O::Generation>,
    {
        if !self.owner.holds(x, g) {
            return;
        }
        if !self.service.is_done(x) {
            self.service.run(x, g);
        }
        if self.service.is_done(x) {
            self.candidate.reset(x);
            self.owner.release(x, g);
        }
    }
}
