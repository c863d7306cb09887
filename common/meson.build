# What the daemon and its clients share.
