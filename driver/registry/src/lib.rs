//! Khronos's OpenGL registry, parsed for build scripts.
