//! Commands: query.
