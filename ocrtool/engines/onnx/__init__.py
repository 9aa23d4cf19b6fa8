"""Detectors and recognizers in the form of PaddlePaddle's PP-OCR, run by ONNX Runtime."""
