# docker compose up --build --scale worker=2
name: copula-risk

x-service: &service
  build: .
  read_only: true
  tmpfs: [/tmp]
  # It holds only the compiled kernels here. Sharing it compiles them once for all the containers.
  volumes: ["kernels:/data"]
  init: true
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *service
    # The port is published on the host's loopback alone, which is why keys are optional.
    # Before publishing it any wider, set COPULA_RISK_API_KEYS and drop COPULA_RISK_ALLOW_ANONYMOUS.
    ports: ["127.0.0.1:8000:8000"]
    environment:
      COPULA_RISK_REDIS_URL: redis://redis:6379/0
      COPULA_RISK_API_KEYS: ${COPULA_RISK_API_KEYS:-}
      COPULA_RISK_ALLOW_ANONYMOUS: "true"

  worker:
    <<: *service
    command: [worker]
    environment:
      COPULA_RISK_REDIS_URL: redis://redis:6379/0
    healthcheck:
      disable: true # the image's check asks the API, and a worker opens no port

  redis:
    image: redis:7.4.2-alpine
    # Every acknowledged write is on disk, and only cached models can be evicted.
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory, 2gb, --maxmemory-policy, volatile-lru]
    volumes: ["redis:/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      timeout: 3s

volumes:
  kernels:
  redis:
