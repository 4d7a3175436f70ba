//! Workloads whose cost is start-up and compiling.

use scoria_tests::*;

use super::Content;
use crate::scene::{self, *};

/// One lit cube.
pub fn cube(_: Window, _: u32) -> Content {
    enable_lighting();
    glTranslatef(256.0, 256.0, 0.0);
    glRotatef(40.0, 1.0, 1.0, 0.0);
    Box::new(|_| scene::cube(200.0))
}

/// A quad in each of the 64 combinations of six fixed-function features.
pub fn states(_: Window, _: u32) -> Content {
    const FEATURES: [GLenum; 6] = [GL_LIGHTING, GL_LIGHT1, GL_TEXTURE_2D, GL_FOG, GL_ALPHA_TEST, GL_BLEND];
    texture(2, &texels(4, 0));
    [GL_LIGHT0, GL_COLOR_MATERIAL].into_iter().for_each(glEnable);
    glLightfv(GL_LIGHT1, GL_DIFFUSE, &[0.3, 0.0, 0.0, 1.0]);
    glFogf(GL_FOG_DENSITY, 0.5);
    glAlphaFunc(GL_GREATER, 0.5);
    glBlendFunc(GL_SRC_COLOR, GL_ONE);
    glTranslatef(0.0, 0.0, -1.0);
    Box::new(|frame| {
        for combination in 0..1 << FEATURES.len() {
            for (bit, feature) in FEATURES.into_iter().enumerate() {
                if combination >> bit & 1 == 1 { glEnable(feature) } else { glDisable(feature) }
            }
            glColor4fv(&color(combination, frame));
            textured_quad(place(combination, frame), SMALL);
        }
    })
}

/// A quad from each of 32 GLSL programs.
pub fn programs(_: Window, _: u32) -> Content {
    let program = |item: u32| {
        let vertex = format!(
            "varying vec3 normal;
            void main() {{
                normal = gl_NormalMatrix * (gl_Normal + vec3({item}.0 / 64.0, 0, 0));
                gl_FrontColor = gl_Color;
                gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;
            }}"
        );
        let fragment = format!(
            "varying vec3 normal;
            void main() {{
                float facing = max(dot(normalize(normal), normalize(vec3(0.2, 0.3, 1))), 0.0);
                gl_FragColor = gl_Color * facing + 0.2 * pow(facing, {item}.5);
            }}"
        );
        use_program(&vertex, &fragment)
    };
    let programs: Vec<GLuint> = (0..32).map(program).collect();
    Box::new(move |frame| {
        for (item, &program) in (0..).zip(&programs) {
            glUseProgram(program);
            glColor4fv(&color(item, frame));
            quad(place(item, frame));
        }
    })
}
