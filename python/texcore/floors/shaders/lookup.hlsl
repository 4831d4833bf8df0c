#ifndef TEXCORE_FLOOR
#define TEXCORE_FLOOR

// Unity's v points up its images, and Unreal's points down.
#ifndef TEXCORE_V
#if defined(UNITY_VERSION) || defined(UNITY_COMMON_INCLUDED)
#define TEXCORE_V -1.0
#else
#define TEXCORE_V 1.0
#endif
#endif

struct TexcoreLookup {
    float2 a, b, c, d;  // where to read the material, for each of the four nearest cells
    float2 blend;
    float2 dx, dy;  // of the unshifted uv, so that a cut does not change the mipmap level
};

float2 TexcoreOffset(Texture2D offsets, float2 size, float2 cell) {
    float2 wrapped = cell + 0.5 - size * floor((cell + 0.5) / size);
    float3 bytes = floor(offsets.Load(int3(wrapped, 0)).rgb * 255.0 + 0.5);
    float high = floor(bytes.b / 16.0);
    return (bytes.rg * 16.0 + float2(high, bytes.b - high * 16.0)) * float2(1.0, TEXCORE_V) / 4096.0;
}

TexcoreLookup TexcoreLookupAt(Texture2D offsets, float repeats, float2 uv) {
    uint width, height;
    offsets.GetDimensions(width, height);
    float2 size = float2(width, height);
    float2 place = uv * size / repeats - 0.5;
    float2 cell = floor(place);
    TexcoreLookup lookup;
    lookup.a = uv + TexcoreOffset(offsets, size, cell);
    lookup.b = uv + TexcoreOffset(offsets, size, cell + float2(1.0, 0.0));
    lookup.c = uv + TexcoreOffset(offsets, size, cell + float2(0.0, 1.0));
    lookup.d = uv + TexcoreOffset(offsets, size, cell + float2(1.0, 1.0));
    lookup.blend = place - cell;
    lookup.dx = ddx(uv);
    lookup.dy = ddy(uv);
    return lookup;
}

float4 TexcoreSample(Texture2D image, SamplerState repeating, TexcoreLookup lookup) {
    float4 a = image.SampleGrad(repeating, lookup.a, lookup.dx, lookup.dy);
    [branch] if (all(lookup.a == lookup.b) && all(lookup.a == lookup.c) && all(lookup.a == lookup.d)) {
        return a;
    }
    float4 b = image.SampleGrad(repeating, lookup.b, lookup.dx, lookup.dy);
    float4 c = image.SampleGrad(repeating, lookup.c, lookup.dx, lookup.dy);
    float4 d = image.SampleGrad(repeating, lookup.d, lookup.dx, lookup.dy);
    return lerp(lerp(a, b, lookup.blend.x), lerp(c, d, lookup.blend.x), lookup.blend.y);
}

// How much of the second material shows, from a mask's weight and the two heights, all 0 to 1.
float TexcoreCover(float weight, float first, float second, float3 levels) {
    float rise = clamp(second * levels.y - first * levels.x + levels.z, -1.0, 1.0);
    return smoothstep(-0.08, 0.08, (2.0 * weight - 1.0) * 1.08 + rise);
}

// The floor projected along each axis, for a mesh with no good UVs.
struct TexcoreTriplanar {
    TexcoreLookup x, y, z;
    float3 weights;
    float3 sides;  // which way the surface faces along each axis
    float3 normal;
};

// The position and the normal are in one right-handed space, with y up. Tiling is the tiles to one
// of its units.
TexcoreTriplanar TexcoreTriplanarAt(
    Texture2D offsets, float repeats, float3 position, float3 normal, float2 tiling
) {
    TexcoreTriplanar views;
    views.normal = normalize(normal);
    views.sides = step(0.0, normal) * 2.0 - 1.0;
    float3 weights = pow(max(abs(views.normal) - 0.35, 0.0), 3.0);
    views.weights = weights / (weights.x + weights.y + weights.z);
    float2 scale = tiling * float2(1.0, -(TEXCORE_V));
    float3 sides = views.sides;
    views.x = TexcoreLookupAt(offsets, repeats, scale * float2(-sides.x * position.z, position.y));
    views.y = TexcoreLookupAt(offsets, repeats, scale * float2(position.x, -sides.y * position.z));
    views.z = TexcoreLookupAt(offsets, repeats, scale * float2(sides.z * position.x, position.y));
    return views;
}

float4 TexcoreSampleTriplanar(Texture2D image, SamplerState repeating, TexcoreTriplanar views) {
    float4 sum = 0.0;
    [branch] if (views.weights.x > 0.0) sum += views.weights.x * TexcoreSample(image, repeating, views.x);
    [branch] if (views.weights.y > 0.0) sum += views.weights.y * TexcoreSample(image, repeating, views.y);
    [branch] if (views.weights.z > 0.0) sum += views.weights.z * TexcoreSample(image, repeating, views.z);
    return sum;
}

// A normal map's x and y. Unity may keep x in alpha, and every engine may leave out z.
float2 TexcoreLean(float4 texel, float green) {
#if defined(UNITY_ASTC_NORMALMAP_ENCODING)
    texel.r = texel.a;
#elif defined(UNITY_VERSION) || defined(UNITY_COMMON_INCLUDED)
    texel.r *= texel.a;
#endif
    return (texel.rg * 2.0 - 1.0) * float2(1.0, green);
}

// In tangent space. Green is 1.0 to keep the map's convention, and -1.0 to change it.
float3 TexcoreNormal(Texture2D normals, SamplerState repeating, TexcoreLookup lookup, float green) {
    float2 lean = TexcoreLean(TexcoreSample(normals, repeating, lookup), green);
    return float3(lean, sqrt(max(1.0 - dot(lean, lean), 0.01)));
}

float2 TexcoreTilt(
    Texture2D normals, SamplerState repeating, TexcoreLookup lookup, float weight, float green
) {
    float2 tilt = 0.0;
    [branch] if (weight > 0.0) {
        float3 normal = TexcoreNormal(normals, repeating, lookup, green);
        tilt = weight * normal.xy / normal.z;
    }
    return tilt;
}

// The mapped normal, in the position's space. Green is 1.0 for OpenGL normals and -1.0 for DirectX.
// The three slopes are added, so a flat map leaves the mesh's own normal as it is.
float3 TexcoreNormalTriplanar(
    Texture2D normals, SamplerState repeating, TexcoreTriplanar views, float green
) {
    float2 x = TexcoreTilt(normals, repeating, views.x, views.weights.x, green);
    float2 y = TexcoreTilt(normals, repeating, views.y, views.weights.y, green);
    float2 z = TexcoreTilt(normals, repeating, views.z, views.weights.z, green);
    float3 sides = views.sides;
    float3 tilt = float3(y.x + sides.z * z.x, x.y + z.y, -sides.x * x.x - sides.y * y.y);
    return normalize(views.normal + tilt - dot(tilt, views.normal) * views.normal);
}

#endif
