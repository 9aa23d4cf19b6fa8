"""The engines that read lines, behind `interface.py`."""
