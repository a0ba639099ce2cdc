"""The least that a request can cost here. Only a server that the benchmarks start has this route."""
