//! The last per-fragment operations, described for a fragment stage that has to carry them out itself.

/// What becomes of the colours on their way to the attachments. The stage reads a copy of each that it needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Blender {
    /// `None` leaves an attachment to the device.
    pub attachments: [Option<Merge>; 8],
    pub multisample: bool,
    /// Each sample meets its own destination, and not that of the first.
    pub per_sample: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Merge {
    pub operation: Operation,
    /// Red is bit 0 and alpha bit 3.
    pub write_mask: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Replace,
    Logic {
        /// From the lowest bit, the result for a source and destination of 1 and 1, 1 and 0, 0 and 1, and 0 and 0.
        truth_table: u8,
        /// Of each channel of the attachment.
        bits: [u8; 4],
        signed: bool,
    },
    Blend {
        color: Equation,
        alpha: Equation,
        /// The least value of a normalised attachment, whose operands are clamped to its range.
        least: Option<i8>,
    },
}

/// The factors are the source's and the destination's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Equation {
    Add([Factor; 2]),
    Subtract([Factor; 2]),
    ReverseSubtract([Factor; 2]),
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Factor {
    pub operand: Operand,
    /// Its alpha stands for every channel.
    pub alpha: bool,
    pub one_minus: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Zero,
    Source,
    SecondSource,
    Destination,
    /// `StateVar::BlendColor`
    Constant,
    /// As for `GL_SRC_ALPHA_SATURATE`.
    Saturated,
}

impl Blender {
    /// Whether a fragment depends on those before it at its pixel.
    pub fn reads_destination(&self) -> bool {
        self.attachments.iter().flatten().any(|merge| match merge.operation {
            _ if merge.write_mask != 0xf => true,
            Operation::Replace => false,
            Operation::Logic { truth_table, .. } => (truth_table ^ truth_table >> 1) & 0b0101 != 0,
            Operation::Blend { .. } => true,
        })
    }
}
