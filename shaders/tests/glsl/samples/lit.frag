#version 120
/* Normal mapping under a few point lights,
   with a filtered shadow and fog. */

#define LIGHTS 4
#define saturate(x) clamp(x, 0.0, 1.0)

struct Light {
    vec3 position;
    vec3 color;
    float radius;
};

uniform Light lights[LIGHTS];
uniform sampler2D albedo_map;
uniform sampler2D normal_map;
uniform sampler2DShadow shadow_map;
uniform float shininess = 32.0;

varying vec3 position;
varying mat3 frame;
varying vec2 uv;
varying vec4 shadow_position;

float visibility()
{
    const vec2 taps[4] = vec2[](vec2(-1, -1), vec2(1, -1), vec2(-1, 1), vec2(1, 1));
    float sum = 0.0;
    for (int i = 0; i < taps.length(); i++)
        sum += shadow2DProj(shadow_map, shadow_position + vec4(taps[i] / 1024, 0, 0)).r;
    return sum / 4;
}

void shade(Light light, vec3 n, inout vec3 diffuse, inout vec3 specular)
{
    vec3 l = light.position - position;
    float falloff = saturate(1.0 - length(l) / light.radius);
    if (falloff == 0.0)
        return;
    l = normalize(l);
    diffuse += light.color * falloff * max(dot(n, l), 0.0);
    specular += light.color * falloff * pow(max(dot(n, normalize(l - normalize(position))), 0.0), shininess);
}

void main()
{
    vec4 albedo = texture2D(albedo_map, uv) * gl_Color;
    if (albedo.a < 0.1)
        discard;
    vec3 n = normalize(frame * (texture2D(normal_map, uv).xyz * 2.0 - 1.0));
    vec3 diffuse = gl_LightModel.ambient.rgb, specular = vec3(0.0);
    for (int i = 0; i < LIGHTS; i++)
        shade(lights[i], gl_FrontFacing ? n : -n, diffuse, specular);
    vec3 color = (albedo.rgb * diffuse + specular) * mix(0.4, 1.0, visibility());
    gl_FragColor = vec4(mix(gl_Fog.color.rgb, color, saturate(exp(gl_Fog.density * position.z))), albedo.a);
}
