//! What a Vulkan tool sees of labels and groups. The `labels` layer prints it.

use crate::*;

fn seen_by_tool(program: impl FnOnce()) -> Option<Vec<String>> {
    if role().is_some() {
        program();
        return None;
    }
    let output = run_to_success(&mut second_process("watched"));
    Some(output.lines().filter_map(|line| line.strip_prefix("tool: ")).map(Into::into).collect())
}

#[gl_test(SCORIA_TEST_LAYERS = "labels")]
fn groups_surround_their_draws_in_each_command_buffer() {
    let program = || {
        let _canvas = Canvas::new();
        fill();
        in_group("outer", || {
            in_group("inner", fill);
            glFlush();
            fill();
        });
    };
    let Some(seen) = seen_by_tool(program) else { return };
    assert_eq!(seen, ["draw", "begin outer", "begin inner", "draw", "end", "end", "begin outer", "draw", "end"]);
}

#[gl_test(SCORIA_TEST_LAYERS = "labels")]
fn objects_take_labels_from_before_and_after_their_storage() {
    let program = || {
        let _canvas = Canvas::new();
        let (texture, buffer) = (generate(|n, name| glGenTextures(n, name)), generate(|n, name| glGenBuffers(n, name)));
        let renderbuffer = generate(|count, name| glGenRenderbuffers(count, name));
        glBindTexture(GL_TEXTURE_2D, texture);
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        glBindBuffer(GL_ARRAY_BUFFER, buffer);
        glVertexPointer(2, GL_FLOAT, 0, Offset(0));
        glEnableClientState(GL_VERTEX_ARRAY);
        let objects = [
            (GL_TEXTURE, texture),
            (GL_RENDERBUFFER, renderbuffer),
            (GL_BUFFER, buffer),
            (GL_PROGRAM, use_heavy_program(1)),
        ];
        let label_all =
            |when| objects.iter().zip(1..).for_each(|(&(kind, name), n)| label(kind, name, &format!("{when} {n}")));

        label_all("before");
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
        glBufferData(GL_ARRAY_BUFFER, 2400, NULL, GL_STATIC_DRAW);
        glDrawArrays(GL_TRIANGLES, 0, 300);
        label_all("after");
        glDrawArrays(GL_TRIANGLES, 0, 300);
    };
    let Some(seen) = seen_by_tool(program) else { return };
    for when in ["before", "after"] {
        for (kind, number) in [("IMAGE", 1), ("IMAGE", 2), ("BUFFER", 3), ("SHADER_MODULE", 4), ("PIPELINE", 4)] {
            assert!(seen.contains(&format!("name {kind} {when} {number}")), "no {kind} {when} {number} in {seen:?}");
        }
    }
}
