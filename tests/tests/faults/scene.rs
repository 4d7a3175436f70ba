//! Pieces of work that together use each kind of Vulkan object. Each returns green if all went well, and can run again.

use scoria_tests::*;

use crate::{animate, shown_at};

pub type Step = fn(&Canvas) -> Rgba;

pub const STEPS: [(&str, Step); 12] = [
    ("immediate mode", immediate_mode),
    ("a list", large_list),
    ("a mipmap", mipmap),
    ("a compressed texture", compressed_texture),
    ("buffers", buffers),
    ("a buffer texture", buffer_texture),
    ("multisampling", multisampling),
    ("a bitmap", bitmap),
    ("queries", queries),
    ("transform feedback", transform_feedback),
    ("a swap", swap),
    ("an animation", animation),
];

fn green_if(condition: bool) -> Rgba {
    if condition { GREEN } else { RED }
}

fn new_texture(target: GLenum) {
    glBindTexture(target, generate(|count, name| glGenTextures(count, name)));
}

fn new_buffer<T: Holds<std::ffi::c_void>>(target: GLenum, contents: &[T]) -> GLuint {
    let buffer = generate(|count, name| glGenBuffers(count, name));
    glBindBuffer(target, buffer);
    glBufferData(target, size_of_val(contents) as isize, contents, GL_STATIC_DRAW);
    buffer
}

fn immediate_mode(_: &Canvas) -> Rgba {
    clear(RED);
    glColor3f(0.0, 1.0, 0.0);
    fill();
    pixel(1, 1)
}

fn large_list(_: &Canvas) -> Rgba {
    let list = glGenLists(1);
    glNewList(list, GL_COMPILE);
    glColor3f(0.0, 1.0, 0.0);
    (0..64).for_each(|column| glRectf(-1.0, -1.0, column as f32 / 64.0, 1.0));
    glEndList();
    clear(RED);
    glCallList(list);
    pixel(1, 1)
}

/// Level 1 comes first, so the levels have to be moved into one image.
fn mipmap(_: &Canvas) -> Rgba {
    new_texture(GL_TEXTURE_2D);
    for (level, side, color) in [(1, 128, RED), (0, 256, GREEN)] {
        let texels = vec![color; side as usize * side as usize];
        glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texels);
    }
    glGenerateMipmap(GL_TEXTURE_2D);
    glEnable(GL_TEXTURE_2D);
    clear(RED);
    fill();
    pixel(1, 1)
}

fn compressed_texture(_: &Canvas) -> Rgba {
    const GREEN_BLOCK: [u8; 8] = [0xE0, 0x07, 0xE0, 0x07, 0, 0, 0, 0];
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8, &GREEN_BLOCK);
    let mut texels = [RED; 16];
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, &mut texels);
    texels[5]
}

/// Larger than a block of device memory.
fn buffers(_: &Canvas) -> Rgba {
    const BYTES: isize = 70 << 20;
    glBindBuffer(GL_PIXEL_PACK_BUFFER, generate(|count, name| glGenBuffers(count, name)));
    glBufferStorage(GL_PIXEL_PACK_BUFFER, BYTES, NULL, GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT);
    clear(GREEN);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, Offset(0));
    let mut color = RED;
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 4, &mut color);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    color
}

fn buffer_texture(_: &Canvas) -> Rgba {
    new_texture(GL_TEXTURE_BUFFER);
    glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, new_buffer(GL_TEXTURE_BUFFER, &[RED, GREEN]));
    use_program(
        "#version 140\nin vec4 corner; void main() { gl_Position = corner; }",
        "#version 140\nuniform samplerBuffer texels; out vec4 color; void main() { color = texelFetch(texels, 1); }",
    );
    clear(RED);
    fill_from_buffer();
    pixel(1, 1)
}

fn multisampling(_: &Canvas) -> Rgba {
    let renderbuffer = generate(|count, name| glGenRenderbuffers(count, name));
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, SIZE, SIZE);
    glBindFramebuffer(GL_FRAMEBUFFER, generate(|count, name| glGenFramebuffers(count, name)));
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    clear(GREEN);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    pixel(1, 1)
}

/// The glyph stays in the atlas, where a second run finds it.
fn bitmap(_: &Canvas) -> Rgba {
    clear(RED);
    glColor3f(0.0, 1.0, 0.0);
    glWindowPos2i(0, 0);
    glBitmap(8, 8, 0.0, 0.0, 0.0, 0.0, &[0xFF_u8; 32]);
    pixel(1, 1)
}

fn queries(_: &Canvas) -> Rgba {
    let [samples, time] = [(); 2].map(|()| generate(|count, name| glGenQueries(count, name)));
    glBeginQuery(GL_SAMPLES_PASSED, samples);
    fill();
    glEndQuery(GL_SAMPLES_PASSED);
    glQueryCounter(time, GL_TIMESTAMP);
    let status = glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), 0, u64::MAX);
    let (mut passed, mut then, mut now) = (0, 0, 0);
    glGetQueryObjectiv(samples, GL_QUERY_RESULT, &mut passed);
    glGetQueryObjecti64v(time, GL_QUERY_RESULT, &mut then);
    glGetInteger64v(GL_TIMESTAMP, &mut now);
    green_if(status != GL_WAIT_FAILED && passed == SIZE * SIZE && then > 0 && now >= then)
}

fn transform_feedback(_: &Canvas) -> Rgba {
    let program = use_program(
        "#version 130\nout float captured; void main() { captured = 7.0; gl_Position = vec4(0); }",
        "void main() {}",
    );
    glTransformFeedbackVaryings(program, 1, &[c"captured".as_ptr()], GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, new_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, &[0.0_f32; 2]));
    glBeginTransformFeedback(GL_POINTS);
    for _ in 0..2 {
        glDrawArrays(GL_POINTS, 0, 1);
        glFlush();
    }
    glEndTransformFeedback();
    let mut captured = [0.0_f32; 2];
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 8, &mut captured);
    green_if(captured == [7.0; 2])
}

fn swap(canvas: &Canvas) -> Rgba {
    clear(RED);
    canvas.swap();
    canvas.display.resize_window(canvas.drawable, 2 * SIZE as u32, SIZE as u32);
    glXWaitX();
    clear(GREEN);
    canvas.swap();
    shown_at(canvas, 1, 1)
}

fn animation(canvas: &Canvas) -> Rgba {
    animate(canvas);
    clear(GREEN);
    canvas.swap();
    shown_at(canvas, 1, 1)
}
