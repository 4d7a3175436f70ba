//! The IR, the fixed-function and ARB front ends, the lowerings and the SPIR-V writer, without a device.

mod arb;
mod assembling;
mod builder;
mod fixed;
mod random;
mod support;
