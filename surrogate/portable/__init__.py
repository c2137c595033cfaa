"""A model as one ONNX file, from a connection's inputs to its results. See docs/export.md."""
