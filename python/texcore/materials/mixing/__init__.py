"""Laying one material into another."""
