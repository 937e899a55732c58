"""Every figure of docs/methods.md. Run: python -m benchmarks.papers"""

from benchmarks import papers_derivative, papers_rdsr, papers_trained, papers_vgpd

if __name__ == "__main__":
    for benchmark in (papers_derivative, papers_trained, papers_vgpd, papers_rdsr):
        benchmark.main()
