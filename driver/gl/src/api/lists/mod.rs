//! Commands: lists.
