use scoria_tests::*;

use crate::*;

const MANY_TYPES: &str = "#version 130
    uniform float f = 0.5; uniform ivec2 i; uniform uint u; uniform bvec2 b; uniform mat2x3 m[2];
    uniform float list[3]; uniform sampler2D image;
    void main() { gl_FragColor = texture(image, vec2(i)) + vec4(f + list[i.x], u, b) + m[i.y][0].xyzz; }";

fn values<const N: usize>(program: GLuint, name: &str) -> [f32; N] {
    let mut values = [f32::NAN; N];
    glGetnUniformfvARB(program, uniform(program, name), size_of_val(&values) as GLsizei, &mut values);
    values
}

#[gl_test]
fn each_draw_sees_the_values_of_its_time() {
    let _canvas = Canvas::new();
    let program = use_program("", UNIFORM_COLOR);
    use_pixel_coordinates();
    for x in 0..SIZE {
        glUniform4f(uniform(program, "color"), (x * 4) as f32 / 255.0, 0.0, 1.0, 1.0);
        glRecti(x, 0, x + 1, SIZE);
    }
    (0..SIZE).for_each(|x| assert_pixel(x, 5, [x as u8 * 4, 0, 255, 255]));
}

#[gl_test]
fn values_read_back_converted() {
    let _canvas = Canvas::new();
    let program = use_program("", MANY_TYPES);
    assert_eq!(values(program, "f"), [0.5]);
    glUniform2i(uniform(program, "i"), -3, 7);
    assert_eq!(values(program, "i"), [-3.0, 7.0]);
    glUniform2f(uniform(program, "b"), -0.0, 0.25);
    assert_eq!(values(program, "b"), [0.0, 1.0]);

    let mut exact = 0;
    glUniform1ui(uniform(program, "u"), u32::MAX - 1);
    glGetUniformuiv(program, uniform(program, "u"), &mut exact);
    assert_eq!(exact, u32::MAX - 1);

    glLinkProgram(program);
    assert_eq!(values(program, "i"), [0.0, 0.0]);
}

#[gl_test]
fn matrices_are_transposed_one_by_one() {
    let _canvas = Canvas::new();
    let program = use_program("", MANY_TYPES);
    let numbers: [f32; 12] = std::array::from_fn(|index| index as f32);
    glUniformMatrix2x3fv(uniform(program, "m"), 2, false, &numbers);
    assert_eq!(values(program, "m[1]"), [6.0, 7.0, 8.0, 9.0, 10.0, 11.0]);
    glUniformMatrix2x3fv(uniform(program, "m"), 2, true, &numbers);
    assert_eq!(values(program, "m[1]"), [6.0, 8.0, 10.0, 7.0, 9.0, 11.0]);
}

#[gl_test]
fn values_past_an_arrays_end_are_dropped() {
    let _canvas = Canvas::new();
    let program = use_program("", MANY_TYPES);
    glUniform1fv(uniform(program, "list[1]"), GLsizei::MAX, &[1.0, 2.0]);
    assert_eq!(["list", "list[1]", "list[2]", "f"].map(|name| values(program, name)), [[0.0], [1.0], [2.0], [0.5]]);
    for name in [c"list[3]", c"list[01]", c"list[+1]", c"list[ 1]", c"list[]", c"f[0]", c"gl_ModelViewMatrix"] {
        assert_eq!(glGetUniformLocation(program, name), -1, "{name:?}");
    }
}

#[gl_test]
fn wrong_calls_change_nothing() {
    let _canvas = Canvas::new();
    assert_error(GL_INVALID_OPERATION, || glUniform1f(-1, 1.0));
    let program = use_program("", MANY_TYPES);
    let [f, image, m] = ["f", "image", "m"].map(|name| uniform(program, name));
    glUniform1f(-1, 1.0);
    assert_error(GL_INVALID_OPERATION, || glUniform1f(-2, 1.0));
    assert_error(GL_INVALID_OPERATION, || glUniform1f(999, 1.0));
    assert_error(GL_INVALID_OPERATION, || glUniform1i(f, 1));
    assert_error(GL_INVALID_OPERATION, || glUniform2f(f, 1.0, 1.0));
    assert_error(GL_INVALID_OPERATION, || glUniform1fv(f, 2, &[1.0, 1.0]));
    assert_error(GL_INVALID_VALUE, || glUniform1fv(f, -1, &[1.0]));
    assert_error(GL_INVALID_OPERATION, || glUniformMatrix3x2fv(m, 1, false, &[1.0; 6]));
    assert_error(GL_INVALID_OPERATION, || glUniform1f(image, 1.0));
    assert_error(GL_INVALID_VALUE, || glUniform1i(image, get_integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS)));
    assert!(assert_error(GL_INVALID_OPERATION, || values::<5>(program, "m"))[0].is_nan());
    assert_eq!([values(program, "f"), values(program, "image")], [[0.5], [0.0]]);
}

#[gl_test]
fn a_list_keeps_the_values_it_was_given() {
    let _canvas = Canvas::new();
    let color = uniform(use_program(POSITION, UNIFORM_COLOR), "color");
    let mut value = [0.0, 1.0, 0.0, 1.0];
    glNewList(1, GL_COMPILE);
    glUniform4fv(color, 1, &value);
    fill();
    glEndList();
    value[0] = 1.0;
    glUniform4fv(color, 1, &value);
    glCallList(1);
    assert_filled(GREEN);
}

#[gl_test]
fn using_a_program_again_shows_another_threads_values() {
    let canvas = Canvas::new();
    let program = use_program(POSITION, UNIFORM_COLOR);
    fill();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let _other = canvas.shared();
            glUseProgram(program);
            glUniform4f(uniform(program, "color"), 0.0, 1.0, 0.0, 1.0);
        });
    });
    glUseProgram(program);
    fill();
    assert_filled(GREEN);
}

#[gl_test]
fn a_block_reads_the_buffer_at_its_binding() {
    let _canvas = Canvas::core();
    let program = use_program(
        "#version 330\nlayout(location = 0) in vec4 position; void main() { gl_Position = position; }",
        "#version 330
        layout(std140) uniform Paint { float scale; vec4 colors[2]; };
        out vec4 color; void main() { color = colors[1] * scale; }",
    );
    let (block, mut index) = (glGetUniformBlockIndex(program, c"Paint"), 0);
    glGetUniformIndices(program, 1, &c"colors".as_ptr(), &mut index);
    for (property, expected) in [(GL_UNIFORM_OFFSET, 16), (GL_UNIFORM_ARRAY_STRIDE, 16), (GL_UNIFORM_SIZE, 2)] {
        let mut value = 0;
        glGetActiveUniformsiv(program, 1, &index, property, &mut value);
        assert_eq!(value, expected);
    }
    assert_eq!(glGetUniformLocation(program, c"scale"), -1);

    for (binding, color) in [(0, [0.5, 0.0, 0.0, 0.5]), (3, [0.0, 0.5, 0.0, 0.5])] {
        glBindBufferBase(GL_UNIFORM_BUFFER, binding, generate(|count, name| glGenBuffers(count, name)));
        glBufferData(GL_UNIFORM_BUFFER, 48, &[[2.0f32; 4], [0.0; 4], color], GL_STATIC_DRAW);
    }
    fill_from_buffer();
    assert_filled(RED);
    glUniformBlockBinding(program, block, 3);
    assert_error(GL_INVALID_VALUE, || glUniformBlockBinding(program, block + 1, 0));
    fill_from_buffer();
    assert_filled(GREEN);
}
