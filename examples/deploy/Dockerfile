# Build the tarball on Debian 12 too, so that its Java finds the libraries that it was made for.
FROM debian:12-slim
RUN apt-get update -qq && apt-get install -y -qq --no-install-recommends libpcap0.8 && rm -rf /var/lib/apt/lists/*
ADD hrrs-*.tar.gz /opt/
RUN mv /opt/hrrs-* /opt/hrrs && chown -R 0:0 /opt/hrrs && useradd --uid 1000 --create-home hrrs
ENV PATH=/opt/hrrs/bin:$PATH
USER 1000
# The first run fills the launcher's cache.
RUN hrrs --version
ENTRYPOINT ["hrrs"]
