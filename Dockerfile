FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libengine-gost-openssl libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 openssl \
    && rm -rf /var/lib/apt/lists/*

COPY . /src
RUN pip install --no-cache-dir --constraint /src/requirements.txt /src \
    && useradd --create-home --uid 1000 noiselab \
    && install --directory --owner noiselab --mode 700 /data

USER noiselab
WORKDIR /data
ENV NOISELAB_DATA=/data
VOLUME /data
EXPOSE 8000
CMD ["noiselab", "serve", "--host", "0.0.0.0", "--port", "8000"]
