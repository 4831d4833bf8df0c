"""Unsupervised texture segmentation, and the clique partitioning under it."""
