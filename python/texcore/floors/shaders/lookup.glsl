// Hides a material's repeat with an offset map from texcore. For GLSL 1.30, ES 3.00 and later.
//
//     TexcoreLookup lookup = texcore_lookup(offsets, $repeats.0, uv);
//     vec4 colour = texcore_sample(colour_map, lookup);  // and every other map alike
//
// One unit of uv is one tile. Load the offset map as plain data: no sRGB, compression or resizing.
// Set TEXCORE_V to -1.0 if v points up your images, as in Unity or when they are flipped on loading.

#ifndef TEXCORE_V
#define TEXCORE_V 1.0
#endif

struct TexcoreLookup {
    vec2 a;  // where to read the material, for each of the four nearest cells
    vec2 b;
    vec2 c;
    vec2 d;
    vec2 blend;
    vec2 dx;  // of the unshifted uv, so that a cut does not change the mipmap level
    vec2 dy;
};

vec2 texcore_offset(sampler2D offsets, vec2 cell) {
    vec2 size = vec2(textureSize(offsets, 0));
    vec3 bytes = floor(texelFetch(offsets, ivec2(mod(cell + 0.5, size)), 0).rgb * 255.0 + 0.5);
    float high = floor(bytes.b / 16.0);
    return (bytes.rg * 16.0 + vec2(high, bytes.b - high * 16.0)) * vec2(1.0, TEXCORE_V) / 4096.0;
}

TexcoreLookup texcore_lookup(sampler2D offsets, float repeats, vec2 uv) {
    vec2 place = uv * vec2(textureSize(offsets, 0)) / repeats - 0.5;
    vec2 cell = floor(place);
    TexcoreLookup lookup;
    lookup.a = uv + texcore_offset(offsets, cell);
    lookup.b = uv + texcore_offset(offsets, cell + vec2(1.0, 0.0));
    lookup.c = uv + texcore_offset(offsets, cell + vec2(0.0, 1.0));
    lookup.d = uv + texcore_offset(offsets, cell + vec2(1.0, 1.0));
    lookup.blend = place - cell;
    lookup.dx = dFdx(uv);
    lookup.dy = dFdy(uv);
    return lookup;
}

vec4 texcore_sample(sampler2D image, TexcoreLookup lookup) {
    vec4 a = textureGrad(image, lookup.a, lookup.dx, lookup.dy);
    if (lookup.a == lookup.b && lookup.a == lookup.c && lookup.a == lookup.d) {
        return a;
    }
    vec4 b = textureGrad(image, lookup.b, lookup.dx, lookup.dy);
    vec4 c = textureGrad(image, lookup.c, lookup.dx, lookup.dy);
    vec4 d = textureGrad(image, lookup.d, lookup.dx, lookup.dy);
    return mix(mix(a, b, lookup.blend.x), mix(c, d, lookup.blend.x), lookup.blend.y);
}
