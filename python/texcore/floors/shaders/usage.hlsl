// Hides a material's repeat with an offset map from texcore. For shader model 4 and later.
// Import the offset map as plain data: no sRGB, compression or resizing. One unit of uv is one tile.
// Outside Unity, set TEXCORE_V to -1.0 if v points up your images.
//
//     TexcoreLookup lookup = TexcoreLookupAt(offsets, $repeats, uv);
//     float4 colour = TexcoreSample(colourMap, repeating, lookup);  // and every other map alike
//
// For the second material, with the weight from the weights map or from a vertex colour:
//     TexcoreLookup other = TexcoreLookupAt(secondOffsets, $repeats, uv * float2($scale));
//     float weight = weights.Sample(repeating, uv / $repeats).r;
//     float cover = TexcoreCover(weight, TexcoreSample(heightMap, repeating, lookup).r,
//         TexcoreSample(secondHeightMap, repeating, other).r, float3($levels));
//     colour = lerp(colour, TexcoreSample(secondColourMap, repeating, other), cover);
//
// For a rock or a column, with positions in metres:
//     TexcoreTriplanar views = TexcoreTriplanarAt(offsets, $repeats, position, normal, float2($tiling));
//     float4 stone = TexcoreSampleTriplanar(colourMap, repeating, views);
//     float3 bumped = TexcoreNormalTriplanar(normalMap, repeating, views, 1.0);
//
// In Unity's Shader Graph, add a Custom Function node with this file as its source, and the name
// TexcoreFloor, TexcoreTriplanar or TexcoreCover. Give it the inputs and outputs of that function,
// which is at the end of this file, in their order. Repeats is $repeats, and Tiling is ($tiling).
// Set the node's Precision to Single. TexcoreFloor's normal is in tangent space, and
// TexcoreTriplanar's is in world space, so set the graph's Fragment Normal Space to match.
