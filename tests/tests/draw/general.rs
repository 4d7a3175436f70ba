//! The general fixed-function program, which stands in when many states are new at once.

use crate::*;

/// A square in each combination of the features, in a new share group. `between` runs after each.
fn combinations(between: fn()) -> Vec<Rgba> {
    let _canvas = pixel_canvas();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &[255u8, 128, 64, 128]);
    glEnable(GL_COLOR_MATERIAL);
    glLightfv(GL_LIGHT5, GL_DIFFUSE, &[0.0f32, 0.7, 0.3, 1.0]);
    glFogfv(GL_FOG_COLOR, &[0.0f32, 0.0, 1.0, 1.0]);
    glAlphaFunc(GL_GREATER, 0.6);
    glTranslatef(0.0, 0.0, -0.5);
    let features = [GL_LIGHTING, GL_LIGHT5, GL_TEXTURE_2D, GL_FOG, GL_ALPHA_TEST];
    for combination in 0..1 << features.len() {
        for (bit, feature) in features.into_iter().enumerate() {
            if combination >> bit & 1 == 1 { glEnable(feature) } else { glDisable(feature) }
        }
        square(combination % 8 * 8, combination / 8 * 8, 8, [200, 220, 240, 255]);
        between();
    }
    picture()
}

#[gl_test]
fn it_draws_what_the_specialised_programs_do() {
    let (general, specialised) = (combinations(|| {}), combinations(glFinish));
    let shades: std::collections::HashSet<_> = specialised.iter().collect();
    assert_eq!(shades.len(), 13);
    assert!(general.into_iter().zip(specialised).all(|(general, specialised)| is_close(general, specialised)));
}
