ARG BASE=python:3.11-slim
FROM ${BASE} AS build

ENV PATH=/opt/oos/venv/bin:$PATH
WORKDIR /opt/oos/source
COPY requirements.txt ./
# Only DataFrames need pandas. The page and the commands, `oos sweep` too, do without it.
RUN python -m venv /opt/oos/venv \
    && grep -vE '^(pandas|python-dateutil|tzdata)==' requirements.txt > served.txt \
    && /opt/oos/venv/bin/pip install --no-cache-dir --no-compile --no-deps -r served.txt
COPY pyproject.toml README.md app.py docker/trim.sh ./
COPY oos_core oos_core
COPY oos_dashboard oos_dashboard
COPY layouts layouts
COPY callbacks callbacks
COPY assets assets
RUN pip install --no-cache-dir --no-deps . && sh trim.sh /opt/oos/venv

WORKDIR /opt/oos
# This compiles the simulator, for any processor of this architecture, and the Python that is used.
ENV NUMBA_CPU_NAME=generic
RUN PYTHONDONTWRITEBYTECODE= python -c "import app, gunicorn.app.base, gunicorn.workers.gthread, scipy.interpolate, scipy.optimize, tqdm, xlsxwriter; from oos_core.models.simulated import warm_up; warm_up()"

FROM ${BASE}
COPY --from=build /opt/oos/venv /opt/oos/venv
WORKDIR /opt/oos
ENV PATH=/opt/oos/venv/bin:$PATH PYTHONUNBUFFERED=1 PYTHONDONTWRITEBYTECODE=1
ENV NUMBA_CPU_NAME=generic NUMBA_CACHE_LOCATOR_CLASSES=oos_core.models.simulated.built_cache.BuiltCache
USER 10001:10001
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8050, timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["oos-dashboard", "--host", "0.0.0.0", "--port", "8050"]
