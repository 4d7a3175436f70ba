//! What time is charged to.

use scoria_profile::record::{CommandName, Object, Phase, SWAP_BUFFERS, Sample, Span, SpanKind};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cause {
    Stall(CommandName),
    Sync(CommandName),
    Compile,
    Upload(CommandName),
    SlowPath(Phase, CommandName),
    /// The rest of a command's own work.
    Command(CommandName),
    StateChanges,
    /// What Vulkan draws cost whatever they draw, where no change of state came between them.
    Draws,
    /// The device's time for a program.
    Gpu(Object),
    /// The program ran outside GL.
    OwnCode,
    /// Waiting for the window system or for earlier frames.
    Present,
    /// The program's thread had no processor.
    Idle,
}

impl Cause {
    /// `None` for a worker's span.
    pub fn of_span(span: &Span) -> Option<Self> {
        let command = span.command.clone();
        // Without a swapchain, these show a frame by reading it back.
        let presents = matches!(&*command, "" | SWAP_BUFFERS | "glFlush" | "glFinish");
        Some(match span.kind {
            SpanKind::Show => return None,
            SpanKind::Present | SpanKind::Throttle => Self::Present,
            SpanKind::Stall | SpanKind::Download | SpanKind::Upload if presents => Self::Present,
            SpanKind::Sync if command.is_empty() => Self::Present,
            SpanKind::Stall => Self::Stall(command),
            SpanKind::Sync => Self::Sync(command),
            SpanKind::Submit => Self::Draws,
            SpanKind::Compile => Self::Compile,
            SpanKind::Upload => Self::Upload(command),
            SpanKind::Download => Self::Command(command),
        })
    }

    pub fn of_sample(sample: &Sample) -> Self {
        let command = sample.command.clone();
        let uploads = ["glTexImage", "glTexSubImage", "glTextureSubImage", "glCompressedTex", "glDrawPixels"];
        let fills_buffer = command.ends_with("BufferData") || command.ends_with("BufferSubData");
        match sample.phase {
            Phase::ApplyState => Self::StateChanges,
            Phase::RecordDraws => Self::Draws,
            Phase::Command if command == SWAP_BUFFERS => Self::Present,
            Phase::Command if uploads.iter().any(|start| command.starts_with(start)) => Self::Upload(command),
            Phase::Command if fills_buffer && !command.starts_with("glGet") => Self::Upload(command),
            Phase::Command => Self::Command(command),
            slow => Self::SlowPath(slow, command),
        }
    }

    /// Whether the program's thread was waiting, so that the real cause may be the device's work.
    pub fn is_wait(&self) -> bool {
        matches!(self, Self::Stall(_) | Self::Sync(_) | Self::Present)
    }

    /// Whether samples may have found it, each of which can stand for more time than a short frame has.
    pub fn may_be_sampled(&self) -> bool {
        matches!(self, Self::Upload(_) | Self::SlowPath(..) | Self::Command(_))
    }

    /// Waiting for the display or for input is how a fast program spends its time.
    pub fn is_slack(&self) -> bool {
        matches!(self, Self::Present | Self::Idle)
    }
}
