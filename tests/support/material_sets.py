"""Small sets of maps whose true values are known."""

import io
import zipfile

import numpy as np
from scipy.ndimage import gaussian_filter

import texcore
from texcore.files import encode_picture


def surface(side=64, seed=0):
    """The maps of a bumpy tile, with OpenGL normals. Its roughness is its colour's red."""
    noise = np.random.default_rng(seed).normal(size=(side, side, 5))
    planes = gaussian_filter(noise, (2, 2, 0), mode="wrap")
    planes = (planes - planes.min()) / np.ptp(planes)
    height = planes[..., 3]
    down, across = (4 * (np.roll(height, -1, a) - np.roll(height, 1, a)) for a in (0, 1))
    vectors = np.dstack([-across, down, np.ones_like(down)])
    vectors /= np.linalg.norm(vectors, axis=2, keepdims=True)
    eight_bits = np.rint(planes * 255).astype(np.uint8)
    return {
        "color": eight_bits[..., :3],
        "normal": np.rint(127.5 + 127.5 * vectors).astype(np.uint8),
        "height": np.rint(height * 65535).astype(np.uint16),
        "roughness": eight_bits[..., 0],
        "occlusion": eight_bits[..., 4],
        "metallic": eight_bits[..., 2],
    }


def encoded(images, pattern="wall_{}.png"):
    return {
        pattern.format(word): encode_picture(pattern, image, None) for word, image in images.items()
    }


def zipped(contents, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", compression) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return file.getvalue()


def write_set(folder, images):
    folder.mkdir(parents=True)
    for name, content in encoded(images).items():
        (folder / name).write_bytes(content)
    return folder


def save_material(maps, path, *, name, **options):
    return texcore.Material(maps, name).save(path, **options)
