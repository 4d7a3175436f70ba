//! Commands: legacy.
