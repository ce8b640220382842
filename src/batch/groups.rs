//! What reading a table by groups gives, whether its rows are values or packets.

use super::Key;
use crate::memory::Shortage;
use crate::{Error, Setting, Warning, message};

/// The groups of a table, in the order of their first rows.
pub(super) struct Groups<G> {
    pub groups: Vec<G>,
    /// The keys of each group.
    pub keys: Vec<Vec<Key>>,
    /// What the reader noticed in the table as a whole.
    pub warnings: Vec<Warning>,
}

/// About what a group takes beside its rows: its keys, its place in the index, and its buffers.
pub(super) const GROUP_BYTES: usize = 1024;

pub(super) fn too_many_groups(shortage: Shortage) -> Error {
    let remedy = message!("keep fewer with {}", Setting::Where);
    shortage.error("holding the groups", remedy)
}
