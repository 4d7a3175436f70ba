#version 330 core

layout(origin_upper_left) in vec4 gl_FragCoord;

struct Paint {
    vec4 color;
    vec2 uv;
};

in Paint paint;
flat in int kind;

uniform sampler2DArray atlas;
uniform usampler2D masks[2];
uniform sampler2DMS scene;
uniform samplerBuffer palette;
uniform samplerCubeShadow shadow;

out vec4 color;

void main()
{
    float whole;
    color = paint.color * modf(paint.uv.x, whole);
    switch (kind) {
    case 0:
        color *= textureOffset(atlas, vec3(paint.uv, whole), ivec2(1, -2), 0.5);
    case 1:
        if (texelFetch(masks[1], ivec2(gl_FragCoord.xy) % textureSize(masks[0], 0), 0).r == 0u)
            break;
        color += texelFetch(scene, ivec2(gl_FragCoord), 2);
        return;
    default:
        color = texelFetch(palette, floatBitsToInt(whole));
    }
    color.a = kind > 1 && texture(shadow, color) > 0.5 ? 1 : textureGrad(atlas, color.rgb, dFdx(paint.uv), vec2(0)).a;
}
