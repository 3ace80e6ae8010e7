# From the checkout: docker build -f deploy/Dockerfile -t shopbench:0.1.0 .
FROM python:3.11-slim

# KubeRay's health probes call wget.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 shopbench \
    && install -d -o shopbench /results

COPY . /opt/shopbench
RUN pip install --no-cache-dir -c /opt/shopbench/constraints.txt /opt/shopbench

ENV RAY_AUTH_MODE=token \
    RAY_USAGE_STATS_ENABLED=0 \
    RAY_USAGE_STATS_REPORT_URL=disabled: \
    PREFECT_SERVER_ANALYTICS_ENABLED=false \
    DO_NOT_TRACK=1
USER 1000
WORKDIR /home/shopbench
CMD ["shopbench", "--help"]
