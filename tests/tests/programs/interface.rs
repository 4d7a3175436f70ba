use scoria_tests::*;

type Describe = fn(GLuint, GLuint, GLsizei, &mut GLsizei, &mut GLint, &mut GLenum, &mut [u8]);

/// The names, sizes and types of a program's active variables of one kind, sorted.
fn variables(program: GLuint, count: GLenum, describe: Describe) -> Vec<(String, GLint, GLenum)> {
    let variable = |index| {
        let (mut size, mut ty) = (0, 0);
        let name = read_text(|room, length, name| describe(program, index, room, length, &mut size, &mut ty, name));
        (name, size, ty)
    };
    let mut variables: Vec<_> = (0..program_parameter(program, count) as GLuint).map(variable).collect();
    variables.sort();
    variables
}

const VERTEX: &str = "#version 130
    struct Light { vec3 color; float gains[2]; };
    in mat2 turn; in vec4 unused; uniform Light lights[1]; uniform int idle; out vec2 pair[2];
    void main() {
        gl_Position = gl_Vertex + lights[0].color.xyzz * lights[0].gains[1];
        pair[0] = turn[0]; pair[1] = turn[1];
    }";
const FRAGMENT: &str = "#version 130\nout vec4 first; out vec4 second; void main() { first = second = vec4(1); }";

fn unlinked() -> GLuint {
    attach_shaders(&[(GL_VERTEX_SHADER, VERTEX), (GL_FRAGMENT_SHADER, FRAGMENT)])
}

#[gl_test]
fn active_variables_are_listed() {
    let _canvas = Canvas::new();
    let program = unlinked();
    glTransformFeedbackVaryings(program, 2, &[c"gl_Position".as_ptr(), c"pair".as_ptr()], GL_INTERLEAVED_ATTRIBS);
    link_and_use(program);
    assert_eq!(
        variables(program, GL_ACTIVE_ATTRIBUTES, |a, b, c, d, e, f, g| glGetActiveAttrib(a, b, c, d, e, f, g)),
        [("gl_Vertex".into(), 1, GL_FLOAT_VEC4), ("turn".into(), 1, GL_FLOAT_MAT2)]
    );
    assert_eq!(
        variables(program, GL_ACTIVE_UNIFORMS, |a, b, c, d, e, f, g| glGetActiveUniform(a, b, c, d, e, f, g)),
        [("lights[0].color".into(), 1, GL_FLOAT_VEC3), ("lights[0].gains[0]".into(), 2, GL_FLOAT)]
    );
    let captured: Describe = |a, b, c, d, e, f, g| glGetTransformFeedbackVarying(a, b, c, d, e, f, g);
    assert_eq!(
        variables(program, GL_TRANSFORM_FEEDBACK_VARYINGS, captured),
        [("gl_Position".into(), 1, GL_FLOAT_VEC4), ("pair".into(), 2, GL_FLOAT_VEC2)]
    );
    assert_eq!(program_parameter(program, GL_ACTIVE_UNIFORM_MAX_LENGTH), "lights[0].gains[0]\0".len() as i32);
    assert_error(GL_INVALID_VALUE, || glGetActiveUniform(program, 2, 0, NULL, NULL, NULL, NULL));
}

#[gl_test]
fn bound_locations_wait_for_the_next_link() {
    let _canvas = Canvas::new();
    let program = unlinked();
    assert_eq!(assert_error(GL_INVALID_OPERATION, || glGetAttribLocation(program, c"turn")), -1);
    let locations = || (glGetAttribLocation(program, c"turn"), glGetFragDataLocation(program, c"first"));
    glBindAttribLocation(program, 5, c"turn");
    glBindFragDataLocation(program, 1, c"first");
    link_and_use(program);
    glBindAttribLocation(program, 9, c"turn");
    glBindFragDataLocation(program, 2, c"first");
    assert_eq!(locations(), (5, 1));
    link_and_use(program);
    assert_eq!(locations(), (9, 2));
    assert_eq!(glGetAttribLocation(program, c"gl_Vertex"), -1);
}

#[gl_test]
fn impossible_bindings_are_refused() {
    let _canvas = Canvas::new();
    let program = unlinked();
    let limit = |name| get_integer(name) as GLuint;
    assert_error(GL_INVALID_OPERATION, || glBindAttribLocation(program, 1, c"gl_Normal"));
    assert_error(GL_INVALID_VALUE, || glBindAttribLocation(program, limit(GL_MAX_VERTEX_ATTRIBS), c"turn"));
    assert_error(GL_INVALID_VALUE, || glBindFragDataLocation(program, limit(GL_MAX_DRAW_BUFFERS), c"first"));
    assert_error(GL_INVALID_VALUE, || glBindFragDataLocationIndexed(program, 0, 2, c"first"));
    assert_error(GL_INVALID_ENUM, || glTransformFeedbackVaryings(program, 0, NULL, GL_POINTS));
}

#[gl_test]
fn an_attribute_array_goes_by_its_plain_name() {
    let _canvas = Canvas::core();
    let program = use_program("#version 150\nin vec4 row[2]; void main() { gl_Position = row[0] + row[1]; }", "");
    assert_eq!(
        variables(program, GL_ACTIVE_ATTRIBUTES, |a, b, c, d, e, f, g| glGetActiveAttrib(a, b, c, d, e, f, g)),
        [("row".into(), 2, GL_FLOAT_VEC4)]
    );
    assert_eq!(program_parameter(program, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH), 4);
    assert_eq!(glGetAttribLocation(program, c"row[1]"), glGetAttribLocation(program, c"row") + 1);
}
