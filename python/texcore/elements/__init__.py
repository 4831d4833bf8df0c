"""Bricks, stones, slabs and planks: finding them, and keeping them whole."""
