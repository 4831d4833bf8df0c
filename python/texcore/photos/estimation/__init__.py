"""Estimating a photo's geometry, light and blemishes."""
