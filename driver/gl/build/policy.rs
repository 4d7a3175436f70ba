//! The specification's rules about commands that the registry does not state.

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

/// Commands that programs call for each vertex, which are worth a copy of the dispatch code.
const HOT: &str = "glBegin glEnd gl{Vertex,Normal,Color,TexCoord}{2,3,4}{f,d,ub}{,v}";

pub struct Policy {
    /// The entry point records the call in the open list.
    pub recorded: bool,
    /// The call goes into the open list, one way or the other.
    pub listed: bool,
    pub allowed_in_primitive: bool,
    pub allowed_when_lost: bool,
    pub is_attribute: bool,
    pub hot: bool,
}

/// The lists above, with their braces expanded.
pub struct Rules([Vec<String>; 6]);

impl Rules {
    pub fn new() -> Self {
        let lists = [NEVER_LISTED, RECORD_THEMSELVES, VERTEX_ATTRIBUTES, ALLOWED_IN_PRIMITIVE, ALLOWED_WHEN_LOST, HOT];
        Self(lists.map(|list| list.split_whitespace().flat_map(expand).collect()))
    }

    pub fn policy(&self, name: &str) -> Policy {
        let [never_listed, records_itself, is_attribute, allowed_in_primitive, allowed_when_lost, hot] =
            self.0.each_ref().map(|patterns| patterns.iter().any(|pattern| matches(pattern, name)));
        Policy {
            recorded: !(never_listed || is_attribute || records_itself),
            listed: !never_listed,
            allowed_in_primitive: is_attribute || allowed_in_primitive,
            allowed_when_lost,
            is_attribute,
            hot,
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
