//! Random shaders that are well typed.

use fastrand::Rng;

const TYPES: [&str; 8] = ["float", "int", "uint", "bool", "vec3", "ivec2", "mat3", "Pair"];

/// The forms of an expression of each type. `<type>` stands for another expression, and `<=type>` for a place.
fn forms(ty: &str) -> &'static [&'static str] {
    match ty {
        "float" => &[
            "1.5",
            "(<float> * <int> - <float>)",
            "dot(<vec3>, <vec3>)",
            "<vec3>[<int> & int(u_uint)]",
            "<Pair>.weight",
            "clamp(<float>, 0, <float>)",
            "modf(<float>, <=float>)",
            "determinant(<mat3>)",
            "blend(<float>, <=vec3>, <=int>)",
            "table[<int> + u_int]",
            "<=float>++",
        ],
        "int" => &[
            "3",
            "(<int> / <int> % <int>)",
            "(<int> << <uint>)",
            "int(<float>)",
            "abs(~<int>)",
            "(--<=int>)",
            "<ivec2>.y",
        ],
        "uint" => &["2u", "(<uint> ^ <uint> >> <int>)", "floatBitsToUint(<float>)", "min(uint(<bool>), <uint>)"],
        "bool" => &[
            "true",
            "(<float> >= <int>)",
            "(<bool> && <bool>)",
            "(<bool> || !<bool>)",
            "(<Pair> != <Pair>)",
            "isnan(<float>)",
        ],
        "vec3" => &[
            "vec3(0.5)",
            "(<mat3> * <vec3>)",
            "vec3(<ivec2>, <bool>).zxy",
            "mix(<vec3>, <vec3>, lessThan(<vec3>, <vec3>))",
            "texture(image, <vec3>.xy).rgb",
            "textureProjLodOffset(image, <vec3>, <float>, ivec2(1)).rgb",
            "refract(<vec3>, <vec3>, <float>)",
            "(<=vec3> *= <mat3>)",
        ],
        "ivec2" => &["ivec2(1, 2)", "(<ivec2> * <int>)", "textureSize(image, <int>)", "ivec2(<mat3>)"],
        "mat3" => &[
            "mat3(2)",
            "(<mat3> * <mat3> + <float>)",
            "transpose(<mat3>)",
            "outerProduct(<vec3>, <vec3>)",
            "mat3(frames[u_int])",
        ],
        _ => &["Pair(1, ivec2[](ivec2(0), ivec2(1)))", "Pair(<float>, ivec2[](<ivec2>, <ivec2>))"],
    }
}

fn places(ty: &str) -> &'static [&'static str] {
    match ty {
        "float" => &["v_vec3.zx[u_int]", "v_mat3[u_int].y", "v_Pair.weight", "g_floats[<int> + u_int]"],
        "int" => &["v_Pair.cells[u_int].x"],
        "vec3" => &["v_mat3[u_int]", "v_vec3.yzx"],
        _ => &[],
    }
}

const STATEMENTS: [&str; 10] = [
    "if (<bool>) <block>",
    "if (<bool>) <block> else <block>",
    "for (int i = 0; i != <int>; i += <int>) { <loop> if (<bool>) continue; <loop> }",
    "do { <loop> if (<bool>) break; } while (<bool>);",
    "switch (<int>) { case 1: <loop> default: <loop> break; case -4: <loop> }",
    "if (<bool>) return;",
    "{ <block> return; <block> }",
    "<=float> += <float>;",
    "<=vec3> = <vec3>;",
    "<assignment>",
];

pub struct Generator(pub Rng);

impl Generator {
    /// `interface` declares the stage's inputs and outputs, and `ending` writes those from `vec4 result`.
    pub fn shader(&mut self, interface: &str, ending: &str) -> String {
        let uniforms: String = TYPES.iter().map(|ty| format!("uniform {ty} u_{ty}; {ty} v_{ty} = u_{ty};\n")).collect();
        let body: String = (0..6).map(|_| self.expand("<block>\n", 4)).collect();
        format!(
            "#version 330
            struct Pair {{ float weight; ivec2 cells[2]; }};
            {uniforms} {interface}
            uniform sampler2D image;
            layout(row_major) uniform Frames {{ mat4x3 frames[3]; }};
            const float table[] = float[](1, 2, 4, 8, 16);
            float g_floats[6];
            float blend(float a, inout vec3 b, out int c) {{ c = int(a); if (a < b.x) return a; b *= a; return b.y; }}
            void work() {{ {body} }}
            void main() {{
                work();
                vec4 result = vec4(v_mat3 * v_vec3, v_float + v_int + v_uint + v_Pair.weight + v_ivec2.x + int(v_bool));
                {ending}
            }}"
        )
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    /// Fills the holes of a template.
    fn expand(&mut self, template: &str, depth: u32) -> String {
        let mut text = String::new();
        let mut rest = template;
        while let Some(start) = rest.find('<') {
            let hole = rest[start + 1..].split_once('>').filter(|(name, _)| !name.contains([' ', '<']));
            text += &rest[..start];
            let (filling, after) =
                hole.map_or(("<".into(), &rest[start + 1..]), |(name, after)| (self.fill(name, depth), after));
            text += &filling;
            rest = after;
        }
        text + rest
    }

    fn fill(&mut self, hole: &str, depth: u32) -> String {
        let is_leaf = depth == 0 || self.0.u8(..5) == 0;
        let ty = self.pick(&TYPES);
        let template = match (hole, hole.strip_prefix('=')) {
            ("block", _) if !is_leaf => format!("{{ {} }}", self.pick(&STATEMENTS)),
            ("loop", _) if !is_leaf => self.pick(&["<block>", "if (<bool>) break;"]).into(),
            ("block" | "loop" | "assignment", _) => format!("<={ty}> = <{ty}>;"),
            (_, Some(ty)) if is_leaf || places(ty).is_empty() => format!("v_{ty}"),
            (_, Some(ty)) => self.pick(places(ty)).into(),
            _ if is_leaf => {
                [format!("u_{hole}"), format!("v_{hole}"), forms(hole)[0].into()][self.0.usize(..3)].clone()
            }
            _ if self.0.u8(..8) == 0 => format!("(<bool> ? <{hole}> : <{hole}>)"),
            _ => self.pick(forms(hole)).into(),
        };
        self.expand(&template, depth.saturating_sub(1))
    }
}
