// Hides a material's repeat with an offset map from texcore. For shader model 4 and later.
//
//     TexcoreLookup lookup = TexcoreLookupAt(offsets, 2.0, uv);
//     float4 colour = TexcoreSample(colourMap, repeating, lookup);  // and every other map alike
//
// One unit of uv is one tile. Import the offset map as plain data: no sRGB, compression or resizing.
// Set TEXCORE_V to -1.0 if v points up your images, as in Unity. In Unreal it points down.

#ifndef TEXCORE_V
#define TEXCORE_V 1.0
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
