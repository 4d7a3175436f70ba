//! Wide, stippled and smooth lines.

use crate::*;

#[gl_test(SCORIA_HIDE = "wide_lines")]
fn a_wide_line_is_a_column_of_fragments_for_each_step() {
    let _canvas = pixel_canvas();
    assert!(get_floats::<2>(GL_ALIASED_LINE_WIDTH_RANGE)[1] >= 64.0);
    glLineWidth(3.2);
    glEnable(GL_CULL_FACE);
    draw(GL_LINES, &[[4.5, 10.5], [24.5, 20.75], [50.5, 40.5], [50.5, 30.5]]);
    assert_white_where(|x, y| {
        let center = (10.5 + (x - 4) as f32 * 10.25 / 20.0).floor() as i32;
        (4..24).contains(&x) && (y - center).abs() <= 1 || (49..=51).contains(&x) && (31..=40).contains(&y)
    });
}

#[gl_test(SCORIA_HIDE = "wide_lines")]
fn a_wide_line_is_cut_at_the_near_plane_and_interpolated_in_perspective() {
    let _canvas = Canvas::new();
    clear(BLACK);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-1.0, 1.0, -1.0, 1.0, 1.0, 10.0);
    glLineWidth(4.0);
    glBegin(GL_LINES);
    for (red, z) in [(0.0, 1.0), (1.0, -4.0)] {
        glColor3f(red, 1.0, 0.0);
        glVertex3f(0.75, 0.0, z);
    }
    glEnd();
    assert_picture(|x, y| {
        let distance = 0.75 / ((x as f32 + 0.5) / 32.0 - 1.0);
        let is_on = (30..34).contains(&y) && (1.0..4.0).contains(&distance);
        if is_on { [((distance + 1.0) * 51.0).round() as u8, 255, 0, 255] } else { BLACK }
    });
}

#[gl_test(SCORIA_HIDE = "line_stipple")]
fn a_stipple_runs_on_through_a_loop_and_restarts_with_each_separate_line() {
    const PATTERN: u16 = 0x8cef;
    let _canvas = pixel_canvas();
    glEnable(GL_LINE_STIPPLE);
    glLineStipple(2, PATTERN);
    draw(GL_LINE_LOOP, &[[5.5, 5.5], [26.5, 5.5], [26.5, 26.5], [5.5, 26.5]]);
    draw(GL_LINES, &[[5.5, 40.5], [12.5, 40.5], [5.5, 50.5], [55.5, 50.5]]);
    assert_white_where(|x, y| {
        let step = match (x, y) {
            (5..26, 5) | (5..12, 40) | (5..55, 50) => x - 5,
            (26, 5..26) => 21 + y - 5,
            (6..=26, 26) => 42 + 26 - x,
            (5, 6..=26) => 63 + 26 - y,
            _ => return false,
        };
        PATTERN >> (step / 2 % 16) & 1 != 0
    });
}

#[gl_test(SCORIA_HIDE = "smooth_lines")]
fn a_smooth_line_covers_the_area_of_its_rectangle() {
    let _canvas = pixel_canvas();
    blend_by_alpha();
    glEnable(GL_LINE_SMOOTH);
    glLineWidth(2.5);
    draw(GL_LINES, &[[10.0, 20.0], [50.0, 20.0]]);
    assert_eq!([17, 18, 19, 20, 21, 22].map(|y| pixel(30, y)[0].div_ceil(10)), [0, 7, 26, 26, 7, 0]);
    clear(BLACK);
    draw(GL_LINES, &[[10.0, 10.0], [40.0, 50.0]]);
    assert!((red_area() - 125.0).abs() < 2.0, "{}", red_area());
}

#[gl_test(SCORIA_HIDE = "wide_lines,line_stipple")]
fn a_multisampled_line_is_a_rectangle_stippled_by_its_length() {
    let _canvas = pixel_canvas_with(&[(GLX_SAMPLES, 4)]);
    glLineWidth(4.0);
    glEnable(GL_LINE_STIPPLE);
    glLineStipple(5, 0x0005);
    draw(GL_LINES, &[[10.0, 10.0], [40.0, 50.0]]);
    assert!((red_area() - 40.0).abs() < 4.0, "{}", red_area());
}

#[gl_test(SCORIA_HIDE = "wide_lines")]
fn lists_and_arrays_of_any_size_give_the_same_wide_lines() {
    let _canvas = pixel_canvas();
    glLineWidth(2.0);
    // More vertices than one batch of an expanded draw takes.
    let dashes = (0..SIZE * SIZE / 2).map(|at| [at % SIZE, at / SIZE * 2 + 1].map(|it| it as f32));
    let ends: Vec<[f32; 2]> = dashes.flat_map(|[x, y]| [[x, y], [x + 1.0, y]]).collect();
    glBindBuffer(GL_ARRAY_BUFFER, generate(|count, name| glGenBuffers(count, name)));
    glBufferData(GL_ARRAY_BUFFER, size_of_val(&*ends) as isize, &ends, GL_STATIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, Offset(0));
    glEnableClientState(GL_VERTEX_ARRAY);
    glNewList(1, GL_COMPILE);
    draw(GL_LINES, &ends);
    glEndList();
    glBlendFunc(GL_ONE, GL_ONE);
    glEnable(GL_BLEND);
    glColor3ub(100, 0, 0);
    glDrawArrays(GL_LINES, 0, ends.len() as i32);
    glColor3ub(0, 100, 0);
    glCallList(1);
    assert_filled([100, 100, 0, 255]);
}

#[gl_test(SCORIA_HIDE = "wide_lines")]
fn a_material_set_between_vertices_lights_only_the_later_ones() {
    let _canvas = pixel_canvas();
    glLineWidth(32.0);
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0f32; 4]);
    glBegin(GL_LINES);
    for (y, emission) in [(16, [1.0f32, 0.0, 0.0, 1.0]), (48, [0.0, 0.0, 1.0, 1.0])] {
        glMaterialfv(GL_FRONT, GL_EMISSION, &emission);
        [0, 64].into_iter().for_each(|x| glVertex2i(x, y));
    }
    glEnd();
    assert_picture(|_, y| if y < 32 { RED } else { BLUE });
}
