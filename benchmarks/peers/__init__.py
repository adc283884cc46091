"""Each module writes the scripts of one program: for a work, one script for each way that it is tried."""
