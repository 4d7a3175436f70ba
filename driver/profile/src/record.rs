//! What a log holds. Times are nanoseconds of `CLOCK_MONOTONIC`, so all processes share one clock.

use std::borrow::Cow;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

/// Begins each log. The number changes with any type in this file.
pub(crate) const SIGNATURE: &[u8] = b"Scoria profile 1\n";

/// The name of a GL command. It is empty outside GL.
pub type CommandName = Cow<'static, str>;

/// Stands for the window system's command, of which GL does not know the name.
pub const SWAP_BUFFERS: &str = "SwapBuffers";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Record {
    /// The first of a log.
    Process(Process),
    Thread {
        id: u32,
        name: String,
    },
    Label {
        object: Object,
        text: String,
    },
    Span(Span),
    Sample(Sample),
    /// A debug group, as the program's thread passed through it.
    Group {
        thread: u32,
        name: String,
        start: u64,
        duration: u64,
    },
    Lists(Vec<ListUse>),
    Lap(Lap),
    /// It comes some laps after its own, when the device has done it.
    Submission(Submission),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Process {
    pub id: u32,
    pub command_line: String,
    pub device: String,
    pub device_is_cpu: bool,
    pub times_each_draw: bool,
    pub start: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Object {
    pub kind: ObjectKind,
    /// Share groups are numbered from 1. It is 0 for what has no name.
    pub share_group: u32,
    pub name: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum ObjectKind {
    /// In place of a program: the driver's own clears and blits.
    #[default]
    Internal,
    FixedFunction,
    Program,
    AssemblyProgram,
    Drawable,
    Framebuffer,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SpanKind {
    /// Waiting for a result of the device.
    Stall,
    /// Waiting for the device to finish all, or to reach a fence.
    Sync,
    /// Waiting because the program is too far ahead.
    Throttle,
    /// Handing a frame to the window system, and waiting for it to take one.
    Present,
    Submit,
    Compile,
    Upload,
    Download,
    /// A worker sends a frame to the window system.
    Show,
}

impl SpanKind {
    pub fn is_wait(self) -> bool {
        matches!(self, Self::Stall | Self::Sync | Self::Throttle | Self::Present)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub thread: u32,
    pub kind: SpanKind,
    pub command: CommandName,
    pub start: u64,
    pub duration: u64,
    /// The duration without the spans inside.
    pub own: u64,
    pub bytes: u64,
}

/// A part of a command's work. Those from `ConvertVertices` on are slow paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Phase {
    Command,
    ApplyState,
    RecordDraws,
    ConvertVertices,
    MipmapOnCpu,
    CopyAttachment,
    Emulate,
}

impl Phase {
    pub const ALL: [Self; 7] = [
        Self::Command,
        Self::ApplyState,
        Self::RecordDraws,
        Self::ConvertVertices,
        Self::MipmapOnCpu,
        Self::CopyAttachment,
        Self::Emulate,
    ];
}

/// A thread was found in a command, outside any span. It stands for the time since the last look.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub thread: u32,
    pub command: CommandName,
    pub phase: Phase,
    pub duration: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ListUse {
    pub list: Object,
    pub calls: u64,
    /// With the lists that it calls. Estimated, where calls are many.
    pub time: u64,
}

/// Why a Vulkan draw did not take in the next GL draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Break {
    Framebuffer,
    Program,
    FixedFunction,
    Textures,
    UniformBuffers,
    Blending,
    Depth,
    Stencil,
    Viewport,
    Rasterization,
    Scene,
    Primitive,
    /// The state is the same from here on.
    LargeDraw,
    OtherWork,
}

impl Break {
    /// Each with its name, and the commands that cause it.
    pub const ALL: [(Self, &str, &str); 14] = [
        (Self::Framebuffer, "framebuffer", "glBindFramebuffer, glDrawBuffer"),
        (Self::Program, "program", "glUseProgram"),
        (Self::FixedFunction, "fixed-function state", "glEnable, glDisable, glTexEnv, glShadeModel"),
        (Self::Textures, "textures", "glBindTexture, glTexParameter"),
        (Self::UniformBuffers, "uniform buffers", "glBindBufferRange, glBufferSubData"),
        (Self::Blending, "blending", "glBlendFunc, glEnable(GL_BLEND), glColorMask"),
        (Self::Depth, "depth test", "glDepthFunc, glDepthMask, glEnable(GL_DEPTH_TEST)"),
        (Self::Stencil, "stencil test", "glStencilFunc, glStencilOp"),
        (Self::Viewport, "viewport or scissor", "glViewport, glScissor"),
        (Self::Rasterization, "rasterization", "glEnable(GL_CULL_FACE), glLineWidth, glPolygonMode, glPolygonOffset"),
        (Self::Scene, "projection, lights or fog", "glLoadMatrix, glLight, glFog, glPointSize, glAlphaFunc"),
        (Self::Primitive, "kind of primitive", "glBegin, glDrawArrays"),
        (Self::LargeDraw, "draw too large to merge", "glDrawArrays, glDrawElements, glCallList"),
        (Self::OtherWork, "other work between draws", "glClear, glFlush, glTexSubImage2D, glBeginQuery"),
    ];

    pub fn is_state_change(self) -> bool {
        (self as usize) < Self::LargeDraw as usize
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub gl_draws: u64,
    pub vulkan_draws: u64,
    pub passes: u64,
    pub submissions: u64,
    pub pipelines: u64,
    pub uploaded: u64,
    pub read_back: u64,
    /// By [`Break`].
    pub breaks: [u64; Break::ALL.len()],
}

impl AddAssign<&Self> for Counts {
    fn add_assign(&mut self, other: &Self) {
        self.gl_draws += other.gl_draws;
        self.vulkan_draws += other.vulkan_draws;
        self.passes += other.passes;
        self.submissions += other.submissions;
        self.pipelines += other.pipelines;
        self.uploaded += other.uploaded;
        self.read_back += other.read_back;
        self.breaks.iter_mut().zip(other.breaks).for_each(|(sum, count)| *sum += count);
    }
}

/// The end of a stretch of the run. Laps are numbered from 0, and each begins where the last ended.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lap {
    pub thread: u32,
    pub end: u64,
    /// If any lap of a process was shown, only those are its frames.
    pub was_shown: bool,
    /// How long the thread ran on a processor, if it ended the last lap too.
    pub running: Option<u64>,
    pub counts: Counts,
    /// Bytes in buffers and images.
    pub memory: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Submission {
    pub lap: u64,
    /// Contexts are numbered from 1.
    pub context: u32,
    /// In order of time. The first is its start, and the last its end.
    pub marks: Vec<(u64, Mark)>,
    /// In Vulkan's order, if the device counts them.
    pub statistics: Option<[u64; 8]>,
}

/// A point in the device's work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mark {
    Edge,
    PassBegin {
        target: Object,
        size: [u32; 2],
    },
    /// With all that the pass drew.
    PassEnd(Vec<Work>),
    /// Only some runs of draws are timed.
    RunBegin,
    RunEnd {
        work: Work,
        has_new_pipeline: bool,
    },
    /// A group may end in a later submission of its context.
    GroupBegin(String),
    GroupEnd,
}

/// What draws are charged to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Owner {
    pub program: Object,
    /// Only for geometry too large to be merged with that of other lists.
    pub list: Option<Object>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Work {
    pub owner: Owner,
    pub command: CommandName,
    pub draws: u64,
    pub vertices: u64,
}
