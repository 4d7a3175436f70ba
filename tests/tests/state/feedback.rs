//! Feedback.

use scoria_tests::*;

const POINT: f32 = GL_POINT_TOKEN as f32;
const LINE: f32 = GL_LINE_TOKEN as f32;
const LINE_RESET: f32 = GL_LINE_RESET_TOKEN as f32;

pub fn feedback(layout: GLenum, draw: impl FnOnce()) -> Vec<f32> {
    let mut buffer = vec![0.0; 1024];
    glFeedbackBuffer(buffer.len() as i32, layout, &mut buffer);
    glRenderMode(GL_FEEDBACK);
    draw();
    buffer.truncate(glRenderMode(GL_RENDER).try_into().unwrap());
    buffer
}

fn draw(mode: GLenum, vertices: &[[f32; 2]]) {
    glBegin(mode);
    vertices.iter().for_each(glVertex2fv);
    glEnd();
}

#[gl_test]
fn a_clipped_line_has_interpolated_attributes() {
    let _canvas = Canvas::new();
    let values = feedback(GL_3D_COLOR, || {
        glBegin(GL_LINES);
        glColor4ubv(&RED);
        glVertex2f(0.0, 0.0);
        glColor4ubv(&BLUE);
        glVertex2f(2.0, 0.0);
        glEnd();
    });
    assert_near(&values, &[LINE_RESET, 32.0, 32.0, 0.5, 1.0, 0.0, 0.0, 1.0, 64.0, 32.0, 0.5, 0.5, 0.0, 0.5, 1.0]);
}

#[gl_test]
fn an_outlined_quad_gives_its_four_edges() {
    let _canvas = Canvas::new();
    use_pixel_coordinates();
    glPolygonMode(GL_FRONT, GL_LINE);
    let values = feedback(GL_2D, || draw(GL_QUADS, &[[1.0, 1.0], [5.0, 1.0], [5.0, 5.0], [1.0, 5.0]]));
    let edges = [
        [LINE_RESET, 1.0, 1.0, 5.0, 1.0],
        [LINE, 1.0, 5.0, 1.0, 1.0],
        [LINE, 5.0, 1.0, 5.0, 5.0],
        [LINE, 5.0, 5.0, 1.0, 5.0],
    ];
    assert_near(&values, edges.as_flattened());
}

#[gl_test]
fn a_back_face_takes_the_back_material() {
    let _canvas = Canvas::new();
    glEnable(GL_LIGHTING);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    glMaterialfv(GL_BACK, GL_EMISSION, &[0.0, 1.0, 0.0, 1.0]);
    let values = feedback(GL_3D_COLOR, || draw(GL_TRIANGLES, &[[0.0, 0.0], [0.0, 1.0], [1.0, 0.0]]));
    assert_near(&values[..9], &[GL_POLYGON_TOKEN as f32, 3.0, 32.0, 32.0, 0.5, 0.0, 1.0, 0.0, 1.0]);
}

#[gl_test]
fn markers_and_bitmaps_are_recorded_in_order() {
    let _canvas = Canvas::new();
    glWindowPos2i(3, 4);
    let values = feedback(GL_2D, || {
        glBitmap(1, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF_u8; 4]);
        glPassThrough(7.0);
        draw(GL_POINTS, &[[0.0, 0.0], [2.0, 0.0]]);
    });
    assert_eq!(values, [GL_BITMAP_TOKEN as f32, 3.0, 4.0, GL_PASS_THROUGH_TOKEN as f32, 7.0, POINT, 32.0, 32.0]);
}

#[gl_test]
fn a_geometry_shader_s_vertices_are_recorded() {
    let _canvas = Canvas::new();
    let vertex = "#version 150 compatibility\nvoid main() { gl_Position = gl_Vertex; }";
    let geometry = "#version 150
        layout(lines) in;
        layout(points, max_vertices = 1) out;
        void main() { gl_Position = (gl_in[0].gl_Position + gl_in[1].gl_Position) / 2.0; EmitVertex(); }";
    link_and_use(attach_shaders(&[(GL_VERTEX_SHADER, vertex), (GL_GEOMETRY_SHADER, geometry)]));
    let values = feedback(GL_2D, || draw(GL_LINE_STRIP, &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]));
    assert_near(&values, &[POINT, 48.0, 32.0, POINT, 64.0, 48.0]);
}

#[gl_test]
fn a_vertex_shader_can_read_a_texture() {
    let _canvas = Canvas::new();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA as i32, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &[RED, GREEN]);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR as i32);
    use_program("uniform sampler2D map; void main() { gl_Position = texture2DLod(map, gl_Vertex.xy, 0.0); }", "");
    let values = feedback(GL_2D, || draw(GL_POINTS, &[[0.25, 0.5], [1.625, 0.5]]));
    assert_near(&values, &[POINT, 64.0, 32.0, POINT, 40.0, 56.0]);
}

#[gl_test]
fn each_vertex_is_lit_with_the_material_of_its_time() {
    let _canvas = Canvas::new();
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    glNewList(1, GL_COMPILE);
    glBegin(GL_POINTS);
    for red in [0.25, 0.5] {
        glVertex2f(0.0, 0.0);
        glMaterialfv(GL_FRONT, GL_EMISSION, &[red, 0.0, 0.0, 1.0]);
    }
    glEnd();
    glEndList();
    let values = feedback(GL_3D_COLOR, || (0..2).for_each(|_| glCallList(1)));
    assert_near(&values.chunks(8).map(|point| point[4]).collect::<Vec<_>>(), &[0.0, 0.25, 0.5, 0.25]);
}
