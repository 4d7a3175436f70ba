//! GLSL, ARB assembly and fixed-function state, compiled through one IR to SPIR-V.

pub mod glsl;
