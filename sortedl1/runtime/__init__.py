"""What depends on the machine: compiled kernels, threads, memory, and where shipped files are."""
