"""The saved shaders, as a browser, glslang and MaterialX take them."""

import base64
import re
import shutil
import subprocess

import numpy as np
import pytest

import texcore
from surfaces import wall

pytestmark = pytest.mark.xdist_group("browser")

FRAGMENT = """#version 300 es
precision highp float;
precision highp sampler2D;
{}
uniform sampler2D offsets, image;
uniform vec2 corner, extent;
out vec4 pixel;
void main() {{
    vec2 uv = corner + extent * gl_FragCoord.xy / 256.0;
    pixel = texcore_sample(image, texcore_lookup(offsets, 4.0, uv));
}}"""
DRAW = """async ([fragment, files, [top, left, height, width], flips]) => {
    const gl = new OffscreenCanvas(256, 256).getContext("webgl2"), program = gl.createProgram();
    const vertex = `#version 300 es
      void main() {
        gl_Position = vec4(4 * (gl_VertexID & 1) - 1, 2 * (gl_VertexID & 2) - 1, 0,1); }`;
    for (const [kind, text] of [[gl.VERTEX_SHADER, vertex], [gl.FRAGMENT_SHADER, fragment]]) {
        const shader = gl.createShader(kind);
        gl.shaderSource(shader, text), gl.compileShader(shader), gl.attachShader(program, shader);
    }
    gl.linkProgram(program), gl.useProgram(program);
    for (const [unit, name] of ["offsets", "image"].entries()) {
        const blob = await (await fetch("data:image/png;base64," + files[unit])).blob();
        const imageOrientation = flips ? "flipY" : "none";
        const bitmap = await createImageBitmap(blob, { imageOrientation });
        gl.activeTexture(gl.TEXTURE0 + unit), gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
        gl.generateMipmap(gl.TEXTURE_2D);
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
        gl.uniform1i(gl.getUniformLocation(program, name), unit);
    }
    const v = flips ? -1 : 1, pixels = new Uint8Array(4 * 256 * 256);
    gl.uniform2f(gl.getUniformLocation(program, "corner"), left, v * top);
    gl.uniform2f(gl.getUniformLocation(program, "extent"), width, v * height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.readPixels(0, 0, 256, 256, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return btoa(Array.from(pixels, (byte) => String.fromCharCode(byte)).join(""));
}"""


@pytest.fixture(scope="module")
def floor():
    material = wall(128)
    return texcore.detile(texcore.Material.from_color(material.maps["color"], width=2), 4, rng=1)


@pytest.fixture(scope="module", params=["godot", "unity"])
def folder(floor, tmp_path_factory, request):
    floor.material.name = "wall"
    floor.save(path := tmp_path_factory.mktemp("floor"), layout=request.param)
    return path


def drawn(browser, folder, lookup, window, flips=False):
    files = [(folder / f"wall_{name}.png").read_bytes() for name in ("offsets", "color")]
    texts = [base64.b64encode(file).decode() for file in files]
    fragment = FRAGMENT.format("#define TEXCORE_V -1.0\n" * flips + lookup)
    with browser.new_page() as page:
        content = base64.b64decode(page.evaluate(DRAW, [fragment, texts, window, flips]))
    return np.frombuffer(content, np.uint8).reshape(256, 256, 4)[..., :3].astype(int)


@pytest.mark.parametrize("folder", ["godot"], indirect=True)
def test_the_glsl_draws_what_render_does_and_mipmaps_show_no_cut(browser, floor, folder):
    lookup = (folder / "wall_floor.glsl").read_text()
    for flips in False, True:
        window = -0.7, 3.4, 1.3, 1.1
        error = drawn(browser, folder, lookup, window, flips) - floor.render(
            (256, 256), window=window
        )
        assert np.abs(error).max() <= 3

    window = 0, 0, 4, 4
    naive = re.sub(r"textureGrad\(image, (lookup\.\w), .*?\)", r"texture(image, \1)", lookup)
    far = floor.render((256, 256), window=window)
    ours, with_lines = (
        np.mean(np.abs(drawn(browser, folder, text, window) - far).max(axis=2) > 25)
        for text in (lookup, naive)
    )
    assert ours < 0.002
    assert with_lines > 0.01


def test_glslang_compiles_every_shader(folder, tmp_path):
    if not (program := shutil.which("glslangValidator")):
        pytest.skip("glslangValidator is not installed")
    glsl, hlsl = ((folder / f"wall_floor.{end}").read_text() for end in ("glsl", "hlsl"))
    hlsl += """Texture2D offsets, image; SamplerState repeating;
        float4 main(float2 uv : TEXCOORD0) : SV_Target {
            return TexcoreSample(image, repeating, TexcoreLookupAt(offsets, 4.0, uv)); }"""
    for text, flags in (
        (FRAGMENT.format(glsl), []),
        (hlsl, ["-D", "-V", "-e", "main"]),
    ):
        (tmp_path / "a.frag").write_text(text)
        done = subprocess.run(
            [program, *flags, "a.frag"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout


def test_materialx_validates_the_graph_and_generates_its_shader(folder):
    mx = pytest.importorskip("MaterialX")
    from MaterialX import PyMaterialXGenGlsl as glsl
    from MaterialX import PyMaterialXGenShader as shaders

    library, document = mx.createDocument(), mx.createDocument()
    mx.loadLibraries(mx.getDefaultDataLibraryFolders(), mx.getDefaultDataSearchPath(), library)
    mx.readFromXmlFile(document, str(folder / "wall_floor.mtlx"))
    document.importLibrary(library)
    assert document.validate() == (True, "")
    generator = glsl.GlslShaderGenerator.create()
    context = shaders.GenContext(generator)
    context.registerSourceCodeSearchPath(mx.getDefaultDataSearchPath())
    code = generator.generate("floor", document.getNode("surface"), context).getSourceCode("pixel")
    assert re.search(r"mx_image_color\d\(color_map_file.*shifted_uv_out", code)
