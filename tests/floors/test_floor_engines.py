"""A floor's files for Godot and Unity. Godot's shader is turned into GLSL, compiled and drawn."""

import base64
import re
import shutil
import subprocess

import numpy as np
import pytest

import texcore
from surfaces import wall

pytestmark = pytest.mark.xdist_group("browser")

# A flat surface that faces the camera, with u to the right and v down the picture's rows.
MAIN = """
out vec4 pixel;
void main() {{
    UV = gl_FragCoord.xy / 128.0 * 2.0;
    TANGENT = {right}, BINORMAL = {up}, NORMAL = cross(TANGENT, BINORMAL);
    VERTEX = UV.x * TANGENT - UV.y * BINORMAL;
    VIEW = {view};
    COLOR = vec4({red});
    fragment();
    pixel = vec4({shown}, 1.0);
}}"""
BUILT_INS = """#version 300 es
precision highp float;
precision highp sampler2D;
const mat4 VIEW_MATRIX = mat4(1.0), INV_VIEW_MATRIX = mat4(1.0);
vec2 UV; vec3 VERTEX, VIEW, NORMAL, TANGENT, BINORMAL, ALBEDO, EMISSION; vec4 COLOR;
float ROUGHNESS, METALLIC, AO, ALPHA, ALPHA_SCISSOR_THRESHOLD;
"""
DRAW = """async ([fragment, files]) => {
    const gl = new OffscreenCanvas(128, 128).getContext("webgl2"), program = gl.createProgram();
    const vertex = `#version 300 es
      void main() {
        gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0, 1); }`;
    for (const [kind, text] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
        const shader = gl.createShader(kind);
        gl.shaderSource(shader, text), gl.compileShader(shader), gl.attachShader(program, shader);
    }
    gl.linkProgram(program), gl.useProgram(program);
    for (const [unit, [name, file]] of Object.entries(files).entries()) {
        const blob = await (await fetch("data:image/png;base64," + file)).blob();
        const bitmap = await createImageBitmap(blob);
        gl.activeTexture(gl.TEXTURE0 + unit), gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
        gl.uniform1i(gl.getUniformLocation(program, name), unit);
    }
    const pixels = new Uint8Array(4 * 128 * 128);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.readPixels(0, 0, 128, 128, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return Array.from(pixels);
}"""
WINDOW = 0, 0, 1, 1  # two units of UV, at a width of 2
FACING_X = {"right": "vec3(0, 0, -1)", "up": "vec3(0, 1, 0)"}
FACING_Y = {"right": "vec3(1, 0, 0)", "up": "vec3(0, 0, -1)"}
FACING_BACK = {"right": "vec3(-1, 0, 0)", "up": "vec3(0, 1, 0)"}


def material(colour, width):
    maps = texcore.Material.from_color(colour).maps
    maps["height"] = np.uint8(maps["height"] / maps["height"].max() * 255)
    return texcore.Material(maps, "wall", width=width)


def detiled(**options):
    colour = wall(64).maps["color"]
    second = material(255 - colour.swapaxes(0, 1), 1)
    return texcore.detile(material(colour, 2), 2, second=second, check=False, rng=1, **options)


@pytest.fixture(scope="module")
def floor():
    return detiled(mask=np.indices((64, 64)).sum(axis=0) > 32)


@pytest.fixture(scope="module")
def folder(floor, tmp_path_factory):
    floor.save(path := tmp_path_factory.mktemp("floor"), layout="godot")
    return path


def samplers(folder):
    text = (folder / "wall_floor.tres").read_text()
    found = re.findall(r'type="Texture2D" path="(.+?)" id="(\w+)"', text)
    assert all(f'shader_parameter/{name} = ExtResource("{name}")' in text for _, name in found)
    return {name: folder / file for file, name in found}


def as_glsl(folder, triplanar=False, **scene):
    """Godot's language is GLSL with hints on its uniforms and its own inputs and outputs."""
    text = (folder / "wall_floor.gdshader").read_text().replace("shader_type spatial;", "")
    text = re.sub(r"(uniform sampler2D \w+) :[^;]*", r"\1", text)
    text = re.sub(r"uniform (\w+ \w+ =)", r"const \1", text)
    if triplanar:
        text = text.replace("triplanar = false", "triplanar = true")
    usual = FACING_Y | {"view": "NORMAL", "red": 0.0, "shown": "ALBEDO"}
    return BUILT_INS + text + MAIN.format(**usual | scene)


def drawn(browser, folder, **scene):
    files = {key: base64.b64encode(f.read_bytes()).decode() for key, f in samplers(folder).items()}
    with browser.new_page() as page:
        pixels = page.evaluate(DRAW, [as_glsl(folder, **scene), files])
    return np.reshape(pixels, (128, 128, 4))[..., :3]


def error(picture, expected):
    return np.percentile(np.abs(picture - expected), 99)


@pytest.mark.parametrize(
    "scene",
    [{}, *({"triplanar": True} | each for each in (FACING_X, FACING_Y, FACING_BACK))],
    ids=["uv", "x", "y", "-z"],
)
def test_godots_shader_draws_two_floors_as_render_does(browser, floor, folder, scene):
    colour, normal = (floor.render((128, 128), window=WINDOW, role=r) for r in ("color", "normal"))
    assert error(drawn(browser, folder, **scene), colour) <= 4
    shown = "vec3(dot(NORMAL, TANGENT), dot(NORMAL, BINORMAL), 0.0) * 0.5 + 0.5"
    lean = drawn(browser, folder, shown=shown, **scene)[..., :2]
    assert error(lean, normal[..., :2] / np.iinfo(normal.dtype).max * 255) <= 4


def test_without_a_mask_the_vertex_colour_decides(browser, tmp_path):
    (floor := detiled()).save(tmp_path, layout="godot")
    first = floor.render((128, 128), window=WINDOW)
    assert error(drawn(browser, tmp_path, red=0.0), first) <= 4
    assert np.abs(drawn(browser, tmp_path, red=1.0) - first).mean() > 20


def test_hollows_shift_away_from_the_viewer(browser, floor, folder):
    slanted = drawn(browser, folder, view="0.6 * (TANGENT + BINORMAL) + 0.53 * NORMAL")
    height = floor.render((128, 128), window=WINDOW, role="height")
    shift = 0.6 * 0.02 * (1 - height.mean() / 255)
    errors = [
        np.abs(slanted - floor.render((128, 128), window=(down, across, 1, 1))).mean()
        for down, across in ((shift, -shift), (0, 0), (shift, shift), (-shift, -shift))
    ]
    assert np.argmin(errors) == 0


@pytest.mark.parametrize(
    "how",
    [
        {"layout": "godot"},
        {"layout": "terrain3d"},
        {"pack": {"N": "normal-dx,smoothness", "D": "depth,occlusion"}},
    ],
    ids=["godot", "terrain3d", "pack"],
)
def test_glslang_compiles_godots_shader_and_every_sampler_has_a_file(floor, tmp_path, how):
    floor.save(tmp_path, **how)
    text = as_glsl(tmp_path)
    assert set(re.findall(r"uniform sampler2D (\w+)", text)) == samplers(tmp_path).keys()
    assert all(path.exists() for path in samplers(tmp_path).values())
    if not (program := shutil.which("glslangValidator")):
        pytest.skip("glslangValidator is not installed")
    done = subprocess.run(
        [program, "--stdin", "-S", "frag"], input=text, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout


def test_godot_imports_every_texture_with_settings_and_leaves_the_glsl_alone(folder):
    assert 'importer="keep"' in (folder / "wall_floor.glsl.import").read_text()
    for name, path in samplers(folder).items():
        settings = path.with_name(f"{path.name}.import").read_text()
        assert ("mipmaps/generate=false" in settings) == ("offsets" in name)
        assert ("compress/mode=0" in settings) == bool(re.search("offsets|weights|height", name))
    assert "uv_scale = Vector2(0.500000, 0.500000)" in (folder / "wall_floor.tres").read_text()


@pytest.mark.parametrize(("opacity", "lines"), [(255, 0), (100, 1), (0, 2)])
def test_a_translucent_floor_blends_and_a_cut_out_is_clipped(tmp_path, opacity, lines):
    colour = wall(64).maps["color"]
    maps = {"color": colour, "opacity": np.uint8(np.where(colour[..., 0] % 2, opacity, 255))}
    floor = texcore.detile(texcore.Material(maps, "wall"), 2, check=False, rng=1)
    floor.save(tmp_path, layout="godot")
    written = re.findall(r"\t(ALPHA\w*) =", (tmp_path / "wall_floor.gdshader").read_text())
    assert written == ["ALPHA", "ALPHA_SCISSOR_THRESHOLD"][:lines]


def test_unity_imports_the_offsets_as_plain_data_and_the_second_materials_maps(floor, tmp_path):
    floor.save(tmp_path, layout="unity")
    metas = {
        path.name.removesuffix(".png.meta"): dict(re.findall(r"(\w+): (.*)", path.read_text()))
        for path in tmp_path.glob("*.png.meta")
    }
    for name in "wall_offsets", "wall_second_offsets", "wall_weights":
        keys = "sRGBTexture", "textureCompression", "nPOTScale", "maxTextureSize"
        assert [metas[name][key] for key in keys] == ["0", "0", "0", "16384"]
        assert (metas[name]["enableMipMap"] == "0") == ("offsets" in name)
    assert metas["wall_second_color"]["sRGBTexture"] == "1"
    assert metas["wall_second_normal"]["textureType"] == "1"
    assert len({meta["guid"] for meta in metas.values()}) == len(metas)
