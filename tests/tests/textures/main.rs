//! Textures and samplers.

mod errors;
mod levels;
mod sampling;
mod transfers;

use scoria_tests::*;

fn new_texture(target: GLenum) -> GLuint {
    let texture = generate(|count, name| glGenTextures(count, name));
    glBindTexture(target, texture);
    texture
}

fn set(pname: GLenum, value: GLenum) {
    glTexParameteri(GL_TEXTURE_2D, pname, value as i32);
}

/// A new 2D texture without mipmaps, which fixed function shows as it is.
fn shown_texture() -> GLuint {
    let texture = new_texture(GL_TEXTURE_2D);
    set(GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    set(GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_2D);
    texture
}

fn define_as(internal_format: GLenum, level: i32, side: i32, color: Rgba) {
    let pixels = vec![color; (side * side) as usize];
    glTexImage2D(GL_TEXTURE_2D, level, internal_format as i32, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, &pixels);
}

fn define(level: i32, side: i32, color: Rgba) {
    define_as(GL_RGBA8, level, side, color);
}

fn level_parameter(target: GLenum, level: i32, pname: GLenum) -> i32 {
    let mut value = -1;
    glGetTexLevelParameteriv(target, level, pname, &mut value);
    value
}

fn texels(target: GLenum, level: i32) -> Vec<Rgba> {
    let sides =
        [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH].map(|side| level_parameter(target, level, side));
    let mut texels = vec![[7; 4]; sides.iter().product::<i32>() as usize];
    glGetTexImage(target, level, GL_RGBA, GL_UNSIGNED_BYTE, &mut texels);
    texels
}

#[track_caller]
fn assert_draws(color: Rgba) {
    fill();
    assert_filled(color);
}
