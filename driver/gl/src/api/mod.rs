//! The handlers of OpenGL's commands: validation, then a change of state or a draw.
//!
//! A `pub fn` whose doc comment starts with lines of back-quoted command names handles those commands and their
//! aliases; braces expand as in a shell. The build script wraps it in the C ABI, the panic guard, the error flag and
//! display-list recording. Its parameters are the C ones, except that:
//!
//! - `GLboolean` is `bool`, and pointers are [`In`](crate::client::In) and [`Out`](crate::client::Out);
//! - a last parameter `[T; N]` gathers the trailing scalars, or reads the vector form's pointer;
//! - const generics, which come first, take the digits in the command's name; `const NAMED: bool` instead says
//!   whether the command is the form that takes an object's name in place of a target.

pub mod buffer;
pub mod egl_image;
pub mod framebuffer;
pub mod legacy;
pub mod lists;
pub mod pixel;
pub mod program;
pub mod query;
pub mod state;
pub mod stream;
pub mod texture;
pub mod vertex;
