//! The copy of attribute groups by mask.

use super::{Group, State};

/// Assigns, and tells whether that was a change.
#[inline]
fn assign<T: Copy + PartialEq>(to: &mut T, from: &T) -> bool {
    let differs = to != from;
    if differs {
        *to = *from;
    }
    differs
}

impl State {
    /// Takes `groups` from `source`, and returns the groups whose blocks changed.
    pub fn copy_groups(&mut self, source: &State, groups: Group) -> Group {
        let mut changed = Group::empty();
        macro_rules! blocks {
            ($($group:ident: $block:ident,)*) => {$(
                if groups.contains(Group::$group) && assign(&mut self.$block, &source.$block) {
                    changed |= Group::$group;
                }
            )*};
        }
        blocks! {
            CURRENT: raster,
            POINT: point,
            LINE: line,
            POLYGON: polygon,
            POLYGON_STIPPLE: polygon_stipple,
            PIXEL: pixel,
            LIGHTING: lighting,
            FOG: fog,
            DEPTH: depth,
            ACCUM: accum,
            STENCIL: stencil,
            VIEWPORT: viewport,
            TRANSFORM: transform,
            ENABLE: programs,
            COLOR: color,
            HINT: hints,
            EVAL: eval,
            LIST: list,
            TEXTURE: texture,
            SCISSOR: scissor,
            MULTISAMPLE: multisample,
        }
        if groups.contains(Group::ENABLE) && groups != Group::all() {
            changed |= self.copy_enables(source);
        }
        changed
    }

    /// Takes the fields that belong to `GL_ENABLE_BIT` as well as to the group that holds them.
    fn copy_enables(&mut self, source: &State) -> Group {
        let mut changed = Group::empty();
        macro_rules! fields {
            ($group:ident, $to:expr, $from:expr, $($field:ident),*) => {$(
                if assign(&mut $to.$field, &$from.$field) {
                    changed |= Group::$group;
                }
            )*};
        }
        fields!(POINT, self.point, source.point, smooth, sprite);
        fields!(LINE, self.line, source.line, smooth, stipple);
        fields!(POLYGON, self.polygon, source.polygon, cull, smooth, stipple, offset_point, offset_line, offset_fill);
        fields!(LIGHTING, self.lighting, source.lighting, enabled, color_material, clamp_vertex);
        for (to, from) in self.lighting.lights.iter_mut().zip(&source.lighting.lights) {
            fields!(LIGHTING, to, from, enabled);
        }
        fields!(FOG, self.fog, source.fog, enabled, color_sum);
        fields!(DEPTH, self.depth, source.depth, test);
        fields!(STENCIL, self.stencil, source.stencil, test, two_side);
        fields!(TRANSFORM, self.transform, source.transform, normalize, rescale_normal, clip_enabled, depth_clamp);
        fields!(COLOR, self.color, source.color, alpha_test, dither, index_logic_op, color_logic_op, srgb);
        fields!(COLOR, self.color, source.color, clamp_fragment, clamp_read);
        for (to, from) in self.color.blend.iter_mut().zip(&source.color.blend) {
            fields!(COLOR, to, from, enabled);
        }
        fields!(EVAL, self.eval, source.eval, map1, map2, auto_normal);
        for (to, from) in self.texture.units.iter_mut().zip(&source.texture.units) {
            fields!(TEXTURE, to, from, enabled);
            for (to, from) in to.generate.iter_mut().zip(&from.generate) {
                fields!(TEXTURE, to, from, enabled);
            }
        }
        fields!(SCISSOR, self.scissor, source.scissor, test);
        fields!(MULTISAMPLE, self.multisample, source.multisample, enabled, alpha_to_coverage, alpha_to_one, coverage);
        changed
    }
}
