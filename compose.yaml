services:
  proxy:
    image: nginx:1.28.0-alpine
    ports:
      - "${MASSPROJ_PORT:-8080}:8080"
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      app:
        condition: service_healthy
    restart: unless-stopped

  app:
    build: .
    deploy:
      replicas: 2
    environment:
      MASSPROJ_REDIS_URL: redis://cache:6379/0
      MASSPROJ_PROXIES: ${MASSPROJ_PROXIES:-1}
      MASSPROJ_URL_PREFIX: ${MASSPROJ_URL_PREFIX:-/}
      MASSPROJ_FRAME_ANCESTORS: ${MASSPROJ_FRAME_ANCESTORS:-}
      MASSPROJ_LOG_LEVEL: ${MASSPROJ_LOG_LEVEL:-info}
      WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    depends_on:
      - cache
    restart: unless-stopped

  cache:
    image: redis:7.4.5-alpine
    command: [redis-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, allkeys-lru]
    restart: unless-stopped
