"""Readers of gauge and catch files."""
