#!/bin/sh
# Remove from a virtual environment what neither the server nor the commands use.
set -eu
cd "$1"
bin/python -m pip uninstall --quiet --yes setuptools pip
rm -rf etc include share
cd lib/python3*/site-packages

find . -type d \( -name tests -o -name labextension -o -name nbextension \) -prune -exec rm -r {} +
find . -type f \( -name '*.pyi' -o -name '*.pxd' -o -name '*.pyx' -o -name '*.a' \) -delete
# Charts are plain dicts, so plotly is needed only for its JSON writer and plotly.min.js.
rm -rf plotly/graph_objs/*/ plotly/package_data/datasets plotly/package_data/widgetbundle.js

# Dash offers these at addresses of their own, and would answer 500 if they were missing.
for file in \
    $(find dash dash_ag_grid -name '*.js.map') \
    dash/dash-renderer/build/*.dev.js \
    dash/deps/react*[0-9].js \
    dash/dash_table/async-*.js \
    dash/dash_table/commons.js \
    dash/dcc/async-mathjax.js \
    dash_ag_grid/async-enterprise.js
do
    [ ! -f "$file" ] || : > "$file"
done
