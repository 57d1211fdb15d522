//! The list of the estimates that still move, and work on each of them, shared among threads.

use crate::error::Result;
use crate::evaluate::Query;
use crate::proof::Root;
use crate::runtime::memory::Buffer;
use crate::runtime::{Context, threads};

/// The work on one estimate, in terms of a direct sum.
const TERMS_PER_MOVER: usize = 128;
/// The estimates that a thread takes at a time: some microseconds of work.
const SHARE_LENGTH: usize = 256;

#[derive(Default)]
pub struct Movers {
    /// In the order of the roots.
    pub queries: Vec<Query>,
    /// For each query, how many roots from its own on still move: 0, 1 or 2.
    heirs: Vec<u8>,
    next: Vec<Query>,
}

/// A run of the list, with the roots from its first on.
pub struct Share<'a> {
    start: usize,
    queries: &'a [Query],
    heirs: &'a mut [u8],
    roots: &'a mut [Root],
}

impl Share<'_> {
    /// `work` gets each query's place in the list, the query, and the roots from its own on. It returns the heirs.
    #[inline(always)]
    pub fn for_each(self, work: impl Fn(usize, Query, &mut [Root]) -> u8) {
        for ((place, &query), heirs) in (self.start..).zip(self.queries).zip(self.heirs) {
            *heirs = work(place, query, &mut self.roots[(query.root - self.queries[0].root) as usize..]);
        }
    }
}

impl Movers {
    pub fn choose(&mut self, roots: &[Root], moves: impl Fn(&Root) -> bool) -> Result<()> {
        self.queries.reset(roots.len())?;
        self.next.reset(roots.len())?;
        self.heirs.reset(roots.len())?;
        self.queries.extend((0..roots.len()).filter(|&index| moves(&roots[index])).map(Query::new));
        Ok(())
    }

    /// Runs `work` on each share of a list that is not empty, and keeps the heirs. Returns how many queries had none.
    pub fn update(
        &mut self,
        roots: &mut [Root],
        context: &mut Context,
        work: impl Fn(Share) + Sync,
    ) -> Result<usize> {
        let Self { queries, heirs, next } = self;
        let terms = queries.len() * TERMS_PER_MOVER;
        heirs.resize(queries.len(), 0);
        let mut rest = &mut roots[queries[0].root as usize..];
        let shares =
            queries.chunks(SHARE_LENGTH).zip(heirs.chunks_mut(SHARE_LENGTH)).zip((0..).step_by(SHARE_LENGTH));
        let shares = shares.map(|((own, heirs), start)| {
            let end = queries
                .get(start + SHARE_LENGTH)
                .map_or(rest.len(), |next| (next.root - own[0].root) as usize);
            Share {
                start,
                queries: own,
                heirs,
                roots: rest.split_off_mut(..end).expect("the list is in order"),
            }
        });
        threads::for_each(context, terms, shares, work)?;

        next.resize(queries.len() + heirs.iter().filter(|&&heirs| heirs == 2).count(), Query::default());
        let mut kept = 0;
        for (&query, &heirs) in queries.iter().zip(&*heirs) {
            // Written in any case, as a branch would be mispredicted.
            next[kept] = query;
            if heirs == 2 {
                next[kept + 1] = Query::new(query.root as usize + 1);
            }
            kept += usize::from(heirs);
        }
        next.truncate(kept);
        std::mem::swap(queries, next);
        Ok(heirs.iter().filter(|&&heirs| heirs == 0).count())
    }
}
