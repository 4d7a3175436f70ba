//! Lights, the light model and materials.

use glam::{Vec3, Vec4};
use scoria_shaders::fixed::LIGHTS;
use scoria_shaders::state::Side;

use super::get::Value;
use super::{UNKNOWN_PNAME, color, floats, parse, scalar};
use crate::prelude::*;
use crate::state::{Face, Light, enum_index};
use crate::transform;

fn light_index(light: GLenum) -> Result<usize> {
    enum_index(light, GL_LIGHT0, LIGHTS).ok_or(invalid_enum("light is not one of GL_LIGHT0 to GL_LIGHT7"))
}

fn exponent(value: f32) -> Result<f32> {
    require((0.0..=Light::MAX_EXPONENT).contains(&value), invalid_value("the exponent is outside 0 to 128"))?;
    Ok(value)
}

fn face(face: GLenum) -> Result<Face> {
    parse(face, "face is not GL_FRONT, GL_BACK or GL_FRONT_AND_BACK")
}

/// `glLight{f,i}`
pub fn light_scalar<T: Param>(gl: &mut Context, name: GLenum, pname: GLenum, param: T) -> Result<()> {
    light(gl, name, pname, scalar(pname, &param)?)
}

/// `glLight{f,i}v`
pub fn light<T: Param>(gl: &mut Context, name: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    let index = light_index(name)?;
    let (modelview, number) = (gl.matrices.modelview().top(), || params.first().to_f32());
    let mut light = gl.state.lighting.lights[index];
    match pname {
        GL_AMBIENT => light.ambient = color(params),
        GL_DIFFUSE => light.diffuse = color(params),
        GL_SPECULAR => light.specular = color(params),
        GL_POSITION => light.position = (*modelview * Vec4::from(floats::<4, T>(params))).into(),
        GL_SPOT_DIRECTION => {
            light.spot_direction = (*modelview * Vec3::from(floats::<3, T>(params)).extend(0.0)).truncate().into();
        }
        GL_SPOT_EXPONENT => light.spot_exponent = exponent(number())?,
        GL_SPOT_CUTOFF => {
            let is_valid = (0.0..=90.0).contains(&number()) || number() == Light::NO_CUTOFF;
            require(is_valid, invalid_value("the cutoff is neither 0 to 90 nor 180"))?;
            light.spot_cutoff = number();
        }
        GL_CONSTANT_ATTENUATION..=GL_QUADRATIC_ATTENUATION => {
            require(number() >= 0.0, invalid_value("the attenuation is negative"))?;
            light.attenuation[(pname - GL_CONSTANT_ATTENUATION) as usize] = number();
        }
        _ => return Err(UNKNOWN_PNAME),
    }
    gl.set(Group::LIGHTING, |state| &mut state.lighting.lights[index], light);
    Ok(())
}

/// `glGetLight{f,i}v`
pub fn get_light<T: Param>(gl: &mut Context, name: GLenum, pname: GLenum, params: Out<T>) -> Result<()> {
    let light = &gl.state.lighting.lights[light_index(name)?];
    let value = match pname {
        GL_AMBIENT => Value::normalized(light.ambient),
        GL_DIFFUSE => Value::normalized(light.diffuse),
        GL_SPECULAR => Value::normalized(light.specular),
        GL_POSITION => light.position.into(),
        GL_SPOT_DIRECTION => light.spot_direction.into(),
        GL_SPOT_EXPONENT => light.spot_exponent.into(),
        GL_SPOT_CUTOFF => light.spot_cutoff.into(),
        GL_CONSTANT_ATTENUATION..=GL_QUADRATIC_ATTENUATION => {
            light.attenuation[(pname - GL_CONSTANT_ATTENUATION) as usize].into()
        }
        _ => return Err(UNKNOWN_PNAME),
    };
    value.write(params);
    Ok(())
}

/// `glLightModel{f,i}`
pub fn light_model_scalar<T: Param>(gl: &mut Context, pname: GLenum, param: T) -> Result<()> {
    light_model(gl, pname, scalar(pname, &param)?)
}

/// `glLightModel{f,i}v`
pub fn light_model<T: Param>(gl: &mut Context, pname: GLenum, params: In<T>) -> Result<()> {
    let is_on = params.first() != T::default();
    match pname {
        GL_LIGHT_MODEL_AMBIENT => gl.set(Group::LIGHTING, |state| &mut state.lighting.model_ambient, color(params)),
        GL_LIGHT_MODEL_LOCAL_VIEWER => gl.set(Group::LIGHTING, |state| &mut state.lighting.local_viewer, is_on),
        GL_LIGHT_MODEL_TWO_SIDE => gl.set(Group::LIGHTING, |state| &mut state.lighting.two_sided, is_on),
        GL_LIGHT_MODEL_COLOR_CONTROL => {
            let control = params.first().to_enum();
            let is_separate = control == GL_SEPARATE_SPECULAR_COLOR;
            require(is_separate || control == GL_SINGLE_COLOR, invalid_enum("the value is not a colour control"))?;
            gl.set(Group::LIGHTING, |state| &mut state.lighting.separate_specular, is_separate);
        }
        _ => return Err(UNKNOWN_PNAME),
    }
    Ok(())
}

/// `glMaterial{f,i}`
pub fn material_scalar<T: Param>(gl: &mut Context, faces: GLenum, pname: GLenum, param: T) -> Result<()> {
    material(gl, faces, pname, scalar(pname, &param)?)
}

/// `glMaterial{f,i}v`
pub fn material<T: Param>(gl: &mut Context, faces: GLenum, pname: GLenum, params: In<T>) -> Result<()> {
    transform::keep_material(gl);
    for side in face(faces)?.sides() {
        let material = &mut gl.state.lighting.materials[side as usize];
        let before = *material;
        match pname {
            GL_AMBIENT => material.ambient = color(params),
            GL_DIFFUSE => material.diffuse = color(params),
            GL_AMBIENT_AND_DIFFUSE => (material.ambient, material.diffuse) = (color(params), color(params)),
            GL_SPECULAR => material.specular = color(params),
            GL_EMISSION => material.emission = color(params),
            GL_SHININESS => material.shininess = exponent(params.first().to_f32())?,
            GL_COLOR_INDEXES => material.indexes = floats(params),
            _ => return Err(UNKNOWN_PNAME),
        }
        if *material != before {
            gl.touch(Dirty::MATERIAL);
        }
    }
    Ok(())
}

/// `glGetMaterial{f,i}v`
pub fn get_material<T: Param>(gl: &mut Context, face: GLenum, pname: GLenum, params: Out<T>) -> Result<()> {
    let material = gl.material(match face {
        GL_FRONT => Side::Front,
        GL_BACK => Side::Back,
        _ => return Err(invalid_enum("face is not GL_FRONT or GL_BACK")),
    });
    let value = match pname {
        GL_AMBIENT => Value::normalized(material.ambient),
        GL_DIFFUSE => Value::normalized(material.diffuse),
        GL_SPECULAR => Value::normalized(material.specular),
        GL_EMISSION => Value::normalized(material.emission),
        GL_SHININESS => material.shininess.into(),
        GL_COLOR_INDEXES => material.indexes.into(),
        _ => return Err(UNKNOWN_PNAME),
    };
    value.write(params);
    Ok(())
}

/// `glColorMaterial`
pub fn color_material(gl: &mut Context, faces: GLenum, mode: GLenum) -> Result<()> {
    let (faces, mode) = (face(faces)?, parse(mode, "mode is not a material colour")?);
    gl.fold_color_material();
    gl.set(Group::LIGHTING, |state| &mut state.lighting.color_material_face, faces);
    gl.set(Group::LIGHTING, |state| &mut state.lighting.color_material_mode, mode);
    Ok(())
}
