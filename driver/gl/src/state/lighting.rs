//! Lights and materials.

use scoria_shaders::fixed::{ColorMaterial, LIGHTS};
use scoria_shaders::state::Side;

use super::{ColorClamp, Face};

const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

/// `GL_LIGHTING_BIT`
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lighting {
    pub enabled: bool,
    pub flat_shade: bool,
    /// `GL_PROVOKING_VERTEX` is `GL_FIRST_VERTEX_CONVENTION`.
    pub provoking_first: bool,
    pub clamp_vertex: ColorClamp,
    pub model_ambient: [f32; 4],
    pub local_viewer: bool,
    pub two_sided: bool,
    pub separate_specular: bool,
    pub color_material: bool,
    pub color_material_face: Face,
    pub color_material_mode: ColorMaterial,
    /// Front, then back. The colours that follow the current colour are stale here, which keeps `glColor` a plain
    /// store: read them through [`Self::material`], and call [`Self::fold_color`] before they stop following.
    pub materials: [Material; 2],
    pub lights: [Light; LIGHTS],
}

impl Lighting {
    /// Which of a side's material colours follow the current colour.
    pub fn tracked(&self, side: Side) -> ColorMaterial {
        let is_tracked = self.color_material && self.color_material_face.includes(side);
        if is_tracked { self.color_material_mode } else { ColorMaterial::None }
    }

    /// A side's material while the current colour is `color`.
    #[inline]
    pub fn material(&self, side: Side, color: [f32; 4]) -> Material {
        let mut material = self.materials[side as usize];
        match self.tracked(side) {
            ColorMaterial::None => {}
            ColorMaterial::Emission => material.emission = color,
            ColorMaterial::Ambient => material.ambient = color,
            ColorMaterial::Diffuse => material.diffuse = color,
            ColorMaterial::Specular => material.specular = color,
            ColorMaterial::AmbientAndDiffuse => (material.ambient, material.diffuse) = (color, color),
        }
        material
    }

    /// Stores `color` in the material colours that follow it.
    pub fn fold_color(&mut self, color: [f32; 4]) {
        if self.color_material {
            self.materials = [Side::Front, Side::Back].map(|side| self.material(side, color));
        }
    }
}

impl Default for Lighting {
    fn default() -> Self {
        let mut lights = [Light::default(); LIGHTS];
        (lights[0].diffuse, lights[0].specular) = ([1.0; 4], [1.0; 4]);
        Self {
            enabled: false,
            flat_shade: false,
            provoking_first: false,
            clamp_vertex: ColorClamp::On,
            model_ambient: [0.2, 0.2, 0.2, 1.0],
            local_viewer: false,
            two_sided: false,
            separate_specular: false,
            color_material: false,
            color_material_face: Face::FrontAndBack,
            color_material_mode: ColorMaterial::AmbientAndDiffuse,
            materials: [Material::default(); 2],
            lights,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    pub ambient: [f32; 4],
    pub diffuse: [f32; 4],
    pub specular: [f32; 4],
    pub emission: [f32; 4],
    pub shininess: f32,
    /// Ambient, diffuse and specular.
    pub indexes: [f32; 3],
}

impl Default for Material {
    fn default() -> Self {
        Self {
            ambient: [0.2, 0.2, 0.2, 1.0],
            diffuse: [0.8, 0.8, 0.8, 1.0],
            specular: BLACK,
            emission: BLACK,
            shininess: 0.0,
            indexes: [0.0, 1.0, 1.0],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Light {
    pub enabled: bool,
    pub ambient: [f32; 4],
    pub diffuse: [f32; 4],
    pub specular: [f32; 4],
    /// In eye space, as is the direction.
    pub position: [f32; 4],
    pub spot_direction: [f32; 3],
    pub spot_exponent: f32,
    /// In degrees.
    pub spot_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: [f32; 3],
}

impl Light {
    /// The cutoff of a light that shines all around.
    pub const NO_CUTOFF: f32 = 180.0;
    /// The limit of the spot exponent and of a material's shininess.
    pub const MAX_EXPONENT: f32 = 128.0;
}

impl Default for Light {
    fn default() -> Self {
        Self {
            enabled: false,
            ambient: BLACK,
            diffuse: BLACK,
            specular: BLACK,
            position: [0.0, 0.0, 1.0, 0.0],
            spot_direction: [0.0, 0.0, -1.0],
            spot_exponent: 0.0,
            spot_cutoff: Self::NO_CUTOFF,
            attenuation: [1.0, 0.0, 0.0],
        }
    }
}
