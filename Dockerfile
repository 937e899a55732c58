FROM python:3.11-slim-bookworm AS build
# ufbx is compiled from source where it has no wheel.
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev
WORKDIR /source
COPY requirements.txt .
RUN python -m venv /opt/motionsearch && /opt/motionsearch/bin/pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md ./
COPY app app
COPY clients clients
COPY migrations migrations
RUN /opt/motionsearch/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home motionsearch && install -d -o motionsearch /data
COPY --from=build /opt/motionsearch /opt/motionsearch
USER 10001
# Kernels are compiled for the processor that runs them, so their cache lives in the volume.
ENV PATH=/opt/motionsearch/bin:$PATH \
    MOTIONSEARCH_HOST=0.0.0.0 \
    MOTIONSEARCH_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/data/kernels
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=180s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen('http://127.0.0.1:%s/readyz' % os.environ.get('MOTIONSEARCH_PORT', 8000))"]
ENTRYPOINT ["motionsearch"]
CMD ["serve"]
