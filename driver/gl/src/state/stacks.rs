//! The attribute stacks, and the copy of state between contexts.

use std::mem;
use std::sync::Arc;

use scoria_shaders::Attrib;

use super::{DRAW_BUFFERS, PrimitiveRestart, State};
use crate::objects::Buffer;
use crate::pixels::PixelStores;
use crate::prelude::*;
use crate::{draw, framebuffers, textures};

/// Of the server stack and of the client stack.
pub const MAX_ATTRIB_DEPTH: usize = 32;

/// Attribute groups taken from a context. Only what belongs to `groups` means anything.
#[derive(Default)]
struct Snapshot {
    groups: Group,
    state: State,
    current: draw::CurrentAttribs,
    bindings: textures::SavedBindings,
    draw_buffers: [GLenum; DRAW_BUFFERS],
    read_buffer: GLenum,
}

impl Snapshot {
    fn capture(&mut self, gl: &Context, groups: Group) {
        self.groups = groups;
        // One copy of all the blocks is quicker than choosing among them.
        self.state = gl.state;
        if groups.contains(Group::LIGHTING) {
            self.state.lighting.fold_color(gl.current[Attrib::COLOR.slot()]);
        }
        if groups.contains(Group::CURRENT) {
            self.current = gl.current;
        }
        if groups.contains(Group::TEXTURE) {
            textures::save_bindings(gl, &mut self.bindings);
        }
        if groups.contains(Group::COLOR) {
            self.draw_buffers = framebuffers::draw_buffers(gl);
        }
        if groups.contains(Group::PIXEL) {
            self.read_buffer = framebuffers::read_buffer(gl);
        }
    }

    fn restore(&mut self, gl: &mut Context, is_same_share_group: bool) {
        gl.fold_color_material();
        let was_srgb = gl.state.color.srgb;
        let changed = gl.state.copy_groups(&self.state, self.groups);
        gl.change(changed);
        if changed.contains(Group::ENABLE) {
            gl.touch(Dirty::PROGRAM);
        }
        // sRGB encoding chooses the views of the draw target, which outlast a change to a block.
        if gl.state.color.srgb != was_srgb {
            gl.touch(Dirty::FRAMEBUFFER);
        }
        if self.groups.contains(Group::CURRENT) {
            gl.current = self.current;
        }
        if self.groups.contains(Group::TEXTURE) {
            textures::restore_bindings(gl, &mut self.bindings, is_same_share_group);
        }
        if self.groups.contains(Group::COLOR) {
            framebuffers::restore_draw_buffers(gl, self.draw_buffers);
        }
        if self.groups.contains(Group::PIXEL) {
            framebuffers::restore_read_buffer(gl, self.read_buffer);
        }
    }
}

/// `GL_CLIENT_PIXEL_STORE_BIT`
struct SavedPixelStore {
    stores: PixelStores,
    pack: Option<Arc<Buffer>>,
    unpack: Option<Arc<Buffer>>,
}

struct ClientSnapshot {
    pixel_store: Option<SavedPixelStore>,
    arrays: Option<(draw::SavedArrays, PrimitiveRestart)>,
}

#[derive(Default)]
pub struct AttribStacks {
    /// Those from `depth` on have been popped, and are kept so that a push allocates nothing.
    server: Vec<Snapshot>,
    depth: usize,
    client: Vec<ClientSnapshot>,
}

impl AttribStacks {
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn client_depth(&self) -> usize {
        self.client.len()
    }
}

impl Context {
    /// Takes from `source` what `glPushAttrib` would save for `mask`.
    pub fn copy_state_from(&mut self, source: &Context, mask: GLbitfield) {
        let mut snapshot = Snapshot::default();
        snapshot.capture(source, Group::from_bits_truncate(mask));
        snapshot.restore(self, Arc::ptr_eq(&self.share, &source.share));
    }

    /// Lends out the snapshot at the stack's depth, together with the rest of the context.
    fn with_snapshot(&mut self, action: impl FnOnce(&mut Snapshot, &mut Context)) {
        let mut server = mem::take(&mut self.stacks.server);
        server.resize_with(server.len().max(self.stacks.depth + 1), Snapshot::default);
        action(&mut server[self.stacks.depth], self);
        self.stacks.server = server;
    }

    pub(crate) fn push_groups(&mut self, groups: Group) -> Result<()> {
        require(self.stacks.depth < MAX_ATTRIB_DEPTH, stack_overflow("the attribute stack is full"))?;
        self.with_snapshot(|snapshot, gl| snapshot.capture(gl, groups));
        self.stacks.depth += 1;
        Ok(())
    }

    pub(crate) fn pop_groups(&mut self) -> Result<()> {
        self.stacks.depth = self.stacks.depth.checked_sub(1).ok_or(stack_underflow("the attribute stack is empty"))?;
        self.with_snapshot(|snapshot, gl| snapshot.restore(gl, true));
        Ok(())
    }

    pub(crate) fn push_client_groups(&mut self, mask: GLbitfield) -> Result<()> {
        require(self.stacks.client.len() < MAX_ATTRIB_DEPTH, stack_overflow("the client attribute stack is full"))?;
        let pixel_store = (mask & GL_CLIENT_PIXEL_STORE_BIT != 0).then(|| SavedPixelStore {
            stores: self.pixel_store,
            pack: self.buffers.pixel_pack.clone(),
            unpack: self.buffers.pixel_unpack.clone(),
        });
        let arrays = (mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0).then(|| (draw::save_arrays(self), self.state.restart));
        self.stacks.client.push(ClientSnapshot { pixel_store, arrays });
        Ok(())
    }

    pub(crate) fn pop_client_groups(&mut self) -> Result<()> {
        let snapshot = self.stacks.client.pop().ok_or(stack_underflow("the client attribute stack is empty"))?;
        if let Some(SavedPixelStore { stores, pack, unpack }) = snapshot.pixel_store {
            self.pixel_store = stores;
            self.buffers.pixel_pack = pack.filter(|buffer| !buffer.is_deleted());
            self.buffers.pixel_unpack = unpack.filter(|buffer| !buffer.is_deleted());
        }
        if let Some((arrays, restart)) = snapshot.arrays {
            draw::restore_arrays(self, arrays);
            self.set(Group::ENABLE, |state| &mut state.restart, restart);
        }
        Ok(())
    }
}
