//! Compares Scoria's speed with Zink's and llvmpipe's.

fn main() {}
