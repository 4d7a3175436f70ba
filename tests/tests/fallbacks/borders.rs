//! The edges of textures: border colours that no sampler of the device can have, and the seams of cube maps.

use crate::*;

/// One texel, which covers the middle half of the canvas's width.
fn show_bordered(filter: GLenum, border: [f32; 4]) {
    glTexParameterfv(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, &border);
    for (name, value) in [(GL_TEXTURE_MIN_FILTER, filter), (GL_TEXTURE_MAG_FILTER, filter)] {
        glTexParameteri(GL_TEXTURE_2D, name, value as i32);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER as i32);
    glEnable(GL_TEXTURE_2D);
    glMatrixMode(GL_TEXTURE);
    glLoadIdentity();
    glTranslatef(-0.5, 0.0, 0.25);
    glScalef(2.0, 1.0, 1.0);
    fill();
}

#[gl_test(SCORIA_HIDE = "custom_border_color")]
fn the_filter_mixes_the_border_in_as_the_format_shows_it() {
    let _canvas = Canvas::new();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8 as i32, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &GREEN);
    show_bordered(GL_LINEAR, [0.8, 0.2, 0.4, 0.6]);
    assert_picture(|x, _| {
        let weight = (x as f32 - 31.5).abs() / 32.0;
        let mix = |at: usize| f32::from(GREEN[at]) * (1.0 - weight) + [204.0, 51.0, 102.0, 153.0][at] * weight;
        std::array::from_fn(|at| mix(at).round() as u8)
    });

    glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE8 as i32, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &WHITE);
    show_bordered(GL_NEAREST, [0.4, 0.9, 0.9, 0.0]);
    assert_picture(|x, _| if (16..48).contains(&x) { WHITE } else { [102, 102, 102, 255] });
}

#[gl_test(SCORIA_HIDE = "custom_border_color")]
fn a_shadow_lookup_compares_with_the_borders_depth() {
    let _canvas = Canvas::new();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT as i32, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &0.1f32);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE as i32);
    for (function, border, passes) in [(GL_LEQUAL, 0.3, true), (GL_LEQUAL, 0.25, true), (GL_LESS, 0.25, false)] {
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_FUNC, function as i32);
        show_bordered(GL_NEAREST, [border; 4]);
        assert_white_where(|x, _| passes && !(16..48).contains(&x));
    }
}

#[gl_test(SCORIA_HIDE = "non_seamless_cubes")]
fn a_cube_map_keeps_its_seams_until_it_is_made_seamless() {
    let _canvas = Canvas::new();
    for face in GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z {
        let texels = [if face == GL_TEXTURE_CUBE_MAP_NEGATIVE_Y { GREEN } else { RED }; 4];
        glTexImage2D(face, 0, GL_RGBA8 as i32, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texels);
    }
    for wrap in [GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T] {
        glTexParameteri(GL_TEXTURE_CUBE_MAP, wrap, GL_CLAMP_TO_EDGE as i32);
    }
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR as i32);
    glEnable(GL_TEXTURE_CUBE_MAP);
    glTexCoord3f(1.8, -2.0, 0.0);
    glRecti(-1, -1, 1, 1);
    assert_filled(GREEN);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    glRecti(-1, -1, 1, 1);
    assert_filled([102, 153, 0, 255]);
}
