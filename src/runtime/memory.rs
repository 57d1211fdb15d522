//! Allocation that reports failure instead of aborting. Buffers keep their capacity for reuse.

use crate::error::Result;

pub trait Buffer<T> {
    /// Empties the buffer and makes room for `capacity` pushes.
    fn reset(&mut self, capacity: usize) -> Result<()>;
    /// Replaces the contents.
    fn assign(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<()>;
    /// Sets the length, keeping the old items and filling up with defaults.
    fn set_length(&mut self, length: usize) -> Result<()>
    where
        T: Default;
    fn try_push(&mut self, item: T) -> Result<()>;
}

impl<T> Buffer<T> for Vec<T> {
    fn reset(&mut self, capacity: usize) -> Result<()> {
        self.clear();
        Ok(self.try_reserve_exact(capacity)?)
    }

    fn assign(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<()> {
        self.reset(items.len())?;
        self.extend(items);
        Ok(())
    }

    #[inline]
    fn set_length(&mut self, length: usize) -> Result<()>
    where
        T: Default,
    {
        if self.len() == length {
            return Ok(());
        }
        self.try_reserve_exact(length.saturating_sub(self.len()))?;
        self.resize_with(length, T::default);
        Ok(())
    }

    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }
}

/// Checks that `bytes` can be had, ahead of a dependency that would abort without them.
pub fn probe(bytes: usize) -> Result<()> {
    let mut block = Vec::<u8>::new();
    block.try_reserve_exact(bytes)?;
    std::hint::black_box(&mut block);
    Ok(())
}
