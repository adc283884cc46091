"""The commands of the peers. For one work, a peer has one command for each way in which it is tried."""
