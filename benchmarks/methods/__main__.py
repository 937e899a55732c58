"""Every figure of docs/methods.md. Run: python -m benchmarks.methods"""

from benchmarks.methods import derivative, rdsr, trained, vgpd

if __name__ == "__main__":
    for benchmark in (derivative, trained, vgpd, rdsr):
        benchmark.main()
