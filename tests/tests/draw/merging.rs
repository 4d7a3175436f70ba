//! Merging and reordering draws must not show.

use fastrand::Rng;

use crate::*;

/// Overlapping translucent squares under changing matrices, textures and tests. `between` runs after each.
fn scatter(seed: u64, between: impl Fn()) -> Vec<Rgba> {
    let mut random = Rng::with_seed(seed);
    clear(BLACK);
    for _ in 0..600 {
        glBindTexture(GL_TEXTURE_2D, random.u32(1..=5));
        if random.bool() {
            glEnable(GL_DEPTH_TEST)
        } else {
            glDisable(GL_DEPTH_TEST)
        }
        glLoadIdentity();
        glTranslatef(random.f32() * 64.0, random.f32() * 64.0, random.f32());
        glRotatef(random.f32() * 360.0, 0.0, 0.0, 1.0);
        square(0, 0, if random.u8(..100) == 0 { 40 } else { 3 }, [random.u8(..), random.u8(..), 255, 160]);
        between();
    }
    picture()
}

#[gl_test]
fn reordered_batches_draw_what_single_draws_do() {
    let _canvas = pixel_canvas();
    for (name, color) in (1..).zip([RED, GREEN, BLUE, YELLOW, WHITE]) {
        glBindTexture(GL_TEXTURE_2D, name);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA as i32, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &color);
    }
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    for seed in 0..2 {
        let merged = scatter(seed, || {});
        assert!(merged.iter().filter(|&&pixel| pixel != BLACK).count() > 2000);
        assert!(merged == scatter(seed, glFlush), "seed {seed}");
    }
}

#[gl_test]
fn a_second_pass_matches_under_gl_equal_whichever_way_each_went() {
    let _canvas = Canvas::new();
    glMatrixMode(GL_PROJECTION);
    glFrustum(-1.0, 1.0, -1.0, 1.0, 1.0, 20.0);
    glMatrixMode(GL_MODELVIEW);
    let mut random = Rng::with_seed(7);
    let triangle: [[f32; 3]; 3] = std::array::from_fn(|_| std::array::from_fn(|_| random.f32() * 4.0 - 2.0));
    let under_each_matrix = |draw: &dyn Fn()| {
        for step in 0..8 {
            glLoadIdentity();
            glTranslatef(0.37 * step as f32 - 1.5, 0.1, -4.3);
            glRotatef(41.0 * step as f32, 0.3, 0.7, 0.2);
            draw();
        }
    };
    let immediate = || {
        glBegin(GL_TRIANGLES);
        triangle.iter().for_each(glVertex3fv);
        glEnd();
    };
    let list = list_of(immediate);
    buffer_of(GL_ARRAY_BUFFER, &[triangle; 100], GL_STATIC_DRAW);
    glVertexPointer(3, GL_FLOAT, 0, Offset(0));
    glEnableClientState(GL_VERTEX_ARRAY);

    glEnable(GL_DEPTH_TEST);
    clear(BLACK);
    under_each_matrix(&immediate);
    let first_pass = picture();
    assert!(first_pass.contains(&WHITE));
    glDepthFunc(GL_EQUAL);
    let ways: [&dyn Fn(); 3] =
        [&|| glCallList(list), &|| glDrawArrays(GL_TRIANGLES, 0, 3), &|| glDrawArrays(GL_TRIANGLES, 0, 300)];
    for way in ways {
        glClear(GL_COLOR_BUFFER_BIT);
        under_each_matrix(way);
        assert!(picture() == first_pass);
    }
}

#[gl_test]
fn merged_draws_keep_their_own_uniforms() {
    let _canvas = pixel_canvas();
    let program = use_program("", "uniform vec4 tint; void main() { gl_FragColor = tint; }");
    let tint = |at: i32| [(at % 256) as u8, (at / 16) as u8, 0, 255];
    for at in 0..SIZE * SIZE {
        glUniform4fv(uniform(program, "tint"), 1, &tint(at).map(|channel| f32::from(channel) / 255.0));
        square(at % SIZE, at / SIZE, 1, WHITE);
    }
    assert!((0..).zip(picture()).all(|(at, pixel)| is_close(pixel, tint(at))));
}

#[gl_test]
fn material_changes_between_vertices() {
    let _canvas = pixel_canvas();
    glEnable(GL_LIGHTING);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &[0.0f32; 4]);
    let strip = || {
        glBegin(GL_QUAD_STRIP);
        for step in 0..=512 {
            let x = step as f32 / 8.0;
            glMaterialfv(GL_FRONT, GL_EMISSION, &[x / 64.0, 0.0, 0.0, 1.0]);
            glVertex2f(x, 0.0);
            glVertex2f(x, 64.0);
        }
        glMaterialfv(GL_FRONT, GL_EMISSION, &[0.0f32, 1.0, 0.0, 1.0]);
        glEnd();
    };
    let list = list_of(strip);
    for draw in [&strip as &dyn Fn(), &|| glCallList(list)] {
        clear(BLUE);
        draw();
        (0..SIZE).for_each(|x| assert_pixel(x, 30, [(4 * x + 1) as u8, 0, 0, 255]));
        square(0, 0, 4, WHITE);
        assert_pixel(1, 1, GREEN);
    }
}

#[gl_test]
fn many_draws_without_a_flush_all_arrive() {
    let _canvas = pixel_canvas();
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for at in 0..20 * SIZE * SIZE {
        square(at % SIZE, at / SIZE % SIZE, 1, [10, 0, 0, 0]);
    }
    assert_filled([200, 0, 0, 255]);
}
