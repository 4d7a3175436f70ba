//! A context: all that one thread's commands act on.

use std::sync::Arc;

use bitflags::bitflags;

use crate::objects::{BufferBindings, ShareGroup};
use crate::prelude::*;
use crate::{caps, debug, draw, framebuffers, lists, pixels, profile, programs, queries, state, textures, transform};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    #[default]
    Compatibility,
    Core,
}

/// What the program asked for when it created the context.
#[derive(Clone, Debug)]
pub struct ContextOptions {
    /// The least version that will do.
    pub version: (u8, u8),
    pub profile: Profile,
    pub forward_compatible: bool,
    pub debug: bool,
    pub robust_access: bool,
    pub no_error: bool,
    pub lose_context_on_reset: bool,
    pub flush_on_release: bool,
    pub format: framebuffers::SurfaceFormat,
}

bitflags! {
    /// Conditions under which commands are refused or diverted. Entry points test them all at once.
    #[derive(Clone, Copy)]
    pub struct Mode: u8 {
        /// Between `glBegin` and `glEnd`.
        const IN_PRIMITIVE = 1;
        /// Between `glNewList` and `glEndList`, except while a recorded command runs.
        const COMPILING = 1 << 1;
        /// The deprecated commands are gone.
        const CORE = 1 << 2;
        const LOST = 1 << 3;
    }
}

bitflags! {
    /// What has changed since the last draw, outside the attribute blocks.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Dirty: u32 {
        const MODELVIEW = 1;
        const PROJECTION = 1 << 1;
        /// A texture matrix, or a matrix that only ARB programs read.
        const TEXTURE_MATRIX = 1 << 2;
        /// Which textures and samplers are bound, or their storage or parameters.
        const TEXTURES = 1 << 3;
        const FRAMEBUFFER = 1 << 4;
        const PROGRAM = 1 << 5;
        /// Values of uniforms or of ARB program parameters. A sampler's unit is `TEXTURES`.
        const UNIFORMS = 1 << 6;
        const UNIFORM_BUFFERS = 1 << 7;
        /// Transform feedback began, paused or ended, or a query did.
        const QUERIES = 1 << 8;
        /// Only the material changed, which small draws may do without leaving their batch.
        const MATERIAL = 1 << 9;
    }
}

pub struct Context {
    pub options: ContextOptions,
    pub caps: caps::Caps,
    pub share: Arc<ShareGroup>,
    pub device: Arc<gpu::Device>,

    /// Change it through [`Context::change`], so that the next draw notices.
    pub state: state::State,
    pub matrices: state::Matrices,
    pub stacks: state::AttribStacks,
    pub current: draw::CurrentAttribs,
    pub vertex_arrays: draw::VertexArrays,
    pub buffers: BufferBindings,
    pub lists: lists::Lists,
    pub pixel_store: pixels::PixelStores,
    pub pixels: pixels::PixelState,
    pub textures: textures::TextureState,
    pub framebuffers: framebuffers::Framebuffers,
    pub programs: programs::ProgramState,
    pub queries: queries::QueryState,
    pub legacy: transform::LegacyState,
    pub debug: debug::DebugState,

    pub(crate) mode: Mode,
    /// The first error since `glGetError`.
    pub(crate) error: Option<GLenum>,
    pub(crate) changed_groups: Group,
    pub(crate) dirty: Dirty,
    pub(crate) profile: profile::Probe,
    pub(crate) drawing: draw::Drawing,
    /// Only the draw path uses it directly; all else goes through [`Context::gpu`].
    pub(crate) recorder: gpu::Recorder,
}

impl Context {
    pub fn new(options: ContextOptions, share: Option<Arc<ShareGroup>>) -> Result<Box<Self>> {
        let device = gpu::Device::shared()?;
        let caps = caps::Caps::new(&device, &options);
        let lacks_deprecated = caps.is_core() || options.forward_compatible;
        let mut recorder = gpu::Recorder::new(&device)?;
        let profile = profile::Probe::new(&mut recorder, options.debug);
        Ok(Box::new(Self {
            share: share.unwrap_or_default().on(&device),
            state: state::State::new(&caps),
            matrices: Default::default(),
            stacks: Default::default(),
            current: draw::initial_attribs(),
            vertex_arrays: Default::default(),
            buffers: BufferBindings::new(&caps),
            lists: Default::default(),
            pixel_store: Default::default(),
            pixels: Default::default(),
            textures: textures::TextureState::new(caps.is_core()),
            framebuffers: framebuffers::Framebuffers::new(options.format),
            programs: Default::default(),
            queries: Default::default(),
            legacy: Default::default(),
            debug: debug::DebugState::new(&options),
            mode: if lacks_deprecated { Mode::CORE } else { Mode::empty() },
            error: None,
            changed_groups: Group::all(),
            dirty: Dirty::all(),
            drawing: draw::Drawing::new(profile.is_watched(), profile.times_each_draw),
            profile,
            recorder,
            options,
            caps,
            device,
        }))
    }

    /// The attribute blocks, for a change to those in `groups`.
    #[inline]
    pub fn change(&mut self, groups: Group) -> &mut state::State {
        self.changed_groups |= groups;
        &mut self.state
    }

    #[inline]
    pub fn touch(&mut self, dirty: Dirty) {
        self.dirty |= dirty;
    }

    #[inline]
    pub fn is_in_primitive(&self) -> bool {
        self.mode.contains(Mode::IN_PRIMITIVE)
    }

    #[inline]
    pub fn is_compiling(&self) -> bool {
        self.mode.contains(Mode::COMPILING)
    }

    /// The recorder, after the draws that were waiting in batches.
    pub fn gpu(&mut self) -> Result<&mut gpu::Recorder> {
        draw::close_batches(self)?;
        if self.profile.is_on() {
            self.recorder.set_subject(profile::internal_subject(self));
        }
        Ok(&mut self.recorder)
    }

    /// Sends all commands so far to the device.
    pub fn flush(&mut self) -> Result<()> {
        self.gpu()?;
        let shown = framebuffers::flush_front(self)?;
        self.recorder.flush()?;
        profile::flushed(self, shown.as_deref());
        Ok(())
    }

    /// Waits until all commands so far have taken effect.
    pub fn finish(&mut self) -> Result<()> {
        self.flush()?;
        self.recorder.finish()?;
        framebuffers::finish_swaps(self);
        Ok(())
    }

    /// Sets the error flag, and tells debug output.
    #[cold]
    pub fn raise(&mut self, command: &'static str, error: GlError) {
        // Exit handlers clean up and check for errors. Only one that wanted data back would miss the device.
        if error == crate::error::EXITING && !["glGet", "glMap", "glRead"].iter().any(|it| command.starts_with(it)) {
            return;
        }
        // A program that never asked about resets would trip over the nulls that refused commands return.
        if error.code == GL_CONTEXT_LOST && self.options.lose_context_on_reset {
            self.mode |= Mode::LOST;
        }
        if error == gpu::Error::OutOfMemory.into() {
            // Work in progress holds on to objects, which the program may now delete to make room.
            _ = self.gpu().map(gpu::Recorder::finish);
        }
        self.error.get_or_insert(error.code);
        debug::report_error(self, command, error);
    }
}
