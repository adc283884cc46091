"""The Haar state of any Hopf algebra, from the linear relations that its invariance gives."""
