# See docs/production.md. The settings come from a file named .env beside this one.
name: cortex

x-cortex: &cortex
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  restart: unless-stopped
  volumes: [data:/data]  # Uploaded files are in /data/files, which web, gateway and worker must share.
  env_file: [.env]
  environment:
    DATABASE_URL: postgres://cortex:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}@postgres:5432/cortex
    REDIS_URL: redis://redis:6379/0
    CORTEX_SECRET_KEY: ${CORTEX_SECRET_KEY:?Set CORTEX_SECRET_KEY in docker/.env}
    CORTEX_BASE_URL: ${CORTEX_BASE_URL:?Set CORTEX_BASE_URL in docker/.env}
    CORTEX_LOG_FORMAT: ${CORTEX_LOG_FORMAT:-json}
    CORTEX_LOG_LEVEL: ${CORTEX_LOG_LEVEL:-INFO}
    CORTEX_PULSE_FILE: /tmp/pulse
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}

# Fails when the process has finished or sent no job for five minutes.
x-pulse: &pulse
  test: [CMD-SHELL, find /tmp/pulse -mmin -5 | grep -q .]
  interval: 30s
  start_period: 2m

services:
  web:
    <<: *cortex
    command: [cortex, serve, --host, 0.0.0.0, --no-jobs]
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz', timeout=5)"]
      interval: 10s
      start_period: 2m

  gateway:  # Optional; see docs/gateway.md.
    <<: *cortex
    command: [cortex, gateway, --host, 0.0.0.0]
    ports: ["127.0.0.1:8001:8001"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8001/readyz', timeout=5)"]
      interval: 10s
      start_period: 2m

  worker:
    <<: *cortex
    command: [cortex, worker]
    stop_grace_period: 1m
    healthcheck: *pulse

  beat:
    <<: *cortex
    command: [cortex, beat]
    healthcheck: *pulse

  postgres:
    image: postgres:17
    # As the embedded database has them. The last keeps users' text out of the log, where no redaction reaches.
    command: postgres -c jit=off -c random_page_cost=1.1 -c shared_buffers=512MB -c log_min_error_statement=panic
    restart: unless-stopped
    environment:
      POSTGRES_USER: cortex
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, cortex]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7
    restart: unless-stopped
    volumes: [redis:/data]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

volumes:
  data:
  postgres:
  redis:
