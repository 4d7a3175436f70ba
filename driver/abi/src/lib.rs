//! OpenGL's C types and enumerants.
