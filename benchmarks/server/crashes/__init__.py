"""SIGKILL the server, its worker and its database at work: nothing acknowledged may be lost, and nothing half done.

python -m benchmarks.server.crashes [KILLS]
"""
