"""Miah, Saiki and Nakajima's (2004) stud: a Timoshenko beam on bearing springs. See docs/dowel.md."""
