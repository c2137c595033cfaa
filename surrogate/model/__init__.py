"""The exported model at run time."""
