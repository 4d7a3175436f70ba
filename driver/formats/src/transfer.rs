//! The arithmetic and table look-ups of `glPixelTransfer` and `glPixelMap`.

use scoria_abi::*;

/// The `glPixelTransfer` parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelTransfer {
    pub scale: [f32; 4],
    pub bias: [f32; 4],
    pub depth_scale: f32,
    pub depth_bias: f32,
    pub index_shift: i32,
    pub index_offset: i32,
    pub map_color: bool,
    pub map_stencil: bool,
}

impl PixelTransfer {
    pub const IDENTITY: Self = Self {
        scale: [1.0; 4],
        bias: [0.0; 4],
        depth_scale: 1.0,
        depth_bias: 0.0,
        index_shift: 0,
        index_offset: 0,
        map_color: false,
        map_stencil: false,
    };
}

impl Default for PixelTransfer {
    fn default() -> Self {
        Self::IDENTITY
    }
}

/// One table. It starts as a single zero, and is never empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PixelMap(Vec<f32>);

impl PixelMap {
    pub fn values(&self) -> &[f32] {
        if self.0.is_empty() { &[0.0] } else { &self.0 }
    }

    pub fn set(&mut self, values: Vec<f32>) {
        self.0 = values;
    }

    /// The size of a table that takes indices is a power of two.
    fn of_index(&self, index: u32) -> f32 {
        let values = self.values();
        values[index as usize & (values.len() - 1)]
    }

    fn of_component(&self, component: f32) -> f32 {
        let values = self.values();
        values[(component.clamp(0.0, 1.0) * (values.len() - 1) as f32).round() as usize]
    }
}

/// The ten tables, in the order of their enumerants.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PixelMaps([PixelMap; 10]);

impl PixelMaps {
    pub fn get(&self, map: GLenum) -> Option<&PixelMap> {
        self.0.get(map.checked_sub(GL_PIXEL_MAP_I_TO_I)? as usize)
    }

    pub fn get_mut(&mut self, map: GLenum) -> Option<&mut PixelMap> {
        self.0.get_mut(map.checked_sub(GL_PIXEL_MAP_I_TO_I)? as usize)
    }
}

/// Everything that changes pixels on their way.
#[derive(Clone, Copy, Debug)]
pub struct Transfer<'a> {
    pub parameters: PixelTransfer,
    pub maps: &'a PixelMaps,
}

impl Transfer<'_> {
    /// The initial state, which changes nothing.
    pub const NONE: Transfer<'static> = {
        static MAPS: PixelMaps = PixelMaps([const { PixelMap(Vec::new()) }; 10]);
        Transfer { parameters: PixelTransfer::IDENTITY, maps: &MAPS }
    };

    pub fn changes_colors(&self) -> bool {
        let PixelTransfer { scale, bias, map_color, .. } = self.parameters;
        scale != [1.0; 4] || bias != [0.0; 4] || map_color
    }

    pub fn changes_depths(&self) -> bool {
        self.parameters.depth_scale != 1.0 || self.parameters.depth_bias != 0.0
    }

    pub fn changes_stencils(&self) -> bool {
        self.parameters.index_shift != 0 || self.parameters.index_offset != 0 || self.parameters.map_stencil
    }

    pub fn apply_to_colors(&self, colors: &mut [[f32; 4]]) {
        if !self.changes_colors() {
            return;
        }
        let PixelTransfer { scale, bias, map_color, .. } = self.parameters;
        for color in colors {
            for (channel, value) in color.iter_mut().enumerate() {
                *value = *value * scale[channel] + bias[channel];
                if map_color {
                    *value = self.map(GL_PIXEL_MAP_R_TO_R, channel).of_component(*value);
                }
            }
        }
    }

    /// The result is not clamped.
    pub fn apply_to_depths(&self, depths: &mut [f64]) {
        for depth in depths {
            *depth = *depth * f64::from(self.parameters.depth_scale) + f64::from(self.parameters.depth_bias);
        }
    }

    pub fn apply_to_stencils(&self, stencils: &mut [u32]) {
        self.apply_with_map(stencils, self.parameters.map_stencil.then_some(GL_PIXEL_MAP_S_TO_S));
    }

    /// For colour indices that stay indices.
    pub fn apply_to_indices(&self, indices: &mut [u32]) {
        self.apply_with_map(indices, self.parameters.map_color.then_some(GL_PIXEL_MAP_I_TO_I));
    }

    /// The whole transfer for colour indices that become colours.
    pub fn indices_to_colors(&self, indices: &[u32], colors: &mut [[f32; 4]]) {
        for (color, &index) in colors.iter_mut().zip(indices) {
            let index = self.shift_and_offset(index);
            *color = std::array::from_fn(|channel| self.map(GL_PIXEL_MAP_I_TO_R, channel).of_index(index));
        }
    }

    fn apply_with_map(&self, indices: &mut [u32], map: Option<GLenum>) {
        for index in indices {
            *index = self.shift_and_offset(*index);
            if let Some(map) = map {
                *index = self.map(map, 0).of_index(*index).round() as i64 as u32;
            }
        }
    }

    fn shift_and_offset(&self, index: u32) -> u32 {
        let shift = self.parameters.index_shift;
        let shifted =
            if shift < 0 { index.unbounded_shr(shift.unsigned_abs()) } else { index.unbounded_shl(shift as u32) };
        shifted.wrapping_add_signed(self.parameters.index_offset)
    }

    fn map(&self, first: GLenum, channel: usize) -> &PixelMap {
        &self.maps.0[(first - GL_PIXEL_MAP_I_TO_I) as usize + channel]
    }
}
