# Copy .env.example to .env and fill it in. docs/operations.md has the rest.
x-app: &app
  build: .
  restart: unless-stopped
  init: true
  stop_grace_period: 60s
  env_file: .env
  environment:
    NOISELAB_DATA: /data
    NOISELAB_URL: ${NOISELAB_URL:?set it in .env}
    DATABASE_URL: postgresql://noiselab@postgres:5432/noiselab
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  volumes:
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *app
    command: ["noiselab", "serve", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 5s
      start_period: 60s

  worker:
    <<: *app
    command: ["noiselab", "worker"]

  scheduler:
    <<: *app
    command: ["noiselab", "scheduler"]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: noiselab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--port", "5432", "--username", "noiselab"]
      interval: 5s
      retries: 12

  # It keeps nothing on disk: the database is the record of pending work.
  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: ["CMD", "redis-cli", "-e", "-p", "6379", "ping"]
      interval: 5s
      retries: 12

volumes:
  data:
  postgres:
