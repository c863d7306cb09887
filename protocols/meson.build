# Reader drivers and chip knowledge, free of I/O.
