// Hides a material's repeat with an offset map from texcore. For GLSL 1.30, ES 3.00 and later.
// Load the offset map as plain data: no sRGB, compression or resizing. One unit of uv is one tile.
// Set TEXCORE_V to -1.0 if v points up your images, as it does when they are flipped on loading.
//
//     TexcoreLookup lookup = texcore_lookup(offsets, $repeats, uv);
//     vec4 colour = texcore_sample(colour_map, lookup);  // and every other map alike
//
// For the second material, with the weight from the weights map or from a vertex colour:
//     TexcoreLookup other = texcore_lookup(second_offsets, $repeats, uv * vec2($scale));
//     float weight = texture(weights, uv / $repeats).r;
//     float cover = texcore_cover(weight, texcore_sample(height_map, lookup).r,
//         texcore_sample(second_height_map, other).r, vec3($levels));
//     colour = mix(colour, texcore_sample(second_colour_map, other), cover);
//
// For a rock or a column, with positions in metres:
//     TexcoreTriplanar views = texcore_triplanar(offsets, $repeats, position, normal, vec2($tiling));
//     vec4 stone = texcore_sample_triplanar(colour_map, views);
//     vec3 bumped = texcore_normal_triplanar(normal_map, views, 1.0);
