#version 120
// Skins a mesh, and hands the fragment stage a tangent frame.

const int BONES = 24;

uniform mat4 bones[BONES];
uniform mat4 shadow_matrix;
uniform float time;
uniform float wind;

attribute vec4 weights;
attribute vec4 joints;
attribute vec4 tangent;

varying vec3 position;
varying mat3 frame;
varying vec2 uv;
varying vec4 shadow_position;

mat4 skin()
{
    mat4 sum = mat4(0.0);
    for (int i = 0; i < 4; i++)
        sum += weights[i] * bones[int(joints[i])];
    return sum;
}

void main()
{
    mat4 pose = skin();
    vec4 vertex = pose * gl_Vertex;
    vertex.x += wind * vertex.y * sin(time + vertex.z);

    vec4 eye = gl_ModelViewMatrix * vertex;
    vec3 n = normalize(gl_NormalMatrix * (mat3(pose) * gl_Normal));
    vec3 t = normalize(gl_NormalMatrix * (mat3(pose) * tangent.xyz));

    position = eye.xyz;
    frame = mat3(t, cross(n, t) * tangent.w, n);
    uv = (gl_TextureMatrix[0] * gl_MultiTexCoord0).st;
    shadow_position = shadow_matrix * eye;
    gl_FrontColor = gl_Color;
    gl_Position = gl_ProjectionMatrix * eye;
}
