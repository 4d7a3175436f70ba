use scoria_tests::*;

use crate::*;

#[gl_test]
fn deleted_objects_last_while_they_are_in_use() {
    let _canvas = Canvas::new();
    let (program, shader) = (glCreateProgram(), compile_shader(GL_FRAGMENT_SHADER, PAINT_GREEN));
    glAttachShader(program, shader);
    link_and_use(program);
    glDeleteShader(shader);
    glDeleteProgram(program);
    assert_eq!(shader_parameter(shader, GL_DELETE_STATUS), 1);
    assert_eq!(program_parameter(program, GL_DELETE_STATUS), 1);
    fill();
    assert_filled(GREEN);
    glUseProgram(0);
    assert!(!glIsProgram(program) && !glIsShader(shader));
}

#[gl_test]
fn a_deleted_program_goes_with_the_last_context_that_uses_it() {
    let first = Canvas::new();
    let program = use_program(POSITION, PAINT_GREEN);
    let second = first.shared();
    glUseProgram(program);
    first.make_current();
    glUseProgram(0);
    glDeleteProgram(program);
    assert!(glIsProgram(program));
    drop(second);
    assert!(!glIsProgram(program));
}

#[gl_test]
fn wrong_names_raise_errors() {
    let _canvas = Canvas::new();
    let (program, shader) = (glCreateProgram(), glCreateShader(GL_VERTEX_SHADER));
    assert_eq!(assert_error(GL_INVALID_ENUM, || glCreateShader(GL_TEXTURE_2D)), 0);
    assert_error(GL_INVALID_VALUE, || glCompileShader(999));
    assert_error(GL_INVALID_OPERATION, || glCompileShader(program));
    assert_error(GL_INVALID_OPERATION, || glDeleteProgram(shader));
    assert_error(GL_INVALID_OPERATION, || glDetachShader(program, shader));
    assert_error(GL_INVALID_OPERATION, || glUseProgram(program));
    glAttachShader(program, shader);
    assert_error(GL_INVALID_OPERATION, || glAttachShader(program, shader));
    assert_eq!(program_parameter(program, GL_ATTACHED_SHADERS), 1);
}

#[gl_test]
fn relinking_takes_effect_at_once_unless_it_fails() {
    let _canvas = Canvas::new();
    let (program, shader) = (glCreateProgram(), compile_shader(GL_FRAGMENT_SHADER, PAINT_GREEN));
    glAttachShader(program, shader);
    link_and_use(program);
    let relink = |source: &std::ffi::CStr| {
        glShaderSource(shader, 1, &source.as_ptr(), NULL);
        glCompileShader(shader);
        glLinkProgram(program);
        clear(BLACK);
        fill();
    };
    relink(c"void main() { gl_FragColor = vec4(0, 0, 1, 1); }");
    assert_filled(BLUE);
    relink(c"void main() {\n oops; }");
    assert_filled(BLUE);
    assert!(shader_log(shader).starts_with("0:2("), "{}", shader_log(shader));
    assert_eq!(program_parameter(program, GL_LINK_STATUS), 0);
    assert_eq!(program_parameter(program, GL_INFO_LOG_LENGTH), program_log(program).len() as i32 + 1);
}

#[gl_test]
fn source_strings_are_joined_by_their_lengths() {
    let _canvas = Canvas::new();
    let shader = glCreateShader(GL_VERTEX_SHADER);
    let strings = [c"void cut".as_ptr(), c"main()".as_ptr(), c"{}".as_ptr()];
    glShaderSource(shader, 3, &strings, &[5, 7, -1]);
    assert_eq!(read_text(|size, length, text| glGetShaderSource(shader, size, length, text)), "void main(){}");
    assert_eq!(read_text(|_, length, text| glGetShaderSource(shader, 5, length, text)), "void");
    assert_eq!(shader_parameter(shader, GL_SHADER_SOURCE_LENGTH), 14);
}

#[gl_test]
fn handles_serve_shaders_and_programs_alike() {
    let _canvas = Canvas::new();
    let (program, shader) = (use_program(POSITION, PAINT_GREEN), compile_shader(GL_VERTEX_SHADER, "oops"));
    assert_eq!(glGetHandleARB(GL_PROGRAM_OBJECT_ARB), program);
    for (object, expected) in [(program, GL_PROGRAM_OBJECT_ARB), (shader, GL_SHADER_OBJECT_ARB)] {
        let mut kind = 0u32;
        glGetObjectParameterivARB(object, GL_OBJECT_TYPE_ARB, &mut kind);
        assert_eq!(kind, expected);
    }
    assert!(read_text(|size, length, text| glGetInfoLogARB(shader, size, length, text)).contains("error"));
    glDeleteObjectARB(shader);
    assert!(!glIsShader(shader));
}

#[gl_test]
fn samplers_of_two_types_on_one_unit_stop_a_draw() {
    let _canvas = Canvas::new();
    let program = use_program(
        POSITION,
        "uniform sampler2D a; uniform sampler3D b;
        void main() { gl_FragColor = texture2D(a, vec2(0)) * texture3D(b, vec3(0)); }",
    );
    for (unit, is_valid, error, color) in [(0, 0, GL_INVALID_OPERATION, RED), (1, 1, GL_NO_ERROR, BLACK)] {
        glUniform1i(uniform(program, "b"), unit);
        glValidateProgram(program);
        assert_eq!(program_parameter(program, GL_VALIDATE_STATUS), is_valid);
        clear(RED);
        assert_error(error, fill_from_buffer);
        assert_filled(color);
    }
}
