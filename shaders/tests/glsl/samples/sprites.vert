#version 330 core
#extension GL_ARB_shading_language_420pack : require

layout(std140, binding = 2) uniform Camera {
    layout(row_major) mat4 view;
    vec2 scales[3];
} camera[2];

layout(location = 1) in vec3 center;
in uvec2 packed_color;

out Sprite {
    vec4 color;
    flat int kind;
} sprite;

vec4 unpack(uint bits)
{
    const uvec4 shifts = { 0u, 8u, 16u, 24u };
    return vec4((uvec4(bits) >> shifts) & 0xffu) / 255;
}

void main()
{
    sprite.color = unpack(packed_color[gl_VertexID & 1]);
    sprite.kind = gl_InstanceID % 3;
    gl_Position = camera[1].view * vec4(center.xy * camera[0].scales[sprite.kind], center.z, 1);
    gl_ClipDistance[1] = center.z;
}
