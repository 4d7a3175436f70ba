//! Program binaries.
//!
//! A binary holds the sources and the link options, and loading it compiles them again. So it stays valid across
//! releases and devices, and no content can do what a shader could not. The slow steps come after linking, and the
//! disk cache serves those.
//!
//! The bytes are [`MAGIC`], then [`Contents`] in postcard's encoding, then a checksum (`scoria_cache::seal`).
//! Programs keep binaries on disk: a new layout needs a new `MAGIC`, and this one must go on loading.

use shaders::glsl::{FragmentOutputBinding, LinkOptions};

use super::types::{stage_enum, stage_from_gl};
use super::{Executable, Source};
use crate::prelude::*;

/// The one value of `GL_PROGRAM_BINARY_FORMATS`: "SCOR".
pub const FORMAT: GLenum = 0x5343_4f52;
const MAGIC: &[u8] = b"scoria program 1";

/// The shaders' types and texts; the attribute bindings; the outputs' names, locations and indexes; the captured
/// varyings; and whether each of those has its own buffer.
type Contents<'a> = (Vec<(GLenum, Vec<u8>)>, Vec<(String, u32)>, Vec<(&'a str, u32, u32)>, Vec<String>, bool);

pub fn encode(executable: &Executable) -> Vec<u8> {
    let LinkOptions { attributes, outputs, captured, capture_separately } = &executable.options;
    let contents: Contents = (
        executable.sources.iter().map(|source| (stage_enum(source.stage), source.text.to_vec())).collect(),
        attributes.clone(),
        outputs.iter().map(|output| (output.name.as_str(), output.location, output.index)).collect(),
        captured.clone(),
        *capture_separately,
    );
    scoria_cache::seal(postcard::to_extend(&contents, MAGIC.to_vec()).expect("plain data encodes"))
}

pub fn decode(binary: &[u8]) -> Option<(Vec<Source>, LinkOptions)> {
    let (shaders, attributes, outputs, captured, capture_separately): Contents =
        postcard::from_bytes(scoria_cache::unseal(binary)?.strip_prefix(MAGIC)?).ok()?;
    let source = |(ty, text): (GLenum, Vec<u8>)| Some(Source { stage: stage_from_gl(ty)?, text: text.into() });
    let output =
        |(name, location, index): (&str, u32, u32)| FragmentOutputBinding { name: name.into(), location, index };
    let options =
        LinkOptions { attributes, outputs: outputs.into_iter().map(output).collect(), captured, capture_separately };
    Some((shaders.into_iter().map(source).collect::<Option<_>>()?, options))
}
