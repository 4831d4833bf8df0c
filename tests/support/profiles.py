"""Small ICC profiles, made from their definitions."""

import struct

import numpy as np
from skimage.color import rgb2lab

P3 = ((0.5151, 0.2412, -0.0011), (0.2920, 0.6922, 0.0419), (0.1571, 0.0666, 0.7841))
SRGB = ((0.43604, 0.22248, 0.01392), (0.38511, 0.71691, 0.09707), (0.14305, 0.06061, 0.71391))
INKS = np.array([(0.0, 0.62, 0.88), (0.89, 0.05, 0.5), (1.0, 0.93, 0.05), (0.13, 0.12, 0.12)])


def fixed(*values):
    return struct.pack(f">{len(values)}i", *(round(value * 65536) for value in values))


def parametric(*values):
    kind = (1, 3, 4, 5, 7).index(len(values))
    return b"para" + struct.pack(">4xH2x", kind) + fixed(*values)


def sampled(*values):
    return b"curv" + struct.pack(f">4xI{len(values)}H", len(values), *values)


SRGB_CURVE = parametric(2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)


def assembled(spaces, tags):
    start, table, body = 132 + 12 * len(tags), b"", b""
    for name, data in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    head = struct.pack(">I4xI12s12x4s28x", start + len(body), 0x02100000, spaces, b"acsp")
    return (
        (head + fixed(0.9642, 1, 0.8249)).ljust(128, b"\0") + len(tags).to_bytes(4) + table + body
    )


def rgb_profile(primaries=P3, curve=SRGB_CURVE):
    tags = {}
    for name, xyz in zip((b"r", b"g", b"b"), primaries, strict=True):
        tags |= {name + b"XYZ": b"XYZ " + bytes(4) + fixed(*xyz), name + b"TRC": curve}
    return assembled(b"mntrRGB XYZ ", tags)


def grey_profile(curve):
    return assembled(b"mntrGRAYXYZ ", {b"kTRC": curve})


def table_profile(channels):
    """A press whose inks are as dull as real ones, or for three channels a scanner."""
    amounts = np.moveaxis(np.indices((5,) * channels), 0, -1).reshape(-1, channels, 1) / 4
    amounts = amounts if channels == 4 else 1 - amounts
    lab = rgb2lab(np.prod(1 - amounts * (1 - INKS[:channels]), axis=1))
    table = np.rint(lab * (2.55, 1, 1) + (0, 128, 128)).clip(0, 255).astype(np.uint8).tobytes()
    ramp = bytes(range(256))
    head = b"mft1" + struct.pack("4x3Bx", channels, 3, 5) + fixed(*np.eye(3).flat)
    spaces = b"prtrCMYKLab " if channels == 4 else b"scnrRGB Lab "
    return assembled(spaces, {b"A2B0": head + channels * ramp + table + 3 * ramp})
