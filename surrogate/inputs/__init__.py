"""The connection: its fields, defaults and checks, in batches and in samples."""
