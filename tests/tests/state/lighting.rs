//! Materials, and the colours that they follow.

use scoria_tests::*;

fn material(face: GLenum, name: GLenum) -> [f32; 4] {
    let mut color = [0.0; 4];
    glGetMaterialfv(face, name, &mut color);
    color
}

#[gl_test]
fn a_material_keeps_the_last_colour_that_it_followed() {
    let _canvas = Canvas::new();
    glColorMaterial(GL_FRONT, GL_EMISSION);
    glEnable(GL_COLOR_MATERIAL);
    glColor4ubv(&RED);
    assert_eq!(material(GL_FRONT, GL_EMISSION), [1.0, 0.0, 0.0, 1.0]);
    glColorMaterial(GL_FRONT, GL_SPECULAR);
    glColor4ubv(&GREEN);
    glDisable(GL_COLOR_MATERIAL);
    glColor4ubv(&BLUE);
    assert_eq!(material(GL_FRONT, GL_EMISSION), [1.0, 0.0, 0.0, 1.0]);
    assert_eq!(material(GL_FRONT, GL_SPECULAR), [0.0, 1.0, 0.0, 1.0]);
    assert_eq!(material(GL_BACK, GL_SPECULAR), [0.0, 0.0, 0.0, 1.0]);
}

#[gl_test]
fn popping_the_enable_stops_the_following() {
    let _canvas = Canvas::new();
    glPushAttrib(GL_ENABLE_BIT | GL_CURRENT_BIT);
    glEnable(GL_COLOR_MATERIAL);
    glColor4ubv(&RED);
    glPopAttrib();
    assert_eq!(material(GL_BACK, GL_DIFFUSE), [1.0, 0.0, 0.0, 1.0]);
}

#[gl_test]
fn a_light_is_placed_by_the_modelview_of_its_time() {
    let _canvas = Canvas::new();
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, &[1.0, 0.0, 0.0, 1.0]);
    glRotatef(60.0, 1.0, 0.0, 0.0);
    glLightfv(GL_LIGHT0, GL_POSITION, &[0.0, 0.0, 1.0, 0.0]);
    glLoadIdentity();
    fill();
    assert_filled([128, 0, 0, 255]);
}
