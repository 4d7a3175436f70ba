//! The usual remedy for each cost, for the report and for debug output alike.

use crate::record::Phase;

pub const COMPILE: &str = "compile, link and draw once with each program and state while loading";
pub const STATE_CHANGES: &str = "sort the draws by state, so that those with the same state follow each other";

pub fn for_stall(command: &str) -> &'static str {
    let has = |part: &str| command.contains(part);
    if has("Query") {
        "ask for GL_QUERY_RESULT_AVAILABLE first, or use the result a frame later"
    } else if has("Conditional") {
        "use GL_QUERY_NO_WAIT, or the query of an earlier frame"
    } else if command.starts_with("glRead") || has("Get") && has("Image") {
        "read into a pixel buffer object, as GL_RGBA and GL_UNSIGNED_BYTE, and map it a frame later"
    } else if has("Buffer") {
        "use the buffer a frame after the GPU has, or take several buffers in turn"
    } else if command == "glFinish" {
        "remove it, or wait for the fence of an earlier frame"
    } else if has("Sync") {
        "wait for the fence of an earlier frame"
    } else {
        "keep data that the GPU made on the GPU, or use it a frame later"
    }
}

/// What a slow path does, reading on from a command's name, and how to avoid it.
pub fn slow_path(phase: Phase) -> Option<(&'static str, &'static str)> {
    match phase {
        Phase::Command | Phase::ApplyState | Phase::RecordDraws => None,
        Phase::ConvertVertices => Some((
            "converted a vertex array on the CPU",
            "use floats, shorts or bytes, at offsets and strides that are multiples of 4",
        )),
        Phase::MipmapOnCpu => {
            Some(("made mipmaps on the CPU", "use a format that can be drawn to, or load the levels ready-made"))
        }
        Phase::CopyAttachment => {
            Some(("copied a texture that is both sampled and attached", "draw to one texture and sample another"))
        }
        Phase::Emulate => Some((
            "emulated what the device lacks",
            "avoid wide, stippled or smooth lines, large points, polygon modes and logic operations on this device",
        )),
    }
}
