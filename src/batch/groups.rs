//! What reading a table by groups gives, whether its rows are values or packets.

use super::Key;
use crate::Warning;

/// The groups of a table, in the order of their first rows.
pub(super) struct Groups<G> {
    pub groups: Vec<G>,
    /// The keys of each group.
    pub keys: Vec<Vec<Key>>,
    /// What the reader noticed in the table as a whole.
    pub warnings: Vec<Warning>,
}
