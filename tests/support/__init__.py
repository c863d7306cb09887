"""What the tests share: private buses, the daemon, simulated readers and clients."""
