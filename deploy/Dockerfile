# From the root of the checkout: docker build -f deploy/Dockerfile -t accrete .
# A SCRAM login to Kafka 4 needs Debian 13: add --build-arg DEBIAN=13
ARG DEBIAN=12
FROM debian:${DEBIAN}-slim AS build
WORKDIR /source
COPY . .
RUN ./dev package

FROM debian:${DEBIAN}-slim
COPY --from=build /source/build/release/package/*.deb /tmp/
# The number is fixed so that volumes keep their owner from one image to the next.
# hadolint ignore=DL3008
RUN useradd --uid 10001 --user-group --home-dir /var/lib/accrete --shell /usr/sbin/nologin accrete \
  && apt-get update \
  && apt-get install -y --no-install-recommends ca-certificates /tmp/*.deb \
  && rm -rf /tmp/*.deb /var/lib/apt/lists/*
USER 10001:10001
WORKDIR /var/lib/accrete
VOLUME /var/lib/accrete
# It listens on loopback until ACCRETE_LISTEN says otherwise.
ENV ACCRETE_CONFIG=/etc/accrete/accrete.conf
EXPOSE 7017 7080 9464
ENTRYPOINT ["accrete"]
CMD ["serve"]
