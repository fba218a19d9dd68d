ARG BASE=python:3.11-slim
FROM ${BASE} AS build

ENV PATH=/opt/oos/venv/bin:$PATH
WORKDIR /opt/oos/source
COPY requirements.txt ./
# Only DataFrames need pandas. The page and the commands, `oos sweep` too, do without it.
RUN python -m venv /opt/oos/venv \
    && grep -vE '^(pandas|python-dateutil|tzdata)==' requirements.txt > served.txt \
    && /opt/oos/venv/bin/pip install --no-cache-dir --no-compile --no-deps -r served.txt
COPY pyproject.toml README.md app.py ./
COPY oos_core oos_core
COPY oos_dashboard oos_dashboard
COPY layouts layouts
COPY callbacks callbacks
COPY assets assets
RUN pip install --no-cache-dir --no-deps . && pip uninstall --quiet --yes setuptools pip

# Remove what is never used. Charts are plain dicts, so plotly gives only its JSON and its script.
WORKDIR /opt/oos
RUN cd venv && rm -rf etc include share && cd lib/python3*/site-packages \
    && find . -type d \( -name tests -o -name labextension -o -name nbextension \) -prune -exec rm -r {} + \
    && find . -type f \( -name '*.pyi' -o -name '*.pxd' -o -name '*.pyx' -o -name '*.a' \) -delete \
    && rm -rf plotly/graph_objs/*/ plotly/package_data/datasets plotly/package_data/widgetbundle.js
# Dash gives each of these an address, and would answer 500 there if it were missing, so empty them.
RUN cd venv/lib/python3*/site-packages && find dash dash_ag_grid -type f \( \
    -name '*.js.map' -o -name '*.dev.js' -o -path 'dash/deps/react*[0-9].js' \
    -o -path 'dash/dash_table/async-*.js' -o -path dash/dash_table/commons.js \
    -o -name async-mathjax.js -o -name async-enterprise.js \) -exec truncate -s 0 {} +

# Compile the simulator, for any processor of this architecture, and the Python that is used.
# The parts of SciPy that this leaves uncompiled are never imported.
ENV NUMBA_CPU_NAME=generic
RUN PYTHONDONTWRITEBYTECODE= python -c "import app, gunicorn.app.base, gunicorn.workers.gthread, xlsxwriter; \
    from oos_core import cli, models; models.simulated.warm_up(); raise SystemExit(cli.main(['solve', 'model=simulated']))" \
    && for part in venv/lib/python3*/site-packages/scipy/*/; do [ -d "$part/__pycache__" ] || rm -r "$part"; done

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
