"""The method of Ting Lu, Computing the Haar state on O(SL_q(3))."""
