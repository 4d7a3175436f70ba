//! The rule that derives every barrier.
//!
//! Each resource has one [`History`] in each command buffer that uses it. A command buffer starts with all earlier
//! work visible and each image in its home layout, and ends by restoring that, so histories are never shared.

use ash::vk::{AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use crate::Aspects;

/// Some kinds of memory access in some pipeline stages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scope {
    pub stages: Stage,
    pub access: Access,
}

impl Scope {
    pub const ALL_WRITES: Scope = Scope::new(&[Stage::ALL_COMMANDS], &[Access::MEMORY_WRITE]);
    pub const ALL_COMMANDS: Scope = Scope::new(&[Stage::ALL_COMMANDS], &[Access::MEMORY_READ, Access::MEMORY_WRITE]);
    pub const HOST: Scope = Scope::new(&[Stage::HOST], &[Access::HOST_READ, Access::HOST_WRITE]);

    const fn new(stages: &[Stage], access: &[Access]) -> Scope {
        let (mut stage_bits, mut access_bits, mut index) = (0, 0, 0);
        while index < stages.len() || index < access.len() {
            stage_bits |= if index < stages.len() { stages[index].as_raw() } else { 0 };
            access_bits |= if index < access.len() { access[index].as_raw() } else { 0 };
            index += 1;
        }
        Scope { stages: Stage::from_raw(stage_bits), access: Access::from_raw(access_bits) }
    }

    pub fn union(self, other: Scope) -> Scope {
        Scope { stages: self.stages | other.stages, access: self.access | other.access }
    }

    fn contains(self, other: Scope) -> bool {
        self.stages.contains(other.stages) && self.access.contains(other.access)
    }
}

/// One way of using a resource. Buffers ignore the layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usage {
    pub scope: Scope,
    pub layout: Layout,
    pub writes: bool,
}

const SHADERS: &[Stage] = &[Stage::PRE_RASTERIZATION_SHADERS, Stage::FRAGMENT_SHADER];

impl Usage {
    pub const VERTICES: Usage =
        Usage::read(&[Stage::VERTEX_INPUT], &[Access::VERTEX_ATTRIBUTE_READ, Access::INDEX_READ], Layout::UNDEFINED);
    pub const UNIFORMS: Usage = Usage::read(SHADERS, &[Access::UNIFORM_READ], Layout::UNDEFINED);
    pub const SAMPLED: Usage = Usage::read(SHADERS, &[Access::SHADER_READ], Layout::SHADER_READ_ONLY_OPTIMAL);
    pub const COPY_SOURCE: Usage =
        Usage::read(&[Stage::ALL_TRANSFER], &[Access::TRANSFER_READ], Layout::TRANSFER_SRC_OPTIMAL);
    pub const COPY_DESTINATION: Usage =
        Usage::write(&[Stage::ALL_TRANSFER], &[Access::TRANSFER_WRITE], Layout::TRANSFER_DST_OPTIMAL);
    /// A copy from one part of a resource to another.
    pub const COPY_WITHIN: Usage =
        Usage::write(&[Stage::ALL_TRANSFER], &[Access::TRANSFER_READ, Access::TRANSFER_WRITE], Layout::GENERAL);
    pub const COLOR_ATTACHMENT: Usage = Usage::write(
        &[Stage::COLOR_ATTACHMENT_OUTPUT],
        &[Access::COLOR_ATTACHMENT_READ, Access::COLOR_ATTACHMENT_WRITE],
        Layout::COLOR_ATTACHMENT_OPTIMAL,
    );
    pub const DEPTH_ATTACHMENT: Usage = Usage::write(
        &[Stage::EARLY_FRAGMENT_TESTS, Stage::LATE_FRAGMENT_TESTS],
        &[Access::DEPTH_STENCIL_ATTACHMENT_READ, Access::DEPTH_STENCIL_ATTACHMENT_WRITE],
        Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    );
    /// Either side of a depth and stencil resolve, which Vulkan counts as colour output.
    pub const DEPTH_RESOLVE: Usage = Usage::write(
        &[Stage::EARLY_FRAGMENT_TESTS, Stage::LATE_FRAGMENT_TESTS, Stage::COLOR_ATTACHMENT_OUTPUT],
        &[
            Access::DEPTH_STENCIL_ATTACHMENT_READ,
            Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
            Access::COLOR_ATTACHMENT_READ,
            Access::COLOR_ATTACHMENT_WRITE,
        ],
        Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    );
    pub const FEEDBACK: Usage =
        Usage::write(&[Stage::TRANSFORM_FEEDBACK_EXT], &[Access::TRANSFORM_FEEDBACK_WRITE_EXT], Layout::UNDEFINED);
    pub const FEEDBACK_COUNTERS: Usage = Usage::write(
        &[Stage::TRANSFORM_FEEDBACK_EXT, Stage::DRAW_INDIRECT],
        &[Access::TRANSFORM_FEEDBACK_COUNTER_READ_EXT, Access::TRANSFORM_FEEDBACK_COUNTER_WRITE_EXT],
        Layout::UNDEFINED,
    );

    const fn read(stages: &[Stage], access: &[Access], layout: Layout) -> Usage {
        Usage { scope: Scope::new(stages, access), layout, writes: false }
    }

    const fn write(stages: &[Stage], access: &[Access], layout: Layout) -> Usage {
        Usage { scope: Scope::new(stages, access), layout, writes: true }
    }

    pub fn attachment(aspects: Aspects) -> Usage {
        if aspects == Aspects::COLOR { Usage::COLOR_ATTACHMENT } else { Usage::DEPTH_ATTACHMENT }
    }

    /// For the source and the destination of a copy.
    pub fn copy(is_within_one: bool) -> [Usage; 2] {
        if is_within_one { [Usage::COPY_WITHIN; 2] } else { [Usage::COPY_SOURCE, Usage::COPY_DESTINATION] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Barrier {
    pub src: Scope,
    pub dst: Scope,
    pub old_layout: Layout,
    pub new_layout: Layout,
}

/// What a command buffer has done to one resource so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct History {
    pub layout: Layout,
    /// The last write or change of layout.
    write: Scope,
    /// The reads since then. Each has had its barrier.
    reads: Scope,
}

impl History {
    pub fn of_image(layout: Layout) -> Self {
        History { layout, ..History::default() }
    }

    pub fn was_written(&self) -> bool {
        !self.write.stages.is_empty()
    }

    #[inline]
    pub fn use_buffer(&mut self, usage: Usage) -> Option<Barrier> {
        self.use_image(Usage { layout: self.layout, ..usage })
    }

    /// Notes a use, and returns the barrier that must come before it.
    #[inline]
    pub fn use_image(&mut self, usage: Usage) -> Option<Barrier> {
        let before = *self;
        let barrier = |src| Barrier { src, dst: usage.scope, old_layout: before.layout, new_layout: usage.layout };
        let changes_layout = usage.layout != before.layout;
        if !usage.writes && !changes_layout {
            self.reads = self.reads.union(usage.scope);
            return (before.was_written() && !before.reads.contains(usage.scope)).then(|| barrier(before.write));
        }
        *self = if usage.writes {
            History { layout: usage.layout, write: usage.scope, reads: Scope::default() }
        } else {
            History { layout: usage.layout, write: Scope { access: Access::NONE, ..usage.scope }, reads: usage.scope }
        };
        let stages = before.write.stages | before.reads.stages;
        if stages.is_empty() {
            // Any stage chains a transition to the barrier that ended the last command buffer.
            return changes_layout.then(|| barrier(Scope { access: Access::NONE, ..usage.scope }));
        }
        Some(barrier(Scope { stages, access: before.write.access }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn buffer_barriers<const N: usize>(usages: [Usage; N]) -> [Option<Barrier>; N] {
        let mut history = History::default();
        usages.map(|usage| history.use_buffer(usage))
    }

    #[test]
    fn reads_alone_and_a_first_write_need_nothing() {
        assert_eq!(buffer_barriers([Usage::VERTICES, Usage::UNIFORMS, Usage::COPY_SOURCE]), [None; 3]);
        assert_eq!(buffer_barriers([Usage::COPY_DESTINATION]), [None]);
    }

    #[test]
    fn each_kind_of_read_waits_once_for_a_write() {
        let [_, vertices, again, uniforms] =
            buffer_barriers([Usage::COPY_DESTINATION, Usage::VERTICES, Usage::VERTICES, Usage::UNIFORMS]);
        let scopes = |barrier: Option<Barrier>| barrier.map(|barrier| (barrier.src, barrier.dst));
        assert_eq!(scopes(vertices), Some((Usage::COPY_DESTINATION.scope, Usage::VERTICES.scope)));
        assert_eq!(again, None);
        assert_eq!(scopes(uniforms), Some((Usage::COPY_DESTINATION.scope, Usage::UNIFORMS.scope)));
    }

    #[test]
    fn a_write_waits_for_every_earlier_read() {
        let [.., write] = buffer_barriers([Usage::VERTICES, Usage::UNIFORMS, Usage::FEEDBACK]);
        let src = write.unwrap().src;
        assert_eq!(src.stages, Usage::VERTICES.scope.stages | Usage::UNIFORMS.scope.stages);
        assert_eq!(src.access, Access::NONE);
    }

    #[test]
    fn a_write_waits_for_the_last_write_and_makes_readers_wait_again() {
        let [_, _, second, read] =
            buffer_barriers([Usage::COPY_DESTINATION, Usage::VERTICES, Usage::FEEDBACK, Usage::VERTICES]);
        assert!(second.unwrap().src.contains(Usage::COPY_DESTINATION.scope));
        assert_eq!(read.unwrap().src, Usage::FEEDBACK.scope);
    }

    #[test]
    fn an_image_at_home_is_sampled_freely_and_changes_layout_for_anything_else() {
        let mut history = History::of_image(Layout::SHADER_READ_ONLY_OPTIMAL);
        assert_eq!(history.use_image(Usage::SAMPLED), None);
        let to_copy = history.use_image(Usage::COPY_SOURCE).unwrap();
        assert_eq!(to_copy.src.stages, Usage::SAMPLED.scope.stages);
        assert_eq!((to_copy.old_layout, to_copy.new_layout), (Usage::SAMPLED.layout, Usage::COPY_SOURCE.layout));
        assert_eq!(history.use_image(Usage::COPY_SOURCE), None);
    }

    #[test]
    fn a_first_transition_has_a_source_stage() {
        let mut history = History::of_image(Layout::SHADER_READ_ONLY_OPTIMAL);
        assert!(!history.use_image(Usage::COLOR_ATTACHMENT).unwrap().src.stages.is_empty());
    }

    #[test]
    fn passes_on_one_attachment_are_ordered() {
        let mut history = History::of_image(Layout::COLOR_ATTACHMENT_OPTIMAL);
        assert_eq!(history.use_image(Usage::COLOR_ATTACHMENT), None);
        assert_eq!(history.use_image(Usage::COLOR_ATTACHMENT).unwrap().src, Usage::COLOR_ATTACHMENT.scope);
    }
}
