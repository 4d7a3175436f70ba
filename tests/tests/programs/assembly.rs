use scoria_tests::*;

const TARGET: GLenum = GL_FRAGMENT_PROGRAM_ARB;
const ADD_PARAMETERS: &str = "!!ARBfp1.0\nADD result.color, program.env[3], program.local[2];\nEND";

fn property(target: GLenum, name: GLenum) -> i32 {
    let mut value = -1;
    glGetProgramivARB(target, name, &mut value);
    value
}

#[gl_test]
fn local_parameters_belong_to_the_program() {
    let _canvas = Canvas::new();
    let first = use_assembly(TARGET, ADD_PARAMETERS);
    glProgramEnvParameter4fARB(TARGET, 3, 0.0, 1.0, 0.0, 1.0);
    glProgramLocalParameters4fvEXT(TARGET, 1, 2, &[[0.0; 4], [1.0, 0.0, 0.0, 0.0]]);
    use_assembly(TARGET, ADD_PARAMETERS);
    fill();
    assert_filled(GREEN);
    glBindProgramARB(TARGET, first);
    fill();
    assert_filled(YELLOW);

    let mut value = [0.0; 4];
    glGetProgramLocalParameterdvARB(TARGET, 2, &mut value);
    assert_eq!(value, [1.0, 0.0, 0.0, 0.0]);
    let last = property(TARGET, GL_MAX_PROGRAM_ENV_PARAMETERS_ARB) as GLuint - 1;
    assert_error(GL_INVALID_VALUE, || glProgramEnvParameters4fvEXT(TARGET, last, 2, &[0.0; 8]));
}

#[gl_test]
fn a_bad_string_is_located_and_leaves_the_old_one() {
    let _canvas = Canvas::new();
    use_assembly(TARGET, ADD_PARAMETERS);
    let bad = "!!ARBfp1.0\nOOPS;\nEND";
    assert_error(GL_INVALID_OPERATION, || {
        glProgramStringARB(TARGET, GL_PROGRAM_FORMAT_ASCII_ARB, bad.len() as i32, bad)
    });
    assert_eq!(get_integer(GL_PROGRAM_ERROR_POSITION_ARB), 11);
    assert_ne!(get_string(GL_PROGRAM_ERROR_STRING_ARB), "");

    let mut text = vec![0u8; property(TARGET, GL_PROGRAM_LENGTH_ARB) as usize];
    glGetProgramStringARB(TARGET, GL_PROGRAM_STRING_ARB, &mut text);
    assert_eq!(text, ADD_PARAMETERS.as_bytes());
    assert_eq!(property(TARGET, GL_PROGRAM_ALU_INSTRUCTIONS_ARB), 1);
    assert_error(GL_INVALID_ENUM, || property(GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_ALU_INSTRUCTIONS_ARB));
}

#[gl_test]
fn deleting_the_bound_program_leaves_one_that_cannot_draw() {
    let _canvas = Canvas::new();
    let program = use_assembly(TARGET, ADD_PARAMETERS);
    assert_error(GL_INVALID_OPERATION, || glBindProgramARB(GL_VERTEX_PROGRAM_ARB, program));
    glDeleteProgramsARB(1, &program);
    assert!(!glIsProgramARB(program));
    assert_eq!(property(TARGET, GL_PROGRAM_BINDING_ARB), 0);
    assert_error(GL_INVALID_OPERATION, fill_from_buffer);
}

#[gl_test]
fn glsl_wins_only_in_the_stages_that_it_has() {
    let _canvas = Canvas::new();
    use_assembly(TARGET, "!!ARBfp1.0\nMOV result.color, {0, 0, 1, 1};\nEND");
    use_program(crate::POSITION, "");
    fill();
    assert_filled(BLUE);
    use_program("", crate::PAINT_GREEN);
    fill();
    assert_filled(GREEN);
}
