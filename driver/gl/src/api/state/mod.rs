//! Commands: state.
