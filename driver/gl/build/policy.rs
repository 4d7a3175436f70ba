//! The specification's rules about commands that the registry does not state.

use std::collections::BTreeMap;

use crate::handlers::expand;

/// Commands that run at once even while a display list is being compiled.
const NEVER_LISTED: &str = "
    gl{Get,Is,Gen,Delete,Create,Are,Check,Debug,Object,Invalidate}* *Pointer* *DebugGroup gl{New,End}List
    gl{Feedback,Select}Buffer glRenderMode glClientActiveTexture gl{En,Dis}able{ClientState,VertexAttribArray}
    glInterleavedArrays gl{Push,Pop}ClientAttrib gl{Lock,Unlock}Arrays* glPixelStore* glRead{,n}Pixels* glFlush glFinish
    glPrimitiveRestartIndex* glVertexAttrib{Divisor,Format,IFormat,Binding} glVertexBindingDivisor
    glBind{Buffer,Vertex,Framebuffer,Renderbuffer,AttribLocation,FragData}* gl{Buffer,MapBuffer,UnmapBuffer,CopyBuffer}*
    glFlushMapped* glClearBuffer{,Sub}Data glTexBuffer* glFramebuffer* glRenderbuffer*
    glBlitFramebuffer glTex{Storage*,Image*Multisample}
    gl{Shader,Compile,Attach,Detach,Link,Validate,Release}* glProgram{Binary,Parameteri} glTransformFeedbackVaryings
    gl{Fence,ClientWait}Sync *Named* gl{,Enable,Disable}VertexArray* gl{,Compressed,Copy}Texture* glBindTextureUnit
    glTransformFeedbackBuffer* glEGLImage*";

/// Commands whose handlers record them, since a list keeps vertices and calls in forms of their own.
const RECORD_THEMSELVES: &str = "
    glBegin glEnd glRect* glArrayElement glCallList{,s} glPrimitiveRestartNV gl{,Multi}Draw{Arrays,Elements,RangeElements}*";

const VERTEX_ATTRIBUTES: &str = "
    gl{Vertex,Normal,Color,SecondaryColor,TexCoord,MultiTexCoord,VertexAttrib,VertexAttribI}{,P}{1,2,3,4}*
    gl{FogCoord,Index}{f,d,i,s,ub}{,v} glEdgeFlag{,v}";

/// What may stand between `glBegin` and `glEnd`, beside vertex attributes.
const ALLOWED_IN_PRIMITIVE: &str =
    "glEnd glArrayElement glCallList{,s} glMaterial* glEval{Coord,Point}* glPrimitiveRestartNV";

/// Commands that keep working after a reset, so that the program can learn of it and stop waiting.
const ALLOWED_WHEN_LOST: &str = "glGetError glGetGraphicsResetStatus* glGetSynciv glGetQueryObject*";

/// Commands that run even when memory is used up, so that the program can find out and free some.
const WAYS_OUT: &str = "gl{Get,Is,End,Delete,Finish}*";

/// Commands that may wait for a query, as a program does many times within one frame.
const WAIT_FOR_QUERIES: &str = "*Query* *Conditional*";

/// Commands that programs call for each vertex, which are worth a copy of the dispatch code.
const HOT: &str = "glBegin glEnd gl{Vertex,Normal,Color,TexCoord}{2,3,4}{f,d,ub}{,v}";

pub struct Policy {
    /// The entry point records the call in the open list.
    pub recorded: bool,
    /// The call goes into the open list, one way or the other.
    pub listed: bool,
    pub allowed_in_primitive: bool,
    pub allowed_when_lost: bool,
    pub is_way_out: bool,
    pub waits_for_query: bool,
    pub is_attribute: bool,
    pub hot: bool,
}

/// The patterns of each list above, with their braces expanded.
#[derive(Default)]
pub struct Rules(BTreeMap<&'static str, Vec<String>>);

impl Rules {
    pub fn policy(&mut self, name: &str) -> Policy {
        let mut is_in = |list: &'static str| {
            let patterns = self.0.entry(list).or_insert_with(|| list.split_whitespace().flat_map(expand).collect());
            patterns.iter().any(|pattern| matches(pattern, name))
        };
        let (never_listed, is_attribute) = (is_in(NEVER_LISTED), is_in(VERTEX_ATTRIBUTES));
        Policy {
            recorded: !(never_listed || is_attribute || is_in(RECORD_THEMSELVES)),
            listed: !never_listed,
            allowed_in_primitive: is_attribute || is_in(ALLOWED_IN_PRIMITIVE),
            allowed_when_lost: is_in(ALLOWED_WHEN_LOST),
            is_way_out: is_in(WAYS_OUT),
            waits_for_query: is_in(WAIT_FOR_QUERIES),
            is_attribute,
            hot: is_in(HOT),
        }
    }
}

/// `*` stands for any text.
fn matches(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == name,
        Some((start, rest)) => {
            name.strip_prefix(start).is_some_and(|tail| (0..=tail.len()).any(|at| matches(rest, &tail[at..])))
        }
    }
}
