# docs/operating.md says how to start, scale, back up and upgrade this.
name: dualtier

x-dualtier: &dualtier
  build: .
  init: true
  env_file: [{path: .env, required: false}]  # any other DUALTIER_ setting
  restart: unless-stopped
  environment:
    DUALTIER_DATABASE_URL: postgresql://dualtier@postgres:5432/dualtier
    DUALTIER_BROKER_URL: redis://redis:6379/0
    DUALTIER_REQUIRE_KEY: "true"
    # Apart from the URL, where some characters would have to be escaped.
    PGPASSWORD: &password ${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD in .env}
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: dualtier
      POSTGRES_PASSWORD: *password
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the server that first sets up the volume answers on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, dualtier]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]  # it holds nothing that cannot be lost
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  migrate:
    <<: *dualtier
    command: [dualtier, migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  api:
    <<: *dualtier
    command: [dualtier, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["${API_ADDRESS:-127.0.0.1:8000}:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=3)"]
      interval: 5s
      start_period: 20s

  worker:
    <<: *dualtier
    command: [dualtier, worker, --concurrency, "1"]
    scale: ${WORKERS:-1}  # from .env, since --scale is forgotten at the next `up`
    cpu_shares: 128  # of 1024: on busy cores, the API goes first

volumes:
  database:
