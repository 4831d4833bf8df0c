#ifndef TEXCORE_FLOOR
#define TEXCORE_FLOOR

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

// How much of the second material shows, from a mask's weight and the two heights, all 0 to 1.
float texcore_cover(float weight, float first, float second, vec3 levels) {
    float rise = clamp(second * levels.y - first * levels.x + levels.z, -1.0, 1.0);
    return smoothstep(-0.08, 0.08, (2.0 * weight - 1.0) * 1.08 + rise);
}

// The floor projected along each axis, for a mesh with no good UVs.
struct TexcoreTriplanar {
    TexcoreLookup x;
    TexcoreLookup y;
    TexcoreLookup z;
    vec3 weights;
    vec3 sides;  // which way the surface faces along each axis
    vec3 normal;
};

// The position and the normal are in one space, with y up. Tiling is the tiles to one of its units.
TexcoreTriplanar texcore_triplanar(
    sampler2D offsets, float repeats, vec3 position, vec3 normal, vec2 tiling
) {
    TexcoreTriplanar views;
    views.normal = normalize(normal);
    views.sides = step(0.0, normal) * 2.0 - 1.0;
    vec3 weights = pow(max(abs(views.normal) - 0.35, 0.0), vec3(3.0));
    views.weights = weights / (weights.x + weights.y + weights.z);
    vec2 scale = tiling * vec2(1.0, -(TEXCORE_V));
    vec3 sides = views.sides;
    views.x = texcore_lookup(offsets, repeats, scale * vec2(-sides.x * position.z, position.y));
    views.y = texcore_lookup(offsets, repeats, scale * vec2(position.x, -sides.y * position.z));
    views.z = texcore_lookup(offsets, repeats, scale * vec2(sides.z * position.x, position.y));
    return views;
}

vec4 texcore_sample_triplanar(sampler2D image, TexcoreTriplanar views) {
    vec4 sum = vec4(0.0);
    if (views.weights.x > 0.0) sum += views.weights.x * texcore_sample(image, views.x);
    if (views.weights.y > 0.0) sum += views.weights.y * texcore_sample(image, views.y);
    if (views.weights.z > 0.0) sum += views.weights.z * texcore_sample(image, views.z);
    return sum;
}

vec2 texcore_tilt(sampler2D normals, TexcoreLookup lookup, float weight, float green) {
    if (weight <= 0.0) return vec2(0.0);
    vec2 tilt = (texcore_sample(normals, lookup).rg * 2.0 - 1.0) * vec2(1.0, green);
    return weight * tilt * inversesqrt(max(1.0 - dot(tilt, tilt), 0.01));
}

// The mapped normal, in the position's space. Green is 1.0 for OpenGL normals and -1.0 for DirectX.
// The three slopes are added, so a flat map leaves the mesh's own normal as it is.
vec3 texcore_normal_triplanar(sampler2D normals, TexcoreTriplanar views, float green) {
    vec2 x = texcore_tilt(normals, views.x, views.weights.x, green);
    vec2 y = texcore_tilt(normals, views.y, views.weights.y, green);
    vec2 z = texcore_tilt(normals, views.z, views.weights.z, green);
    vec3 sides = views.sides;
    vec3 tilt = vec3(y.x + sides.z * z.x, x.y + z.y, -sides.x * x.x - sides.y * y.y);
    return normalize(views.normal + tilt - dot(tilt, views.normal) * views.normal);
}

#endif
