//! Plans and tables that are made once and shared between calls and threads.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Keeps the most recently used values, so that series of many lengths cannot fill the memory.
pub(crate) struct Cache<K, V: ?Sized> {
    capacity: usize,
    /// The most recently used comes first.
    entries: Mutex<Vec<(K, Arc<V>)>>,
}

impl<K: PartialEq, V: ?Sized> Cache<K, V> {
    pub const fn new(capacity: usize) -> Self {
        Self {
            capacity,
            entries: Mutex::new(Vec::new()),
        }
    }

    /// The value for `key`, from `make` if it is not kept.
    ///
    /// `make` runs outside the lock: two threads may both run it, but neither waits for the other.
    pub fn get(&self, key: K, make: impl FnOnce() -> Arc<V>) -> Arc<V> {
        if let Some(value) = self.find(&key) {
            return value;
        }
        let value = make();
        let mut entries = self.lock();
        entries.truncate(self.capacity - 1);
        entries.insert(0, (key, Arc::clone(&value)));
        value
    }

    /// Looks `key` up, and marks it as just used.
    fn find(&self, key: &K) -> Option<Arc<V>> {
        let mut entries = self.lock();
        let at = entries.iter().position(|(known, _)| known == key)?;
        entries[..=at].rotate_right(1);
        Some(Arc::clone(&entries[0].1))
    }

    fn lock(&self) -> MutexGuard<'_, Vec<(K, Arc<V>)>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drops_the_least_recently_used() {
        let cache = Cache::new(2);
        let get = |key, fresh| *cache.get(key, || Arc::new(fresh));
        assert_eq!(
            [get('a', 1), get('b', 2), get('a', 3), get('c', 4)],
            [1, 2, 1, 4]
        );
        assert_eq!([get('a', 5), get('b', 6)], [1, 6]);
    }
}
