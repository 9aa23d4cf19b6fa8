"""Scoring a model, and checking a box file or a model's contents."""
