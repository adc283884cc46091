"""The Haar state of SU_q(n) on ordered monomials, by invariance under the Chevalley generators."""
