ARG BASE=python:3.11.13-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY examples examples
COPY models models
COPY service service
# Wheels alone, since the image has no compiler. On ARM that leaves out pyvinecopulib, and so vine copulas.
RUN python -m venv /opt/copula-risk \
    && /opt/copula-risk/bin/pip install --no-cache-dir --only-binary :all: --constraint constraints.txt .

FROM ${BASE}
RUN useradd --system --uid 10001 --no-create-home risk \
    && install --directory --owner risk /data
COPY --from=build /opt/copula-risk /opt/copula-risk
# Kernels compile into /data on first start, for the processor that runs them.
ENV PATH=/opt/copula-risk/bin:$PATH \
    COPULA_RISK_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=5s --start-period=180s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz', timeout=4)"]
ENTRYPOINT ["copula-risk"]
CMD ["serve", "--host", "0.0.0.0"]
