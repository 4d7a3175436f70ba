//! Source text as people save it, and the preprocessor.

use crate::harness::*;

/// The value of an expression after some directives.
#[track_caller]
fn value(directives: &str, expression: &str) -> f32 {
    position(&format!("{directives}\nvoid main() {{ gl_Position = vec4({expression}); }}"))[0]
}

#[test]
fn every_line_end_counts_once() {
    for end in ["\n", "\r\n", "\r", "\n\r"] {
        let source = [
            "#version 120",
            "#define A \\",
            " 1",
            "// comment",
            "void main() { gl_Position = vec4(A, __LINE__, 0, 0); }",
        ];
        assert_eq!(position(&source.join(end)), [1.0, 5.0, 0.0, 0.0], "{end:?}");
    }
}

#[test]
fn byte_order_marks_comments_and_terminators_change_nothing() {
    let sources: [&[u8]; 4] = [
        b"\xef\xbb\xbf#version 130\nuint a;",
        b"#version 130\n\xef\xbb\xbfuint a;",
        b"// caf\xe9 \xff\0'\"\n/* \xe2\x82 \0 */ #version 130\nuint a; // no line end",
        b"float a;\0 left over in the buffer",
    ];
    for source in sources {
        let outcome = compile(Vertex, source);
        assert!(outcome.output.is_some() && outcome.log.is_empty(), "{}", outcome.log);
    }
    refused(compile(Vertex, "float\u{a0}a;"), "0:1(6): error: a character outside ASCII");
}

#[test]
fn utf_16_is_named() {
    for text in ["\u{feff}void main() {}", "void main() {}"] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            refused(compile(Vertex, text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()), "UTF-16");
        }
    }
}

#[test]
fn macros_expand_as_in_cpp() {
    assert_eq!(value("#define ADD(a, b) (a + b)", "ADD(ADD(1, 2),\n ADD(3, 4))"), 10.0);
    assert_eq!(value("const int a = 2;\n#define a (b + 1)\n#define b (a * 3)", "a"), 7.0);
    assert_eq!(value("#define JOIN(a, b, c) a ## b ## c", "JOIN(1, , 2) + JOIN(, , 3)"), 15.0);
    assert_eq!(value("#define TWICE(x) 2 * x\n#define ALIAS TWICE", "ALIAS(4)"), 8.0);
    assert_eq!(value("const int F = 5;\n#define F() 1", "F + F()"), 6.0);
    assert_eq!(value("#define A 1\n#undef A\n#define A 2\n#define A  2", "A"), 2.0);
}

#[test]
fn conditions_choose_one_branch() {
    let choose = |condition: &str| {
        value(&format!("#define ON 3\n#if {condition}\n#define R 1\n#elif 1\n#define R 2\n#else\n#bad\n#endif"), "R")
            == 1.0
    };
    assert!(choose("defined ON && defined(GL_ARB_draw_buffers) && !defined OFF"));
    assert!(choose("1 + 2 * ON == 7 && 010 << 1 == 0x10 && -1 < 0"));
    assert!(choose("1 || 1 / 0"));
    assert!(!choose("OFF || __VERSION__ > 110"));
}

#[test]
fn line_directives_follow_the_version() {
    refused(compile(Vertex, "#line 20 3\n  x y;"), "3:21(3): error");
    refused(compile(Vertex, "#version 330\n#line 20\n/*\n*/ x y;"), "0:21(4): error");
}

#[test]
fn bad_directives_say_what_is_wrong() {
    for (source, message) in [
        ("#version 450", "GLSL 4.50 is not supported; this context takes 1.10"),
        ("float a;\n#version 120", "must come before"),
        ("#version 130 core", "a profile needs GLSL 1.50"),
        ("#extension GL_NO_such : require", "`GL_NO_such` is not supported"),
        ("#error not (yet) ready", "#error not (yet) ready"),
        ("#ifdef A", "has no `#endif`"),
        ("#if 1\n#else\n#else\n#endif", "follows `#else`"),
        ("#if 1 % 0\n#endif", "division by zero"),
        ("#define A 1\n#define A 2", "another definition"),
        ("#define GL_A", "reserved"),
        ("#define F(a) a\nF(1, 2)", "takes 1 arguments, not 2"),
        ("#define F(a) a\nF(1", "lack a `)`"),
        ("/* open", "has no end"),
    ] {
        refused(compile(Vertex, source), message);
    }
    let outcome = compile(Vertex, "#extension GL_NO_such : enable");
    assert!(outcome.output.is_some() && outcome.log.starts_with("0:1(2): warning: "));
}
