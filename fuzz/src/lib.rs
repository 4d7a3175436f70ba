//! What the driver does with a shader after its front end.

#[path = "../../shaders/tests/pipeline/random.rs"]
mod random;
#[allow(dead_code)]
#[path = "../../shaders/tests/pipeline/support.rs"]
mod support;

use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;
use scoria_shaders::interpret::Interpreter;
use scoria_shaders::ir::{Io, Shader};
use scoria_shaders::{Stages, assemble, fixed};

/// Prepares the stages for the CPU and writes their SPIR-V. Missing stages and GL state follow from `source`.
///
/// With `FUZZ_VALIDATE` set, the SPIR-V goes through `spirv-val`, which is too slow for more than a finished corpus.
pub fn finish(source: &[u8], vertex: Option<&Shader>, geometry: Option<&Shader>, fragment: Option<&Shader>) {
    let mut hasher = DefaultHasher::new();
    source.hash(&mut hasher);
    let mut rng = Rng::with_seed(hasher.finish());

    for shader in [vertex, geometry].into_iter().flatten() {
        Interpreter::new(shader, &[Io::Position, Io::Color, Io::TexCoord(0)]);
    }
    let (fixed_vertex, fixed_fragment);
    let vertex = match vertex {
        Some(shader) => shader,
        None => {
            fixed_vertex = fixed::vertex(&fixed::VertexKey { lighting: None, ..random::vertex_key(&mut rng) });
            &fixed_vertex
        }
    };
    let fragment = match fragment {
        Some(shader) => shader,
        None => {
            fixed_fragment = fixed::fragment(&random::fragment_key(&mut rng));
            &fixed_fragment
        }
    };
    let variant = random::variant(&mut rng);
    let program = assemble(&Stages { vertex, geometry, fragment }, &variant);
    if std::env::var_os("FUZZ_VALIDATE").is_some() {
        support::validate(&program, &variant);
    }
}
