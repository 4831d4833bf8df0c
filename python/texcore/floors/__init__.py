"""Hiding the repeat of a material on a large floor, by a small map of offsets."""
