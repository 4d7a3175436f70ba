use fastrand::Rng;
use scoria_shaders::arb::{Target, compile};
use scoria_shaders::ir::Io;
use scoria_shaders::{Attrib, Stages, StateVar, assemble};

use crate::random;
use crate::support::{World, assert_near, validate};

const VERTEX: &str = "!!ARBvp1.0 # a comment\r
    OPTION ARB_position_invariant;
    ATTRIB n = vertex.normal; OUTPUT back = result.color.back.secondary;
    PARAM table[] = { state.matrix.texture[1].invtrans.row[1..2], program.local[0..3], { 1, .5e1 }, -2. };
    ADDRESS a; TEMP t, u; ALIAS v = u;
    ARL a.x, vertex.attrib[1].y;
    DP3 t, n, state.light[2].half; LIT v, t; XPD t.xyz, -v.wzyx, table[a.x + 3];
    EXP result.pointsize, t.x; LOG result.fogcoord.x, t.y; DST back, t, state.lightprod[0].back.diffuse;
    SWZ result.texcoord[1], t, -0, 1, -z, w; MOV result.color, state.texgen[3].eye.q;
    END and anything at all \u{ff}";

const FRAGMENT: &str = "!!ARBfp1.0
    OPTION ARB_fog_exp2; OPTION ARB_fragment_program_shadow; OPTION ARB_draw_buffers;
    OPTION ARB_fragment_coord_origin_upper_left;
    TEMP a, b;
    TXP a, fragment.texcoord[1], texture[2], SHADOWRECT; TXB_SAT b, fragment.position, texture, CUBE;
    CMP a.rb, a, b.a, fragment.color.secondary; KIL -a.bgra; SCS b.xy, fragment.fogcoord.x;
    LRP result.color[1], a, b, state.texenv[7].color; POW result.depth.z, a.x, 2.0.x;
    END";

#[test]
fn programs_give_valid_spirv_and_count_their_resources() {
    let vertex = compile(Target::Vertex, VERTEX.as_bytes()).unwrap();
    let fragment = compile(Target::Fragment, FRAGMENT.as_bytes()).unwrap();
    let used = vertex.resources;
    assert_eq!([used.instructions, used.temporaries, used.attributes, used.parameters], [9, 2, 2, 11]);
    let used = fragment.resources;
    assert_eq!([used.alu_instructions, used.tex_instructions, used.tex_indirections], [4, 3, 2]);
    let mut rng = Rng::with_seed(2);
    for _ in 0..20 {
        let variant = random::variant(&mut rng);
        validate(
            &assemble(&Stages { vertex: &vertex.shader, geometry: None, fragment: &fragment.shader }, &variant),
            &variant,
        );
    }
}

#[test]
fn instructions_compute_what_the_specification_says() {
    let world = World { state: vec![(StateVar::ProgramEnv(Target::Vertex, 1), [9.0; 4])], uniforms: vec![] };
    for (code, expected) in [
        ("DPH o, v, {1, 1, 1, 10}", [8.5; 4]),
        ("DST o, v, {5, 6, 7, 8}", [1.0, 3.0, -4.0, 8.0]),
        ("EXP o, v.y", [1.0, 0.5, 2f32.sqrt(), 1.0]),
        ("LOG o, -v.w", [1.0, 1.5, 3f32.log2(), 1.0]),
        ("LIT o, v", [1.0, 2.0, 0.125, 1.0]),
        ("LIT o, {1, 0, 0, 0}", [1.0; 4]),
        ("RSQ o.yw, v.z", [0.0, 0.5, 0.0, 0.5]),
        ("SLT o, v, 2", [0.0, 1.0, 1.0, 0.0]),
        ("SWZ o, v, -x, 0, -1, z", [-2.0, 0.0, -1.0, -4.0]),
        ("XPD o.xyz, v, {0, 1}", [4.0, 0.0, 2.0, 1.0]),
        ("ARL a.x, -v.y; MOV o, table[a.x + 2]", [9.0; 4]),
        ("ARL a.x, v.w; MOV o, table[a.x + 60]", [7.0; 4]),
    ] {
        let source = format!(
            "!!ARBvp1.0 ATTRIB v = vertex.color; OUTPUT o = result.color; ADDRESS a;
             PARAM table[3] = {{ program.env[0..1], 7 }}; {code}; END"
        );
        let program = compile(Target::Vertex, source.as_bytes()).unwrap();
        assert_near(world.run(&program.shader, &[(Attrib::COLOR, [2.0, 0.5, -4.0, 3.0])], Io::Color), expected);
    }
}

#[test]
fn errors_point_at_their_cause() {
    // The error is where the `@` stands.
    for marked in [
        "@!!ARBvp2.0 END",
        "!!ARBvp1.0 TEMP a; @",
        "!!ARBvp1.0 TEMP a, @a; END",
        "!!ARBvp1.0 TEMP @MAD; END",
        "!!ARBvp1.0 MOV result.color, @unknown; END",
        "!!ARBvp1.0 MOV result.color.@yx, 1; END",
        "!!ARBvp1.0 MOV result.color, vertex.color.@rgba; END",
        "!!ARBvp1.0 @MOV_SAT result.color, 1; END",
        "!!ARBvp1.0 RCP result.color, vertex.color@; END",
        "!!ARBvp1.0 ADD result.color, vertex.normal, @vertex.attrib[2]; END",
        "!!ARBvp1.0 PARAM p[] = {1, 2}; MOV result.color, p[@2]; END",
        "!!ARBvp1.0 PARAM p[3] = {1, 2@}; END",
        "!!ARBvp1.0 OPTION ARB_position_invariant; MOV @result.position, 1; END",
        "!!ARBvp1.0 ADDRESS a; @ADDRESS b; END",
        "!!ARBfp1.0 OPTION ARB_fog_exp; OPTION @ARB_fog_linear; END",
        "!!ARBfp1.0 TEMP a; TEX a, a, texture, @SHADOW2D; END",
        "!!ARBfp1.0 TEMP a; TEX a, a, texture, 2D; TEX a, a, texture[0], @3D; END",
        "!!ARBfp1.0 MOV result.color@[1], 1; END",
        "!!ARBfp1.0 MOV result.color, state.@clip[0].plane; END",
    ] {
        let target = if marked.contains("ARBvp") { Target::Vertex } else { Target::Fragment };
        let error = compile(target, marked.replace('@', "").as_bytes()).expect_err(marked);
        assert_eq!(Some(error.position), marked.find('@'), "{marked}: {error}");
    }
    let error = compile(Target::Vertex, b"!!ARBvp1.0\n  TEMP 3;").unwrap_err();
    assert_eq!(error.message, "line 2, column 8: error: expected a name, found '3'");
}

#[test]
fn a_byte_order_mark_is_skipped_and_utf_16_is_named() {
    let marked = format!("\u{feff}{VERTEX}");
    assert_eq!(compile(Target::Vertex, marked.as_bytes()).unwrap().resources.instructions, 9);
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(compile(Target::Vertex, &wide).unwrap_err().message.contains("UTF-16"));
}

#[test]
fn damaged_programs_compile_or_fail_within_their_text() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..3000 {
        let (target, source) = random::pick(&mut rng, &[(Target::Vertex, VERTEX), (Target::Fragment, FRAGMENT)]);
        let mut source = source.as_bytes().to_vec();
        let (at, from) = (rng.usize(..source.len() - 8), rng.usize(..source.len() - 8));
        match rng.u8(..4) {
            0 => source[at] = rng.u8(..),
            1 => source.truncate(at),
            2 => drop(source.drain(at..at + rng.usize(1..8))),
            _ => source.copy_within(from..from + rng.usize(1..8), at),
        }
        if let Err(error) = compile(target, &source) {
            assert!(error.position <= source.len());
        }
    }
}
