# Simulated readers and tags.
