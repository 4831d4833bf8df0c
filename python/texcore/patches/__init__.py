"""Placing patches of exemplars: the one mechanism under every job that copies pixels."""
