"""Miah, Saiki and Nakajima's (2004) stud: a Timoshenko beam on bearing springs. See docs/beam-model.md."""
