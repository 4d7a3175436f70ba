//! Compiles an ARB vertex or fragment program.
#![no_main]

use scoria_shaders::arb::{self, Target};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    if let Ok(program) = arb::compile(Target::Vertex, source) {
        scoria_fuzz::finish(source, Some(&program.shader), None, None);
    }
    if let Ok(program) = arb::compile(Target::Fragment, source) {
        scoria_fuzz::finish(source, None, None, Some(&program.shader));
    }
});
