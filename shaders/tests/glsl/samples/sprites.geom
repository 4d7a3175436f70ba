#version 330 core

layout(points) in;
layout(triangle_strip, max_vertices = 4) out;

in Sprite {
    vec4 color;
    flat int kind;
} sprites[];

struct Paint {
    vec4 color;
    vec2 uv;
};

out Paint paint;
flat out int kind;

void main()
{
    int corner = 0;
    do {
        paint = Paint(sprites[0].color, vec2(corner & 1, corner >> 1));
        kind = sprites[0].kind;
        gl_Position = gl_in[0].gl_Position + vec4(paint.uv - 0.5, 0, 0);
        gl_ClipDistance[1] = gl_in[0].gl_ClipDistance[1];
        gl_Layer = gl_PrimitiveIDIn;
        EmitVertex();
    } while (++corner < 4);
    EndPrimitive();
}
