//! OpenGL's state, objects and commands.
