//! A context's own state: one plain struct for each `glPushAttrib` group, and the matrices.
//!
//! Each enable lives in the block of its own group; `GL_ENABLE_BIT` is a second view of those fields. One operation,
//! [`State::copy_groups`], serves `glPushAttrib`, `glPopAttrib` and `glXCopyContext`.

mod copy;
mod enums;
mod fragment;
mod group;
mod lighting;
mod matrices;
mod other;
mod raster;
mod stacks;
mod texture;
mod vertex;

pub use enums::*;
pub use fragment::*;
pub use group::Group;
pub use lighting::*;
pub use matrices::*;
pub use other::*;
pub use raster::*;
pub use stacks::*;
pub use texture::*;
pub use vertex::*;

use scoria_shaders::Attrib;
use scoria_shaders::state::Side;

use crate::caps::Caps;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    /// With `Context::current`, this makes `GL_CURRENT_BIT`.
    pub raster: RasterPosition,
    pub point: Point,
    pub line: Line,
    pub polygon: Polygon,
    pub polygon_stipple: PolygonStipple,
    pub pixel: Pixel,
    pub lighting: Lighting,
    pub fog: Fog,
    pub depth: Depth,
    pub accum: Accum,
    pub stencil: Stencil,
    pub viewport: Viewport,
    pub transform: Transform,
    pub color: Color,
    pub hints: Hints,
    pub eval: Eval,
    pub list: List,
    pub texture: Texture,
    pub scissor: Scissor,
    pub multisample: Multisample,
    pub programs: ProgramEnables,
    pub ungrouped: Ungrouped,
    pub restart: PrimitiveRestart,
}

impl State {
    pub fn new(caps: &Caps) -> Self {
        let mut state = Self::default();
        state.point.max_size = caps.limits.point_size[1];
        if caps.is_core() {
            state.point.sprite = true;
            (state.lighting.clamp_vertex, state.color.clamp_fragment) = (ColorClamp::Off, ColorClamp::Off);
        }
        state
    }
}

impl Context {
    /// Gives the viewport and the scissor box the size of the context's first drawable; later calls do nothing.
    pub fn adopt_drawable_size(&mut self, width: u32, height: u32) {
        let whole = Rect { x: 0, y: 0, width: width as i32, height: height as i32 };
        let State { viewport, scissor, .. } = self.change(Group::VIEWPORT | Group::SCISSOR);
        if !std::mem::replace(&mut viewport.is_sized, true) {
            viewport.rect = whole;
        }
        if !std::mem::replace(&mut scissor.is_sized, true) {
            scissor.rect = whole;
        }
    }

    /// A side's material, with the colours that follow the current colour.
    #[inline]
    pub fn material(&self, side: Side) -> Material {
        self.state.lighting.material(side, self.current[Attrib::COLOR.slot()])
    }

    /// Stores the current colour in the material colours that follow it, before they stop following.
    pub fn fold_color_material(&mut self) {
        self.state.lighting.fold_color(self.current[Attrib::COLOR.slot()]);
    }

    /// Sets one field of a block, and marks its group only if that is a change.
    #[inline]
    pub fn set<T: PartialEq>(&mut self, group: Group, field: impl FnOnce(&mut State) -> &mut T, value: T) {
        let field = field(&mut self.state);
        if *field != value {
            *field = value;
            self.change(group);
        }
    }
}
