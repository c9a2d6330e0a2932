"""Simulators behind one protocol, and the money their volumes earn."""
