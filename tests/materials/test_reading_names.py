"""Roles from file names."""

import pytest

from texcore.materials.channels import ROLES
from texcore.materials.roles import best_for, holds_a_set, map_files


def roles_of(paths, color=None):
    files = map_files(paths, color, "the set")
    return {role: file.path for role in ROLES if (file := best_for(role, files, "the set"))}


# A pattern for the names, the word of each role in the order of ROLES, and files to be left.
SETS = [
    (
        "Metal032_1K-PNG_{}.png",
        "Color NormalGL Displacement Roughness AmbientOcclusion Metalness Opacity",
        "Metal032.png Metal032_1K-PNG_NormalDX.png Metal032_1K-PNG.usdc",
    ),
    (
        "textures/metal_plate_{}_2k.jpg",
        "diff nor_gl disp rough arm arm",
        "textures/metal_plate_diff_1k.jpg textures/metal_plate_bump_2k.jpg metal_plate.png",
    ),
    ("Rough_Metal_{}.png", "Base_Color Normal_OpenGL Height Roughness Mixed_AO", "preview.jpg"),
    ("Rusty Metal {}.tif", "basecolor normal height roughness", "Rusty_Metal_Specular_Color.tif"),
    ("{}_metal_plate.png", "diffuse normal height", "thumbnail.png notes.png"),
    (
        "ueqkfjfs_4K_{}.jpg",
        "Albedo Normal_LOD0 Displacement Roughness AO",
        "ueqkfjfs_4K_Gloss.jpg ueqkfjfs_4K_Cavity.jpg Thumbs/ueqkfjfs_1K_Albedo.jpg "
        "Thumbs/ueqkfjfs_1K_Normal.jpg ueqkfjfs_Preview.png",
    ),
    (
        "Tiles07_{}_2K_METALNESS.png",
        "COL NRM DISP16 ROUGHNESS AO METALNESS",
        "Tiles07_DISP_2K_METALNESS.png Previews/Tiles07_Sphere.png",
    ),
    ("T_Rock_{}.TGA", "BC N H ORM ORM ORM", "T_Rock_F.TGA"),
    ("OldWall{}.png", "BaseColor NormalMap HeightMap MaskMap MaskMap MaskMap", ""),
    ("oldwall{}.png", "albedo normalgl height roughness", "oldwallnormaldx.png"),
    ("wall.{}.1001.png", "albedo normal bump gloss", "wall.albedo.1001.jpg"),
    ("石_{}.png", "colour nrm", ""),
    ("wall{}.png", "_ _n _h", ""),
    ("{}.png", "albedo normal", "big/out_color.png big/out_normal.png"),
    ("flat_stone_{}.png", "color normal", "flat_stone_preview.png"),
]


@pytest.mark.parametrize(("pattern", "words", "others"), SETS, ids=[ascii(s[0]) for s in SETS])
def test_names_in_use(pattern, words, others):
    expected = dict(zip(ROLES, map(pattern.format, words.split()), strict=False))
    paths = sorted({*expected.values(), *others.split()})
    assert roles_of(paths) == roles_of(paths[::-1]) == expected


def test_a_preview_does_not_stand_in_for_the_colour():
    paths = ["Planks037D.png", "Planks037D_1K_NormalGL.png", "Planks037D_1K_Roughness.png"]
    assert set(roles_of(paths)) == {"normal", "roughness"}


@pytest.mark.parametrize(
    "names",
    [
        "a_color a_normal b_color b_normal",
        "a/albedo a/normal b/maps/albedo b/maps/normal",
        "wall_color wall_normal wall_old_color wall_old_normal",
        "wall_1_color wall_1_normal wall_2_color",
    ],
)
def test_several_materials_are_named_and_one_can_be_chosen(names):
    paths = [f"{name}.png" for name in names.split()]
    with pytest.raises(ValueError, match="several materials") as error:
        roles_of(paths)
    assert paths[0] in str(error.value)
    assert paths[2] in str(error.value)
    assert roles_of(paths, paths[0]) == {"color": paths[0], "normal": paths[1]}


def test_an_ambiguity_names_the_files():
    rivals = "w_albedo.png", "w_diffuse.png"
    with pytest.raises(ValueError, match=f"could be the color map .{', '.join(rivals)}"):
        roles_of([*rivals, "w_normal.png", "w_ao.png"])


def test_photos_are_no_set():
    assert not holds_a_set(
        ["rough_wall.jpg", "wall.jpg", "metal.jpg", "color_chips.jpg", "bark.jpg"]
    )
    assert holds_a_set(["albedo.png", "normal.png"])


@pytest.mark.parametrize(
    "names",
    ["plate metal_plate", "wall metal_wall rough_wall grass"],
)
def test_a_role_before_the_name_makes_no_set_of_photos(names):
    assert not holds_a_set([f"{name}.jpg" for name in names.split()])


@pytest.mark.parametrize(
    "names", ["Wall_BaseMap Wall_NormalMap", "T_x_2K_B T_x_2K_N", "T_W_D T_W_A T_W_B T_W_N"]
)
def test_engines_names_for_the_colour(names):
    paths = [f"{name}.png" for name in names.split()]
    assert roles_of(paths) == {"color": paths[0], "normal": paths[-1]}
