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
    /// For each query, how many roots from its own on still move: 0, 1, or 2 if its mirror image has parted from it.
    still_moving: Vec<u8>,
    next: Vec<Query>,
}

impl Movers {
    pub fn choose(&mut self, roots: &[Root], moves: impl Fn(&Root) -> bool) -> Result<()> {
        self.queries.reset(roots.len())?;
        self.next.reset(roots.len())?;
        self.still_moving.reset(roots.len())?;
        self.queries.extend((0..roots.len()).filter(|&index| moves(&roots[index])).map(Query::new));
        Ok(())
    }

    /// The list as it was before the last `update`.
    pub fn previous(&self) -> &[Query] {
        &self.next
    }

    /// Runs `work` on each query of a list that is not empty. It gets the query's place, the query, and the roots from its
    /// own on, and returns how many of those still move. Only they stay listed. Returns how many queries have left.
    pub fn update(
        &mut self,
        roots: &mut [Root],
        context: &mut Context,
        work: impl Fn(usize, Query, &mut [Root]) -> u8 + Sync,
    ) -> Result<usize> {
        let Self { queries, still_moving, next } = self;
        let terms = queries.len() * TERMS_PER_MOVER;
        still_moving.resize(queries.len(), 0);
        let mut rest = &mut roots[queries[0].root as usize..];
        let shares = queries
            .chunks(SHARE_LENGTH)
            .zip(still_moving.chunks_mut(SHARE_LENGTH))
            .zip((0..).step_by(SHARE_LENGTH));
        let shares = shares.map(|((own, still_moving), start)| {
            let end = queries
                .get(start + SHARE_LENGTH)
                .map_or(rest.len(), |next| (next.root - own[0].root) as usize);
            (start, own, still_moving, rest.split_off_mut(..end).expect("the list is in order"))
        });
        threads::for_each(context, terms, shares, |(start, own, still_moving, roots)| {
            for ((place, &query), count) in (start..).zip(own).zip(still_moving) {
                *count = work(place, query, &mut roots[(query.root - own[0].root) as usize..]);
            }
        })?;

        next.resize(
            queries.len() + still_moving.iter().filter(|&&count| count == 2).count(),
            Query::default(),
        );
        let mut kept = 0;
        for (&query, &count) in queries.iter().zip(&*still_moving) {
            // Written in any case, as a branch would be mispredicted.
            next[kept] = query;
            if count == 2 {
                next[kept + 1] = Query::new(query.root as usize + 1);
            }
            kept += usize::from(count);
        }
        next.truncate(kept);
        std::mem::swap(queries, next);
        Ok(still_moving.iter().filter(|&&count| count == 0).count())
    }
}
