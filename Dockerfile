ARG BASE=python:3.11-slim
FROM ${BASE}

WORKDIR /opt/oos/source
COPY requirements.txt ./
RUN python -m venv /opt/oos/venv \
    && /opt/oos/venv/bin/pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md app.py ./
COPY oos_core oos_core
COPY oos_dashboard oos_dashboard
COPY layouts layouts
COPY callbacks callbacks
COPY assets assets
RUN /opt/oos/venv/bin/pip install --no-cache-dir --no-deps .

ENV PATH=/opt/oos/venv/bin:$PATH PYTHONUNBUFFERED=1 PYTHONDONTWRITEBYTECODE=1
WORKDIR /opt/oos
# The simulator is compiled now, for any processor of this architecture.
ENV NUMBA_CPU_NAME=generic
RUN python -c "from oos_core.models.simulated import warm_up; warm_up()"
ENV NUMBA_CACHE_LOCATOR_CLASSES=oos_core.models.simulated.built_cache.BuiltCache
USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050, timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["oos-dashboard", "--host", "0.0.0.0", "--port", "8050"]
