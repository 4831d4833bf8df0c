// A material whose repeat is hidden by an offset map from texcore. For Godot 4.
shader_type spatial;

uniform bool triplanar = false; // projects the floor along the world's axes, and needs no UVs
uniform vec2 uv_scale = vec2($tiling); // tiles to one unit of UV, or to a metre if triplanar
uniform float repeats = $repeats.0;
uniform vec2 depth = vec2($depth); // from black to white, in tiles across and down
$uniforms

struct Lookup {
	vec4 upper; // where to read the material, for each of the four nearest cells
	vec4 lower;
	vec2 blend;
	vec4 steps; // of the unshifted uv, so that a cut does not change the mipmap level
};

struct Surface {
	vec3 color;
	vec2 normal;
	float height;
	float roughness;
	float occlusion;
	float metallic;
	float opacity;
	vec3 emission;
};

Surface mixed(Surface a, Surface b, float share) {
	return Surface(
		mix(a.color, b.color, share),
		mix(a.normal, b.normal, share),
		mix(a.height, b.height, share),
		mix(a.roughness, b.roughness, share),
		mix(a.occlusion, b.occlusion, share),
		mix(a.metallic, b.metallic, share),
		mix(a.opacity, b.opacity, share),
		mix(a.emission, b.emission, share));
}

Surface plain() {
	return Surface(vec3(0.0), vec2(0.0), 1.0, $roughness, 1.0, 0.0, 1.0, vec3(0.0));
}

vec2 offset_at(sampler2D shifts, vec2 cell) {
	vec2 size = vec2(textureSize(shifts, 0));
	vec3 bytes = floor(texelFetch(shifts, ivec2(mod(cell + 0.5, size)), 0).rgb * 255.0 + 0.5);
	float high = floor(bytes.b / 16.0);
	return (bytes.rg * 16.0 + vec2(high, bytes.b - high * 16.0)) / 4096.0;
}

Lookup lookup_at(sampler2D shifts, vec2 uv, vec4 steps) {
	vec2 place = uv * vec2(textureSize(shifts, 0)) / repeats - 0.5;
	vec2 cell = floor(place);
	vec4 upper = vec4(offset_at(shifts, cell), offset_at(shifts, cell + vec2(1.0, 0.0)));
	vec4 lower = vec4(offset_at(shifts, cell + vec2(0.0, 1.0)), offset_at(shifts, cell + 1.0));
	return Lookup(uv.xyxy + upper, uv.xyxy + lower, place - cell, steps);
}

// Godot wants all the samplers that one function receives to have the same filter and repeat.
vec4 read(sampler2D picture, Lookup at) {
	vec4 result = textureGrad(picture, at.upper.xy, at.steps.xy, at.steps.zw);
	if (distance(at.upper, at.lower) + distance(at.upper.xy, at.upper.zw) > 0.0) {
		vec4 b = textureGrad(picture, at.upper.zw, at.steps.xy, at.steps.zw);
		vec4 c = textureGrad(picture, at.lower.xy, at.steps.xy, at.steps.zw);
		vec4 d = textureGrad(picture, at.lower.zw, at.steps.xy, at.steps.zw);
		result = mix(mix(result, b, at.blend.x), mix(c, d, at.blend.x), at.blend.y);
	}
	return result;
}

// How much of a second material shows, from a mask's weight and the two heights, all 0 to 1.
float cover(float weight, float below, float above, vec3 gains) {
	float rise = clamp(above * gains.y - below * gains.x + gains.z, -1.0, 1.0);
	return smoothstep(-0.08, 0.08, (2.0 * weight - 1.0) * 1.08 + rise);
}

// Painted is the red of the vertex colour.
Surface floor_at(vec2 uv, vec4 steps, float painted) {
$statements
}

vec2 projected(vec3 point, vec3 right, vec3 up) {
	return uv_scale * vec2(dot(point, right), -dot(point, up));
}

// Adds one view of the triplanar form. Place holds the position and its two derivatives. The views'
// slopes are added, so a flat map leaves the mesh's own normal as it is.
void add_view(inout Surface sum, inout vec3 tilt, mat3 place, vec3 right, vec3 up, float share, float total, float painted) {
	if (share > 0.0) {
		vec4 steps = vec4(projected(place[1], right, up), projected(place[2], right, up));
		Surface seen = floor_at(projected(place[0], right, up), steps, painted);
		vec2 slope = seen.normal * inversesqrt(max(1.0 - dot(seen.normal, seen.normal), 0.01));
		tilt += share * (slope.x * right + slope.y * up);
		sum = mixed(sum, seen, share / total);
	}
}

void fragment() {
	Surface surface = plain();
	if (triplanar) {
		vec3 position = (INV_VIEW_MATRIX * vec4(VERTEX, 1.0)).xyz;
		vec3 facing = normalize((INV_VIEW_MATRIX * vec4(NORMAL, 0.0)).xyz);
		mat3 place = mat3(position, dFdx(position), dFdy(position));
		vec3 sides = step(vec3(0.0), facing) * 2.0 - 1.0;
		vec3 shares = pow(max(abs(facing) - 0.35, vec3(0.0)), vec3(3.0));
		shares /= shares.x + shares.y + shares.z;
		vec3 tilt = vec3(0.0);
		add_view(surface, tilt, place, vec3(0.0, 0.0, -sides.x), vec3(0.0, 1.0, 0.0), shares.x, shares.x, COLOR.r);
		add_view(surface, tilt, place, vec3(1.0, 0.0, 0.0), vec3(0.0, 0.0, -sides.y), shares.y, shares.x + shares.y, COLOR.r);
		add_view(surface, tilt, place, vec3(sides.z, 0.0, 0.0), vec3(0.0, 1.0, 0.0), shares.z, 1.0, COLOR.r);
		vec3 bumped = facing + tilt - dot(tilt, facing) * facing;
		NORMAL = normalize((VIEW_MATRIX * vec4(bumped, 0.0)).xyz);
	} else {
		vec2 uv = UV * uv_scale;
		vec4 steps = vec4(dFdx(uv), dFdy(uv));
		// Parallax, as in Godot's own material. The binormal points up the image, against v.
		Surface top = floor_at(uv, steps, COLOR.r);
		uv -= vec2(dot(VIEW, TANGENT), -dot(VIEW, BINORMAL)) * depth * (1.0 - top.height);
		surface = floor_at(uv, steps, COLOR.r);
		float upright = sqrt(max(1.0 - dot(surface.normal, surface.normal), 0.01));
		NORMAL = normalize(TANGENT * surface.normal.x + BINORMAL * surface.normal.y + NORMAL * upright);
	}
	ALBEDO = surface.color;
	ROUGHNESS = surface.roughness;
	METALLIC = surface.metallic;
	AO = surface.occlusion;
	EMISSION = surface.emission;$alpha
}
