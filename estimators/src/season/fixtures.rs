//! Series for the tests of this folder.
