# From the root of the checkout:
#
#   docker build -f deploy/Dockerfile -t covey .
#
# BASE is Debian or Ubuntu.
ARG BASE=debian:12-slim

FROM ${BASE} AS package
# DEB names a package in build/, made on the same release as BASE, to use in place of compiling.
ARG DEB=
WORKDIR /covey
COPY deploy/setup.sh deploy/
RUN [ -n "$DEB" ] || deploy/setup.sh build package
COPY . .
# How many files to compile at once. The default suits the cores and the memory.
ARG JOBS=
RUN if [ -n "$DEB" ]; then cp "$DEB" /covey.deb; else \
      rm -rf build && CMAKE_BUILD_PARALLEL_LEVEL=$JOBS deploy/build.sh package && \
      cp build/covey_*.deb /covey.deb; \
    fi

FROM ${BASE}
COPY --from=package /covey.deb /tmp/
RUN apt-get update && \
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/covey.deb && \
    apt-get clean && rm -rf /var/lib/apt/lists/* /tmp/covey.deb && \
    groupadd --gid 10001 covey && useradd --uid 10001 --gid covey --no-log-init covey && \
    install -d -o covey -g covey /work
COPY deploy/container/member.sh /usr/local/bin/covey-member
COPY deploy/container/merge.sh /usr/local/bin/covey-merge
COPY deploy/container/mission.sh /usr/local/bin/covey-mission
# The checkout's umask may have closed them to others.
RUN chmod 755 /usr/local/bin/covey-*
# Containers share their host's cores.
ENV OPENBLAS_NUM_THREADS=1 OMP_THREAD_LIMIT=1
EXPOSE 7400/tcp 7400/udp
USER 10001:10001
WORKDIR /work
ENTRYPOINT ["covey"]
CMD ["--help"]
