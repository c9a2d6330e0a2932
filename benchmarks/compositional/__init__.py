"""The figures of docs/compositional.md."""
