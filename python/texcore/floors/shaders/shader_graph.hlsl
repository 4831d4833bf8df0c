
// For Unity's Shader Graph, whose texture type is declared in this header. Each map is read with its
// own sampler, since Unity rejects a sampler whose texture the graph does not use.
#if defined(UNITY_TEXTURE_INCLUDED) && !defined(TEXCORE_SHADER_GRAPH)
#define TEXCORE_SHADER_GRAPH

void TexcoreFloor_float(
    UnityTexture2D Offsets, UnityTexture2D Color, UnityTexture2D Normals, UnityTexture2D Mask,
    UnityTexture2D Height, float Repeats, float2 UV,
    out float4 OutColor, out float3 OutNormal, out float4 OutMask, out float OutHeight
) {
    TexcoreLookup lookup = TexcoreLookupAt(Offsets.tex, Repeats, UV);
    OutColor = TexcoreSample(Color.tex, Color.samplerstate, lookup);
    OutNormal = TexcoreNormal(Normals.tex, Normals.samplerstate, lookup, 1.0);
    OutMask = TexcoreSample(Mask.tex, Mask.samplerstate, lookup);
    OutHeight = TexcoreSample(Height.tex, Height.samplerstate, lookup).r;
}

// The position and both normals are in world space, which in Unity is left-handed.
void TexcoreTriplanar_float(
    UnityTexture2D Offsets, UnityTexture2D Color, UnityTexture2D Normals, UnityTexture2D Mask,
    float Repeats, float2 Tiling, float3 Position, float3 Normal,
    out float4 OutColor, out float3 OutNormal, out float4 OutMask
) {
    float3 hand = float3(1.0, 1.0, -1.0);
    TexcoreTriplanar views = TexcoreTriplanarAt(Offsets.tex, Repeats, Position * hand, Normal * hand, Tiling);
    OutColor = TexcoreSampleTriplanar(Color.tex, Color.samplerstate, views);
    OutNormal = TexcoreNormalTriplanar(Normals.tex, Normals.samplerstate, views, 1.0) * hand;
    OutMask = TexcoreSampleTriplanar(Mask.tex, Mask.samplerstate, views);
}

void TexcoreCover_float(float Weight, float First, float Second, float3 Levels, out float Cover) {
    Cover = TexcoreCover(Weight, First, Second, Levels);
}

#endif
