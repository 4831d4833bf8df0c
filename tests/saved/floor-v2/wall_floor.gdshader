// A material whose repeat is hidden by an offset map from texcore. For Godot 4.
shader_type spatial;

uniform vec2 uv_scale = vec2(1.0, 1.0); // tiles to one unit of UV
uniform float repeats = 2.0;
uniform sampler2D offsets : filter_nearest, repeat_enable;
uniform sampler2D color_map : source_color, filter_linear_mipmap_anisotropic, repeat_enable;

vec2 offset_at(vec2 cell) {
	vec2 size = vec2(textureSize(offsets, 0));
	vec3 bytes = floor(texelFetch(offsets, ivec2(mod(cell + 0.5, size)), 0).rgb * 255.0 + 0.5);
	float high = floor(bytes.b / 16.0);
	return (bytes.rg * 16.0 + vec2(high, bytes.b - high * 16.0)) / 4096.0;
}

// Godot wants all the samplers that one function receives to have the same filter and repeat.
vec4 read(sampler2D picture, vec4 upper, vec4 lower, vec2 blend, vec4 steps) {
	vec4 result = textureGrad(picture, upper.xy, steps.xy, steps.zw);
	if (distance(upper, lower) + distance(upper.xy, upper.zw) > 0.0) {
		vec4 b = textureGrad(picture, upper.zw, steps.xy, steps.zw);
		vec4 c = textureGrad(picture, lower.xy, steps.xy, steps.zw);
		vec4 d = textureGrad(picture, lower.zw, steps.xy, steps.zw);
		result = mix(mix(result, b, blend.x), mix(c, d, blend.x), blend.y);
	}
	return result;
}

void fragment() {
	vec2 uv = UV * uv_scale;
	vec2 place = uv * vec2(textureSize(offsets, 0)) / repeats - 0.5;
	vec2 cell = floor(place);
	vec4 upper = uv.xyxy + vec4(offset_at(cell), offset_at(cell + vec2(1.0, 0.0)));
	vec4 lower = uv.xyxy + vec4(offset_at(cell + vec2(0.0, 1.0)), offset_at(cell + vec2(1.0, 1.0)));
	vec4 steps = vec4(dFdx(uv), dFdy(uv));
	ROUGHNESS = 0.8;
	vec4 color_value = read(color_map, upper, lower, place - cell, steps);
	ALBEDO = color_value.rgb;
}
