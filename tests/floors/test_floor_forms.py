"""Floors along one axis, floors of two materials, and the triplanar form."""

import base64
import re
import shutil
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import texcore
from commands import succeed
from surfaces import clouds, ground, wall
from texcore.floors.floor import overlay_of

ROWS, COLS = np.indices((128, 128))
ROAD = np.uint8(np.where(abs(ROWS - 40) < 3, 250, 30 + ROWS + clouds(128, 3) / 2))
PATH = abs(COLS - 64 - 20 * np.sin(ROWS * np.pi / 64)) < 18


@pytest.mark.parametrize("axes", ["horizontal", "vertical"])
def test_a_road_keeps_its_lines_and_loses_its_repeat(axes):
    turned = np.transpose if axes == "vertical" else np.asarray
    floor = texcore.detile(turned(ROAD), 4, axes=axes, rng=1)
    road = turned(floor.render((512, 512)))[:128]
    assert (road[38:43] == 250).all()
    grain = road - road.mean(axis=1, keepdims=True)
    assert np.corrcoef(grain.ravel(), np.roll(grain, 128, 1).ravel())[0, 1] < 0.5
    shifts = turned(floor.offsets[..., int(axes == "horizontal")])[0]
    jumps = (np.diff(shifts)[np.diff(shifts) != 0] + 0.5) % 1 - 0.5
    assert np.sort(np.abs(jumps))[1] > 0.1  # the one that closes the ring has little choice


def test_what_does_not_tile_is_refused_unless_the_user_vouches_for_it():
    ramp = np.uint8(30 + ROWS + clouds(128, 3) / 2)
    with pytest.raises(ValueError, match=r"top and bottom.*--no-check"):
        texcore.detile(ramp, 2)
    with pytest.raises(ValueError, match="the second material does not tile"):
        texcore.detile(ground(), 2, second=ramp, progress=pytest.fail)
    assert texcore.detile(ramp, 2, check=False, width=7).material.width == 7


def test_a_wrong_mask_is_refused():
    with pytest.raises(ValueError, match="none was given"):
        texcore.detile(ground(), 2, mask=PATH)
    with pytest.raises(ValueError, match="black all over"):
        texcore.detile(ground(), 2, second=wall(), mask=PATH & False)


@pytest.fixture(scope="module")
def yard():
    grass = texcore.Material(ground().maps, "yard", width=2)
    bricks = texcore.Material(wall(128).maps, width=1)
    return texcore.detile(grass, 4, second=bricks, mask=PATH, rng=1)


def test_a_path_crosses_the_floor_at_its_true_size_and_its_border_follows_the_heights(yard):
    both, bricks = yard.render((512, 512)), yard.second.render((512, 512), window=(0, 0, 8, 8))
    is_brick, painted = (both == bricks).all(axis=2), PATH.repeat(4, 0).repeat(4, 1)
    assert np.mean(is_brick == painted) > 0.93
    border = painted ^ ndimage.binary_erosion(painted, iterations=3, border_value=1)
    heights = yard.second.render((512, 512), window=(0, 0, 8, 8), role="height")
    assert heights[border & is_brick].mean() > 1.1 * heights[border & ~is_brick].mean()


def test_the_command_writes_both_and_the_first_still_opens(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ground().save("grass")
    texcore.imwrite("bricks.png", wall().maps["color"])
    texcore.imwrite("path.png", PATH)
    flags = "--with", "bricks.png", "--mask", "path.png", "--repeats", 2, "--width", 3
    succeed("detile", "grass", "-o", "yard", *flags)
    assert {"weights", "second_offsets", "second_color", "second_height"} <= {
        path.stem.removeprefix("grass_") for path in (tmp_path / "yard").iterdir()
    }
    again = texcore.Material.read("yard")
    assert (again.width, again.extras) == (3, {})
    assert_array_equal(again.maps["color"], ground().maps["color"])


DRAW = """async ([fragment, files]) => {
    const gl = new OffscreenCanvas(256, 256).getContext("webgl2"), program = gl.createProgram();
    const vertex = `#version 300 es
      void main() {
        gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0,1); }`;
    for (const [kind, text] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
        const shader = gl.createShader(kind);
        gl.shaderSource(shader, text), gl.compileShader(shader), gl.attachShader(program, shader);
        if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw gl.getShaderInfoLog(shader);
    }
    gl.linkProgram(program), gl.useProgram(program);
    for (const [unit, [name, file]] of Object.entries(files).entries()) {
        const blob = await (await fetch("data:image/png;base64," + file)).blob();
        const bitmap = await createImageBitmap(blob, { colorSpaceConversion: "none" });
        gl.activeTexture(gl.TEXTURE0 + unit), gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
        gl.uniform1i(gl.getUniformLocation(program, name), unit);
    }
    const pixels = new Uint8Array(4 * 256 * 256);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.readPixels(0, 0, 256, 256, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return btoa(Array.from(pixels, (byte) => String.fromCharCode(byte)).join(""));
}"""
FILES = {
    "offsets": "offsets",
    "colour_map": "color",
    "height_map": "height",
    "normal_map": "normal",
    "weights": "weights",
    "second_offsets": "second_offsets",
    "second_colour_map": "second_color",
    "second_height_map": "second_height",
}


@pytest.fixture(scope="module")
def draw(browser, yard, tmp_path_factory):
    """Runs some statements, and then the calls that the file's own first lines show."""
    yard.material.maps = yard.material.completed().maps
    yard.save(folder := tmp_path_factory.mktemp("yard"))
    text = (folder / "yard_floor.glsl").read_text()
    calls = "\n".join(line[2:] for line in text.splitlines() if line.startswith("//     "))
    files = {
        name: base64.b64encode((folder / f"yard_{end}.png").read_bytes()).decode()
        for name, end in FILES.items()
    }

    def draw(shown, position="vec3(0)", normal="vec3(0, 1, 0)"):
        fragment = f"""#version 300 es
            precision highp float; precision highp sampler2D;
            {text} uniform sampler2D {", ".join(FILES)}; out vec4 pixel;
            void main() {{
                vec2 uv = vec2(2.0, 0.5) + gl_FragCoord.xy / 256.0;
                vec3 position = {position}, normal = {normal};
                {calls}
                pixel = {shown};
            }}"""
        content = base64.b64decode(page.evaluate(DRAW, [fragment, files]))
        return np.frombuffer(content, np.uint8).reshape(256, 256, 4)[..., :3].astype(int)

    with browser.new_page() as page:
        yield draw


WINDOW = 0.5, 2, 1, 1
in_browser = pytest.mark.xdist_group("browser")


@in_browser
def test_the_glsl_blends_two_floors_as_render_does(draw, yard):
    errors = np.abs(draw("colour") - yard.render((256, 256), window=WINDOW)).max(axis=2)
    assert np.mean(errors > 6) < 0.005
    assert overlay_of(yard).scale == (2, 2)


@in_browser
@pytest.mark.parametrize(
    ("right", "up"),
    [
        ((1, 0, 0), (0, 0, -1)),
        ((1, 0, 0), (0, 0, 1)),
        ((1, 0, 0), (0, 1, 0)),
        ((-1, 0, 0), (0, 1, 0)),
        ((0, 0, -1), (0, 1, 0)),
        ((0, 0, 1), (0, 1, 0)),
    ],
)
def test_each_face_of_a_cube_shows_the_floor_unmirrored_with_its_normals(draw, yard, right, up):
    out = tuple(np.cross(right, up).tolist())
    face = f"2.0 * (uv.x * vec3{right} - uv.y * vec3{up})", f"vec3{out}"
    alone = texcore.Floor(yard.material, yard._map, {})
    assert np.abs(draw("stone", *face) - alone.render((256, 256), window=WINDOW)).max() <= 3
    tangent = alone.render((256, 256), window=WINDOW, role="normal")
    tangent = tangent / np.iinfo(tangent.dtype).max * 2 - 1
    bumped = draw("vec4(bumped / 2.0 + 0.5, 1)", *face) / 127.5 - 1
    assert_allclose(bumped[..., :] @ np.transpose([right, up]), tangent[..., :2], atol=0.03)
    assert tangent[..., :2].std() > 0.05


@pytest.mark.parametrize("end", ["glsl", "hlsl"])
def test_two_floors_and_the_calls_that_they_show_compile_in_one_shader(yard, tmp_path, end):
    if not (program := shutil.which("glslangValidator")):
        pytest.skip("glslangValidator is not installed")
    yard.save(tmp_path / "yard")
    texcore.detile(wall(64), 2, rng=1).save(tmp_path / "wall")
    first, second = (next((tmp_path / n).glob(f"*.{end}")).read_text() for n in ("yard", "wall"))
    calls = "\n".join(line[2:] for line in first.splitlines() if line.startswith("//     "))
    names = ", ".join(FILES)
    if end == "glsl":
        inputs = f"uniform sampler2D {names}; in vec2 uv; in vec3 position, normal;"
        text, flags = f"#version 330\n{first}{second}{inputs} void main() {{\n{calls}\n}}", []
    else:
        names = re.sub(r"_(\w)", lambda match: match[1].upper(), names)
        text = f"""{first}{second} Texture2D {names}; SamplerState repeating;
            float4 main(float2 uv : A, float3 position : B, float3 normal : C) : SV_Target {{
                {calls}
                return colour + stone + bumped.x; }}"""
        flags = ["-D", "-V", "-e", "main"]
    (tmp_path / "a.frag").write_text(text)
    done = subprocess.run([program, *flags, "a.frag"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
