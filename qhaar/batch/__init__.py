"""Batches: the queries of rule files, run in worker processes, with results that survive a crash."""
