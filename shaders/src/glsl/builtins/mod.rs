//! What GLSL predeclares. Each item is made when a shader names it, so a compile pays only for what it uses.

mod functions;
mod state;
mod texture;
mod variables;

pub use self::state::struct_type;
pub use self::texture::{Level, Sampling};
pub use self::variables::{PER_VERTEX, per_vertex_member, variable};
use super::language::Language;
use super::operation::Operation;
use super::types::Type;
use super::unit::Signature;

/// What a built-in function does, where that is more than an [`Operation`].
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Sample(Sampling),
    TextureSize,
    Modf,
    /// The checker adds `gl_Vertex` and the matrix as arguments, which makes them active.
    Ftransform,
    /// Gives zero, as GLSL 4.40 came to specify.
    Noise,
    EmitVertex,
    EndPrimitive,
}

#[derive(Clone, Copy)]
pub enum Behavior {
    Operation(Operation),
    Action(Action),
}

pub struct Overload {
    pub signature: Signature,
    pub behavior: Behavior,
}

/// The forms of a function. Those of a texture function are only the ones for `first_argument`.
pub fn overloads(name: &str, first_argument: Option<&Type>, language: &Language) -> Vec<Overload> {
    match first_argument {
        Some(Type::Sampler(sampler)) => texture::overloads(name, *sampler, language),
        _ => functions::overloads(name, language),
    }
}
