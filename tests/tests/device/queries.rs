use scoria_tests::*;

const AREA: u32 = (SIZE * SIZE) as u32;

pub fn measure(target: GLenum, action: impl FnOnce()) -> GLuint {
    let query = generate(|count, name| glGenQueries(count, name));
    glBeginQuery(target, query);
    action();
    glEndQuery(target);
    query
}

pub fn result(query: GLuint) -> u32 {
    let mut value = u32::MAX;
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &mut value);
    value
}

#[gl_test]
fn samples_add_up_across_passes_and_submissions() {
    let _canvas = Canvas::new();
    fill();
    let query = measure(GL_SAMPLES_PASSED, || {
        fill();
        pixel(0, 0);
        fill();
        glFlush();
        fill();
    });
    fill();
    assert_eq!(result(query), 3 * AREA);
}

#[gl_test]
fn clears_count_no_samples() {
    let _canvas = Canvas::new();
    let query = measure(GL_SAMPLES_PASSED, || {
        fill();
        glColorMask(true, false, true, true);
        clear(RED);
    });
    assert_eq!(result(query), AREA);
}

#[gl_test]
fn many_queries_in_one_frame_keep_their_own_counts() {
    let _canvas = Canvas::new();
    let widths = || (0..200).map(|index| index % SIZE);
    let measure_row = |width| {
        glViewport(0, 0, width, 1);
        measure(GL_SAMPLES_PASSED, fill)
    };
    let queries: Vec<_> = widths().map(measure_row).collect();
    assert!(queries.into_iter().map(result).eq(widths().map(|width| width as u32)));
}

#[gl_test]
fn results_arrive_in_order() {
    let _canvas = Canvas::new();
    let (first, empty) = (measure(GL_SAMPLES_PASSED, fill), measure(GL_SAMPLES_PASSED, || ()));
    assert_eq!(result(empty), 0);
    let mut is_available = 0;
    glGetQueryObjectiv(first, GL_QUERY_RESULT_AVAILABLE, &mut is_available);
    assert_eq!(is_available, 1);
}

#[gl_test]
fn polling_alone_makes_a_result_arrive() {
    let _canvas = Canvas::new();
    let query = measure(GL_ANY_SAMPLES_PASSED, fill);
    let mut is_available = 0;
    while is_available == 0 {
        glGetQueryObjectiv(query, GL_QUERY_RESULT_AVAILABLE, &mut is_available);
        assert_no_error();
    }
    assert_eq!(result(query), 1);
}

#[gl_test(SCORIA_HIDE = "host_timestamps")]
fn timestamps_enclose_an_elapsed_time() {
    let _canvas = Canvas::new();
    let (mut before, mut after, mut elapsed) = (0, 0, 0);
    glGetInteger64v(GL_TIMESTAMP, &mut before);
    let timer = measure(GL_TIME_ELAPSED, fill);
    let counter = generate(|count, name| glGenQueries(count, name));
    glQueryCounter(counter, GL_TIMESTAMP);
    glGetQueryObjecti64v(counter, GL_QUERY_RESULT, &mut after);
    glGetQueryObjecti64v(timer, GL_QUERY_RESULT, &mut elapsed);
    assert!((0..=after - before).contains(&elapsed) && before < after, "{before} {after} {elapsed}");
}

#[gl_test]
fn statistics_run_side_by_side() {
    let _canvas = Canvas::new();
    let mut primitives = 0;
    let vertices = measure(GL_VERTICES_SUBMITTED, || {
        glDrawArrays(GL_POINTS, 0, 0);
        glBegin(GL_LINES);
        (0..4).for_each(|x| glVertex2i(x, 0));
        glEnd();
        primitives = measure(GL_PRIMITIVES_SUBMITTED, || {
            glBegin(GL_LINES);
            (0..6).for_each(|x| glVertex2i(x, 0));
            glEnd();
        });
    });
    assert_eq!((result(vertices), result(primitives)), (10, 3));
}

#[gl_test]
fn a_condition_decides_draws_and_clears() {
    let _canvas = Canvas::new();
    let (visible, hidden) = (measure(GL_SAMPLES_PASSED, fill), measure(GL_SAMPLES_PASSED, || ()));
    for (query, color) in [(visible, GREEN), (hidden, RED)] {
        glBeginConditionalRender(query, GL_QUERY_WAIT);
        clear(color);
        glColor4ubv(&color);
        fill();
        glEndConditionalRender();
        assert_filled(GREEN);
    }
}

#[gl_test]
fn a_created_query_has_its_target_before_any_use() {
    let _canvas = Canvas::core();
    let (query, mut target) = (generate(|count, name| glCreateQueries(GL_TIME_ELAPSED, count, name)), 0);
    glGetQueryObjectuiv(query, GL_QUERY_TARGET, &mut target);
    assert_eq!((glIsQuery(query), target, result(query)), (true, GL_TIME_ELAPSED, 0));
    assert_error(GL_INVALID_OPERATION, || glBeginQuery(GL_SAMPLES_PASSED, query));
}

#[gl_test]
fn misuse_of_queries_is_refused() {
    let _canvas = Canvas::core();
    let used = measure(GL_SAMPLES_PASSED, || ());
    assert_error(GL_INVALID_OPERATION, || glBeginQuery(GL_SAMPLES_PASSED, used + 1));
    assert_error(GL_INVALID_OPERATION, || glBeginQuery(GL_TIME_ELAPSED, used));
    assert_error(GL_INVALID_OPERATION, || glEndQuery(GL_SAMPLES_PASSED));
    assert_error(GL_INVALID_ENUM, || glBeginQuery(GL_TIMESTAMP, used));
    assert_error(GL_INVALID_VALUE, || glBeginConditionalRender(used + 1, GL_QUERY_WAIT));
    measure(GL_ANY_SAMPLES_PASSED, || assert_error(GL_INVALID_OPERATION, || glBeginQuery(GL_SAMPLES_PASSED, used)));
}
